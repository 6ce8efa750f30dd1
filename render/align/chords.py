"""Notes that begin together, over all voices. They are the steps of the search, on the page and in the recording."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .recording import PlayedNote
from .written import Written

_WRITTEN_SPREAD_MS = 25
_PLAYED_SPREAD_MS = 45


class Chord(NamedTuple):
    """A written chord has the keys of the ornaments that go on during it, and an `identity` that every pass shares."""

    onset_ms: float
    keys: frozenset[int]
    ornament_keys: frozenset[int] = frozenset()
    identity: frozenset[tuple[str, int]] = frozenset()


def played_chords(notes: Sequence[PlayedNote]) -> list[Chord]:
    return [
        Chord(notes[group.start].onset_ms, frozenset(note.key for note in notes[group]))
        for group in _groups([note.onset_ms for note in notes], _PLAYED_SPREAD_MS)
    ]


def written_chords(written: Written) -> list[Chord]:
    struck = [note for note in written.notes if not note.tied]
    groups = [struck[group] for group in _groups([note.onset_ms for note in struck], _WRITTEN_SPREAD_MS)]
    onsets = [group[0].onset_ms for group in groups]
    ornament_keys = [frozenset[int]()] * len(groups)
    for ornament in written.ornaments:
        for index in range(
            max(bisect_right(onsets, ornament.onset_ms) - 1, 0), bisect_right(onsets, ornament.end_ms - 1)
        ):
            ornament_keys[index] |= ornament.keys
    return [
        Chord(
            group[0].onset_ms,
            frozenset(note.key for note in group),
            keys,
            frozenset((written.visits[note.visit].event_id, note.place) for note in group),
        )
        for group, keys in zip(groups, ornament_keys, strict=True)
    ]


def _groups(onsets: Sequence[float], spread_ms: float) -> Iterator[slice]:
    start = 0
    while start < len(onsets):
        stop = bisect_right(onsets, onsets[start] + spread_ms, start)
        yield slice(start, stop)
        start = stop
