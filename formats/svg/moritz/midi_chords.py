"""The form of 2025, in which a symbol lists `midiChord` or `midiRest` alternatives in place of `score:midi`."""

from ....model.definition import Definition, Moment, silence
from ....model.score import Entry
from ...xml import Element, local_name
from ..definitions import read_message
from ..names import child, children, fault, integer


def alternatives_of(symbol: Element) -> list[Element]:
    return list(symbol.iter("{*}midiChord", "{*}midiRest"))


def read_voices(voices: list[list[tuple[str, Element]]]) -> list[tuple[Entry, ...]]:
    """Each voice's entries, from its symbols' ids and chosen alternatives.

    Here a chord holds its own noteOffs, which are moved to the start of whatever follows it.
    """
    read = [_read_voice(voice) for voice in voices]
    lengths = [sum(entry.definition.duration_ms for entry in entries) for entries, _ in read]
    for (entries, note_offs), length_ms in zip(read, lengths, strict=True):
        if note_offs and length_ms < max(lengths):
            entries.append(Entry(None, Definition((Moment(max(lengths) - length_ms, note_offs),))))
    return [tuple(entries) for entries, _ in read]


def _read_voice(voice: list[tuple[str, Element]]) -> tuple[list[Entry], tuple[bytes, ...]]:
    entries = []
    note_offs: tuple[bytes, ...] = ()
    for event_id, element in voice:
        rest = local_name(element) == "midiRest"
        first, *others = silence(integer(element, "msDuration", 1)).moments if rest else _moments(element)
        entries.append(Entry(event_id, Definition((first._replace(note_offs=note_offs), *others))))
        note_offs = tuple(
            read_message(message, padding=" 64" * (len(message.get("m", "").split()) == 2))
            for message in children(child(element, "noteOffs"), "msg")
        )
    return entries, note_offs


def _moments(chord: Element) -> tuple[Moment, ...]:
    note_ons = child(chord, "noteOns")
    if note_ons is None:
        raise fault(chord, "<midiChord> has no <noteOns>", "Give it one, with an msDuration.")
    first = Moment(
        integer(note_ons, "msDuration", 1),
        switches=tuple(map(read_message, children(child(chord, "controls"), "msg"))),
        note_ons=tuple(map(read_message, children(note_ons, "msg"))),
    )
    samples = children(child(chord, "envelope"), "msg")
    return first, *(Moment(integer(sample, "msDur", 1), switches=(read_message(sample),)) for sample in samples)
