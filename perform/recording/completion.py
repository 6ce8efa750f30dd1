"""What a partial take borrows from the layer that it was played from: all before it, and all after it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...model import midi
from ...model.definition import Definition, silence
from ...model.score import Entry, Layer, Track
from ...model.timeline import Note, notes_of


def notes_across(layer: Layer, cut_ms: int) -> list[Note]:
    """The notes that have begun before a time, and whose noteOffs are not before it."""
    if not 0 < cut_ms < layer.duration_ms:
        return []
    return [note for note in notes_of(layer) if note.onset_ms < cut_ms <= note.end_ms]


def entries_before(track: Track, cut_ms: int) -> Iterator[Entry]:
    """Entries that last exactly until a time."""
    for onset_ms, (event_id, definition) in track.timed_entries():
        if onset_ms >= cut_ms:
            return
        yield Entry(event_id, definition.excerpt(0, cut_ms - onset_ms))
    if (missing_ms := cut_ms - track.duration_ms) > 0:
        yield Entry(None, silence(missing_ms))


def entries_from(track: Track, cut_ms: int, ended: list[Note]) -> Iterator[Entry]:
    """The entries from a time on, without the noteOffs of the notes that the take has `ended` in its own way."""
    spare: defaultdict[int, list[Note]] = defaultdict(list)
    for note in ended:
        spare[note.end_ms].append(note)
    for onset_ms, (event_id, definition) in track.timed_entries():
        end_ms = onset_ms + definition.duration_ms
        if end_ms > cut_ms:
            if any(onset_ms <= time_ms < end_ms for time_ms in spare):
                definition = _without_note_offs(definition, onset_ms, spare)
            yield Entry(event_id if onset_ms >= cut_ms else None, definition.excerpt(cut_ms - onset_ms, end_ms))


def _without_note_offs(definition: Definition, onset_ms: int, spare: dict[int, list[Note]]) -> Definition:
    moments = []
    for time_ms, moment in definition.timed_moments(onset_ms):
        note_offs = list(moment.note_offs)
        for note in spare.get(time_ms, ()):
            own = (each for each in note_offs if (each[0] & 0x0F, each[1]) == (note.channel, note.key))
            if (note_off := next(filter(midi.is_note_off, own), None)) is not None:
                note_offs.remove(note_off)
        moments.append(moment._replace(note_offs=tuple(note_offs)))
    return replace(definition, moments=tuple(moments))
