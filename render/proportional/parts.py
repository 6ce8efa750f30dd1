"""A layer's tracks sorted into parts: one for each instrument, with all that is drawn on and around its staves."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from ...model import midi
from ...model.input_voice import InputVoice
from ...model.score import Layer, Symbol, Track
from ...model.timeline import Note, notes_of
from .curves import Lane, lanes_of
from .dynamics import Dynamic, dynamics_of
from .folding import Folding, Pass
from .signs import DIAMOND
from .staves import Place, Staff, pitched, unpitched

_ROLL_MS = 50
"""Notes of a symbol that follow within this time, and sound on together, are a chord and not an ornament."""


class Head(NamedTuple):
    """A note in page time. One that is played `again` belongs to a symbol that stands elsewhere."""

    onset_ms: int
    end_ms: int
    place: Place
    event_id: str | None
    note_id: str | None = None
    small: bool = False
    again: bool = False


class Event(NamedTuple):
    """A symbol in page time. `kind` is its class: note, chord or rest."""

    onset_ms: int
    event_id: str
    kind: str


class Label(NamedTuple):
    onset_ms: int
    text: str


@dataclass(frozen=True, slots=True)
class Part:
    """Every list is in order of onset."""

    name: str
    staves: tuple[Staff, ...]
    heads: list[Head]
    events: list[Event]
    dynamics: list[Dynamic] = field(default_factory=list)
    lanes: list[Lane] = field(default_factory=list)
    lyrics: list[Label] = field(default_factory=list)
    remarks: list[Label] = field(default_factory=list)


def parts_of(layer: Layer, symbols: Mapping[str, Symbol], not_rests: Container[str], folding: Folding) -> list[Part]:
    notes = [note for note in notes_of(layer) if not folding.hides(note.onset_ms)]
    part_of = _part_numbers(layer.tracks, notes)
    members: defaultdict[int, tuple[list[int], list[Note], list[Pass]]] = defaultdict(lambda: ([], [], []))
    for track, part in enumerate(part_of):
        members[part][0].append(track)
    for note in notes:
        members[part_of[note.track]][1].append(note)
    for each in folding.first_passes.values():
        members[part_of[each.track]][2].append(each)
    parts = [_part(layer, *each, symbols, not_rests, folding) for each in members.values()]
    return [part for part in parts if part.heads or part.events or part.lanes or part.lyrics or part.remarks]


def input_part(voice: InputVoice, folding: Folding) -> Part:
    """The keys that the player is to press, as hollow diamonds."""
    chords = [chord for chord in voice.chords if not folding.hides(chord.onset_ms)]
    staves, places = pitched([note.key for chord in chords for note in chord.notes])
    unplaced = iter(places)
    heads: list[Head] = []
    events: dict[str, Event] = {}
    for chord in chords:
        onset_ms, end_ms = folding.page_ms(chord.onset_ms), folding.page_ms(chord.onset_ms + chord.duration_ms)
        event_id = None if chord.event_id in events else chord.event_id
        if event_id is not None:
            events[event_id] = Event(onset_ms, event_id, "input-chord")
        heads += [Head(onset_ms, end_ms, next(unplaced)._replace(shape=DIAMOND), event_id) for _ in chord.notes]
    return Part(voice.name, staves, heads, list(events.values()))


def _part_numbers(tracks: Sequence[Track], notes: list[Note]) -> list[int]:
    """Tracks share a part if they share a staff, or a channel that has no more staves than a keyboard."""
    counts = Counter((note.track, note.channel) for note in notes)
    channels = {track: (tracks[track].port, channel) for (track, channel), _ in reversed(counts.most_common())}
    staves: defaultdict[tuple[int, int], set[int | None]] = defaultdict(set)
    for number, channel in channels.items():
        staves[channel].add(tracks[number].staff)
    parts: dict[object, int] = {}
    numbers = []
    for number, track in enumerate(tracks):
        names: list[object] = [] if track.staff is None else [track.staff]
        if number in channels and len(staves[channels[number]]) <= 2:
            names.append(channels[number])
        part = next((parts[name] for name in names if name in parts), number)
        parts.update(dict.fromkeys(names, part))
        numbers.append(part)
    return numbers


def _part(
    layer: Layer,
    numbers: list[int],
    notes: list[Note],
    passes: list[Pass],
    symbols: Mapping[str, Symbol],
    not_rests: Container[str],
    folding: Folding,
) -> Part:
    tracks = [layer.tracks[number] for number in numbers]
    drums = 2 * sum(note.channel == midi.DRUM_CHANNEL for note in notes) > len(notes)
    keys = [note.key for note in notes]
    staves, places = (
        unpitched(keys) if drums else pitched(keys, keyboard=len({each.staff for each in tracks} - {None}) > 1)
    )
    heads = list(_heads(notes, places, symbols, folding, drums))
    counts = Counter(head.event_id for head in heads if not head.small)
    events = [
        Event(folding.page_ms(each.onset_ms), each.event_id, _kind(counts[each.event_id], each.event_id in not_rests))
        for each in passes
    ]
    sung = [Label(at, symbols[name].lyric) for at, name, _ in events if name in symbols and symbols[name].lyric]
    texts = [text for text in layer.texts if text.track in numbers and not folding.hides(text.onset_ms)]
    lyrics = [Label(folding.page_ms(text.onset_ms), text.text) for text in texts if text.kind == "lyric"]
    remarks = [Label(folding.page_ms(text.onset_ms), text.text) for text in texts if text.kind in ("text", "cue")]
    return Part(
        _shared_name([track.name for track in tracks]),
        staves,
        heads,
        events,
        dynamics_of((head.onset_ms, note.velocity) for head, note in zip(heads, notes, strict=True) if not head.small),
        lanes_of(tracks, folding),
        sung or sorted(lyrics, key=lambda label: label.onset_ms),
        sorted([*remarks, *_switches(tracks, folding)], key=lambda label: label.onset_ms),
    )


def _heads(
    notes: list[Note], places: list[Place], symbols: Mapping[str, Symbol], folding: Folding, drums: bool
) -> Iterator[Head]:
    small = _ornamental(notes)
    for index, (note, place) in enumerate(zip(notes, places, strict=True)):
        first = folding.first_passes.get(note.event_id or "")
        event_id = note.event_id if first and (first.track, first.entry) == (note.track, note.entry) else None
        noteheads = symbols[event_id].noteheads if event_id is not None and event_id in symbols else ()
        yield Head(
            folding.page_ms(note.onset_ms),
            folding.page_ms(note.onset_ms if drums else note.end_ms),
            place,
            event_id,
            next((head.note_id for head in noteheads if head.key == note.key), None),
            small=index in small,
            again=event_id != note.event_id,
        )


def _ornamental(notes: list[Note]) -> set[int]:
    """The indexes of a symbol's notes, but for its main chord: the one that is clearly longest, or else the first."""
    symbols: defaultdict[tuple[int, int], list[list[int]]] = defaultdict(list)
    for index, note in enumerate(notes):
        if note.event_id is not None:
            chords = symbols[note.track, note.entry]
            last = notes[chords[-1][-1]] if chords else None
            if last is None or note.onset_ms >= min(last.onset_ms + _ROLL_MS, last.end_ms):
                chords.append([])
            chords[-1].append(index)
    small: set[int] = set()
    for chords in symbols.values():
        lengths = [max(notes[index].end_ms - notes[index].onset_ms for index in chord) for chord in chords]
        main = lengths.index(max(lengths)) if max(lengths) > 1.5 * lengths[0] else 0
        small.update(*chords[:main], *chords[main + 1 :])
    return small


