"""Pairing single notes, key by key, once it is roughly known when each written note was played."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from statistics import median
from typing import NamedTuple

from ...model.warp import Warp
from .recording import PlayedNote
from .written import Written, WrittenNote

Pairs = dict[int, int]
"""The index of a written note, by the index of the played one."""

_Expected = tuple[float, float]
"""When a note should come, and how far from that it may lie."""

_ROUNDS = 2
_LEAST_REACH_MS = 250
_MOST_REACH_MS = 2500
_REACH_CHORDS = 2
_TIE_REACH_MS = 150
_ORNAMENT_SLACK_MS = 200
_ORNAMENT_SEMITONES = 2


class _Chain(NamedTuple):
    """Pairs that do not cross, linked from the last to the first."""

    gain: float
    pair: tuple[int, int] | None = None
    before: "_Chain | None" = None


def match_notes(written: Written, played: Sequence[PlayedNote], anchors: Iterable[tuple[float, float]]) -> Pairs:
    """Each round takes its timing from the one before. What is left over may be a tie struck again."""
    notes = written.notes
    struck = [index for index, note in enumerate(notes) if not note.tied]
    warp, pairs = warp_through(anchors), Pairs()
    for _ in range(_ROUNDS):
        expected = _expectations(notes, warp)
        pairs = _pair_by_key(notes, struck, played, range(len(played)), expected)
        if pairs:
            warp = warp_through(
                (onset_ms, median(times)) for onset_ms, times in played_times(pairs, notes, played).items()
            )
    pairs = _settle_unisons(pairs, written, played)
    tied = [index for index, note in enumerate(notes) if note.tied]
    spare = [index for index in range(len(played)) if index not in pairs]
    closely = {notes[index].onset_ms: (warp(notes[index].onset_ms), _TIE_REACH_MS) for index in tied}
    return pairs | _pair_by_key(notes, tied, played, spare, closely)


def played_times(pairs: Pairs, written: Sequence[WrittenNote], played: Sequence[PlayedNote]) -> dict[int, list[float]]:
    """When the notes of each written onset were played."""
    times = defaultdict(list)
    for one, other in pairs.items():
        times[written[other].onset_ms].append(played[one].onset_ms)
    return times


def warp_through(anchors: Iterable[tuple[float, float]]) -> Warp:
    """What comes before the first anchor takes its written time, not all of a recording's opening silence."""
    ordered = sorted(anchors)
    written_ms, played_ms = ordered[0]
    return Warp([(0, max(played_ms - written_ms, 0)), *ordered])


def ornament_tracks(pairs: Pairs, written: Written, played: Sequence[PlayedNote], warp: Warp) -> dict[int, int]:
    """The track of each unpaired note that is part of a written ornament, by the note's index."""
    onsets = [note.onset_ms for note in played]
    tracks = {}
    for onset_ms, end_ms, keys, track, _ in written.ornaments:
        # A player may add a closing turn to a trill, but a repeated note has no neighbours.
        reach = _ORNAMENT_SEMITONES if len(keys) > 1 else 0
        first = bisect_left(onsets, warp(onset_ms) - _ORNAMENT_SLACK_MS)
        for index in range(first, bisect_right(onsets, warp(end_ms) + _ORNAMENT_SLACK_MS)):
            if index not in pairs and any(abs(played[index].key - key) <= reach for key in keys):
                tracks[index] = track
    return tracks


def _expectations(notes: Sequence[WrittenNote], warp: Warp) -> dict[int, _Expected]:
    """By written onset. A note may lie further from its time where the chords around it are far apart."""
    onsets = sorted({note.onset_ms for note in notes})
    times = [warp(onset_ms) for onset_ms in onsets]
    expected: dict[int, _Expected] = {}
    for index, onset_ms in enumerate(onsets):
        around = times[max(index - _REACH_CHORDS, 0) : index + _REACH_CHORDS + 1]
        gap_ms = (around[-1] - around[0]) / max(len(around) - 1, 1)
        expected[onset_ms] = times[index], min(_LEAST_REACH_MS + gap_ms, _MOST_REACH_MS)
    return expected


def _pair_by_key(
    written: Sequence[WrittenNote],
    wanted: Iterable[int],
    played: Sequence[PlayedNote],
    heard: Iterable[int],
    expected: Mapping[int, _Expected],
) -> Pairs:
    """Pair some of the written notes with some of the played ones."""
    by_key: defaultdict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for index in wanted:
        by_key[written[index].key][0].append(index)
    for index in heard:
        by_key[played[index].key][1].append(index)
    return {
        strokes[one]: notes[other]
        for notes, strokes in by_key.values()
        for one, other in _pair_up(
            [expected[written[at].onset_ms] for at in notes], [played[at].onset_ms for at in strokes]
        )
    }


def _pair_up(expected: Sequence[_Expected], heard: Sequence[float]) -> Iterator[tuple[int, int]]:
    """Indexes into `heard` and `expected`, in order, with the most closeness in all."""
    # best[n] is the best chain that uses only the first n heard notes.
    best = [_Chain(0)]
    for wanted, (time_ms, reach_ms) in enumerate(expected):
        first, stop = bisect_left(heard, time_ms - reach_ms), bisect_right(heard, time_ms + reach_ms)
        best += [best[-1]] * (stop + 1 - len(best))
        offers = [
            _Chain(best[at].gain + 1 - abs(heard[at] - time_ms) / reach_ms, (at, wanted), best[at])
            for at in range(first, stop)
        ]
        for count in range(first + 1, len(best)):
            rivals = best[count], best[count - 1], *offers[count - first - 1 : count - first]
            best[count] = max(rivals, key=lambda chain: chain.gain)
    chain: _Chain | None = best[-1]
    while chain and chain.pair:
        yield chain.pair
        chain = chain.before


def _settle_unisons(pairs: Pairs, written: Written, played: Sequence[PlayedNote]) -> Pairs:
    """Where voices share a key, a stroke goes to the one on its channel, else to the longest, else to the highest."""
    unisons = defaultdict(list)
    for index, note in enumerate(written.notes):
        if not note.tied:
            unisons[note.onset_ms, note.key].append(index)

    def claim(stroke: PlayedNote, index: int) -> tuple[int, ...]:
        note = written.notes[index]
        visit = written.visits[note.visit]
        return note.channel == stroke.channel, note.end_ms, visit.end_ms, -visit.track

    settled = {}
    # Strokes whose own channel has the note choose first.
    voices = {one: unisons[written.notes[other].onset_ms, played[one].key] for one, other in pairs.items()}
    for one in sorted(
        voices, key=lambda one: (all(written.notes[at].channel != played[one].channel for at in voices[one]), one)
    ):
        settled[one] = max(voices[one], key=partial(claim, played[one]))
        voices[one].remove(settled[one])
    return settled
