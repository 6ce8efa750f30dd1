"""What a player reads: the notes and symbols of a layer, with its ornaments taken back to their main notes."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...model.score import Layer, Notehead, Symbol
from ...model.timeline import Note, notes_of

_ORNAMENT_SEMITONES = 3


class Visit(NamedTuple):
    """One pass through a symbol."""

    onset_ms: int
    end_ms: int
    track: int
    event_id: str
    rest: bool
    pass_number: int = 1


class WrittenNote(NamedTuple):
    """`visit` indexes the visits. `place` counts the notes of that symbol, and so is the same on every pass.

    A `tied` note is held over from the one before, and need not be struck.
    """

    onset_ms: int
    end_ms: int
    key: int
    channel: int
    note_id: str
    visit: int
    place: int
    tied: bool


class Ornament(NamedTuple):
    """While a trill, turn or tremolo lasts, its keys may be struck any number of times.

    `repetitions` has the offsets and keys of a tremolo's later strokes, which are usually measured.
    """

    onset_ms: int
    end_ms: int
    keys: frozenset[int]
    track: int
    repetitions: tuple[tuple[int, int], ...]


class Written(NamedTuple):
    """Each list is in order of onset."""

    visits: list[Visit]
    notes: list[WrittenNote]
    ornaments: list[Ornament]


def written_in(layer: Layer, symbols: Mapping[str, Symbol], rests: Container[str]) -> Written:
    struck: defaultdict[tuple[int, int], list[Note]] = defaultdict(list)
    for note in notes_of(layer):
        struck[note.track, note.entry].append(note)
    entries = sorted(
        (onset_ms, number, index, entry)
        for number, track in enumerate(layer.tracks)
        for index, (onset_ms, entry) in enumerate(track.timed_entries())
    )
    written = Written([], [], [])
    sounding: defaultdict[int, list[Note]] = defaultdict(list)
    for onset_ms, track, index, (event_id, definition) in entries:
        notes, main = struck.get((track, index), []), []
        held = [note for note in sounding[track] if note.end_ms > onset_ms]
        sounding[track] = held + notes
        if event_id is not None:
            heads, visit = symbols.get(event_id, Symbol()).noteheads, len(written.visits)
            main = list(_main_notes(notes, event_id, heads, onset_ms))
            tied = [] if event_id in rests else list(_tied_notes(notes, held, event_id, heads, onset_ms))
            written.notes.extend(
                WrittenNote(
                    note.onset_ms, note.end_ms, note.key, note.channel, note_id, visit, place, place >= len(main)
                )
                for place, (note_id, note) in enumerate(main + tied)
            )
            end_ms = onset_ms + definition.duration_ms
            written.visits.append(Visit(onset_ms, end_ms, track, event_id, event_id in rests))
        if len(main) < len(notes):
            written.ornaments.append(_ornament(notes, [note.key for _, note in main], onset_ms))
    written.notes.sort()
    return written


def _main_notes(
    notes: Sequence[Note], event_id: str, heads: Sequence[Notehead], onset_ms: int
) -> Iterator[tuple[str, Note]]:
    """The struck notes that stand on the page, with their ids."""
    if not heads and _is_ornament(notes):
        heads = [Notehead(event_id, notes[-1].key)]
    if not heads:
        yield from ((event_id, note) for note in notes)
    waiting = list(notes)
    for head in heads:
        if found := next((note for note in waiting if note.key == head.key), None):
            waiting.remove(found)
            yield head.note_id, found._replace(onset_ms=onset_ms)


def _tied_notes(
    notes: Sequence[Note], held: Sequence[Note], event_id: str, heads: Sequence[Notehead], onset_ms: int
) -> Iterator[tuple[str, Note]]:
    if not heads and not notes and held:
        heads = [Notehead(event_id, held[-1].key)]
    silent = {note.key: note for note in held if all(note.key != other.key for other in notes)}
    return ((head.note_id, silent[head.key]._replace(onset_ms=onset_ms)) for head in heads if head.key in silent)


def _ornament(notes: Sequence[Note], main_keys: Sequence[int], onset_ms: int) -> Ornament:
    keys = frozenset(note.key for note in notes)
    later = notes[len(main_keys) :] if keys <= set(main_keys) else ()
    repetitions = tuple((note.onset_ms - onset_ms, note.key) for note in later)
    return Ornament(onset_ms, notes[-1].end_ms, keys, notes[0].track, repetitions)


def _is_ornament(notes: Sequence[Note]) -> bool:
    """A layer does not say so, but an ornament is a single line that winds round its last note."""
    return (
        len(notes) > 1
        and all(earlier.onset_ms < later.onset_ms for earlier, later in pairwise(notes))
        and all(abs(note.key - notes[-1].key) <= _ORNAMENT_SEMITONES for note in notes)
    )
