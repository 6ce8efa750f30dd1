"""Notes that begin together, over all voices. They are the steps of the search, on the page and in the recording."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from .recording import PlayedNote
from .written import Written

_WRITTEN_SPREAD_MS = 25
_PLAYED_SPREAD_MS = 45


class Chord(NamedTuple):
    """A written chord has an `identity` that every pass shares, and `free_keys` that may come more than once.

    Those are the keys that several voices have, and the keys of the ornaments that go on during it.
    """

    onset_ms: float
    keys: frozenset[int]
    free_keys: frozenset[int] = frozenset()
    identity: frozenset[tuple[str, int]] = frozenset()


class _Stroke(NamedTuple):
    onset_ms: int
    key: int
    identity: tuple[str, int] | None = None


def played_chords(notes: Sequence[PlayedNote]) -> list[Chord]:
    return [
        Chord(notes[group.start].onset_ms, frozenset(note.key for note in notes[group]))
        for group in _groups([note.onset_ms for note in notes], _PLAYED_SPREAD_MS)
    ]


def written_chords(written: Written) -> list[Chord]:
    strokes = [
        _Stroke(note.onset_ms, note.key, (written.visits[note.visit].event_id, note.place))
        for note in written.notes
        if not note.tied
    ]
    for ornament in written.ornaments:
        strokes += (_Stroke(ornament.onset_ms + offset_ms, key) for offset_ms, key in ornament.repetitions)
    strokes.sort(key=attrgetter("onset_ms"))
    groups = [strokes[group] for group in _groups([stroke.onset_ms for stroke in strokes], _WRITTEN_SPREAD_MS)]
    onsets = [group[0].onset_ms for group in groups]
    free_keys = [_doubled(group) for group in groups]
    for ornament in written.ornaments:
        for index in range(max(bisect_right(onsets, ornament.onset_ms) - 1, 0), bisect_left(onsets, ornament.end_ms)):
            free_keys[index] |= ornament.keys
    return [
        Chord(
            group[0].onset_ms,
            frozenset(stroke.key for stroke in group),
            keys,
            frozenset(stroke.identity for stroke in group if stroke.identity),
        )
        for group, keys in zip(groups, free_keys, strict=True)
    ]


def _doubled(strokes: Sequence[_Stroke]) -> frozenset[int]:
    return frozenset(key for key, count in Counter(stroke.key for stroke in strokes).items() if count > 1)


def _groups(onsets: Sequence[float], spread_ms: float) -> Iterator[slice]:
    start = 0
    while start < len(onsets):
        stop = bisect_right(onsets, onsets[start] + spread_ms, start)
        yield slice(start, stop)
        start = stop