def _kind(head_count: int, sounds: bool) -> str:
    return "chord" if head_count > 1 else "note" if sounds else "rest"


def _switches(tracks: list[Track], folding: Folding) -> Iterator[Label]:
    """Changes of program and system exclusive messages, apart from those that set the instrument up."""
    for track in tracks:
        programs: dict[int, int] = {}
        started = False
        for onset_ms, (_, definition) in track.timed_entries():
            for time_ms, moment in definition.timed_moments(onset_ms):
                words: dict[str, None] = {}
                for message in moment.switches:
                    if message[0] == midi.SYSEX:
                        words["sysex"] = None
                    elif message[0] & 0xF0 == midi.PROGRAM and programs.get(message[0]) != message[1]:
                        programs[message[0]] = message[1]
                        words[f"program {message[1] + 1}"] = None
                if words and started and not folding.hides(time_ms):
                    yield Label(folding.page_ms(time_ms), ", ".join(words))
                started = started or bool(moment.note_ons)


def _shared_name(names: list[str]) -> str:
    """What the voices of an instrument have in common, such as `Piano` for `Piano 1` and `Piano 2`."""
    if len(set(names)) == 1:
        return names[0]
    columns = zip(*(name.replace(",", " ").split() for name in names), strict=False)
    shared = " ".join(words[0] for words in takewhile(lambda words: len(set(words)) == 1, columns))
    return shared.removesuffix(" staff").removesuffix(" voice") or " / ".join(dict.fromkeys(names))
