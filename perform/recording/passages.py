"""A take's way through the score: the passages between its jumps, each with the times at which it was played."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import NamedTuple

from ...model import midi
from ...model.score import Layer
from ...model.warp import Warp
from ..engine.compiled import CompiledLayer
from .journal import Page, Sent

_SLACK_MS = 1e-3


class Source(NamedTuple):
    """A layer that a take was played from."""

    layer: Layer
    compiled: CompiledLayer


class Passage(NamedTuple):
    """The score times from `from_ms` up to `to_ms`, which `time_of` turns into the new layer's times.

    One that `continues` follows the passage before without a jump. `strikes` are the times of the first and the last
    noteOn, by track and entry.
    """

    source: Source
    from_ms: int
    to_ms: int
    time_of: Callable[[float], int]
    continues: bool
    strikes: Mapping[tuple[int, int], tuple[int, int]]


class Way(NamedTuple):
    """The played passages, and what turns a time of the performance into one of the new layer."""

    passages: list[Passage]
    shift_ms: float


@dataclass(slots=True)
class _Stretch:
    """A passage while it is being gathered. `anchors` are times of the performance, by score time."""

    source: Source
    start_ms: float
    from_ms: float
    rate: float = 1.0
    continues: bool = False
    to_ms: float = 0.0
    anchors: dict[float, float] = field(default_factory=dict)
    strikes: dict[tuple[int, int], list[Sent]] = field(default_factory=dict)

    @property
    def struck(self) -> list[tuple[float, float]]:
        """The score time and the time of each strike that stands for a note of the score."""
        return [(each.score_ms, each.time_ms) for each, *_ in self.strikes.values() if each.score_ms is not None]


def way_of(pages: Sequence[Page], sources: Mapping[str, Source]) -> Way:
    """A take with no note of the score in it has no passages."""
    stretches = _stretches(pages, sources)
    played = [index for index, stretch in enumerate(stretches) if stretch.struck]
    if not played:
        return Way([], 0)
    stretches = [each for each in stretches[played[0] : played[-1] + 1] if each.struck or each.to_ms > each.from_ms]
    first, last = stretches[0], stretches[-1]
    _trim_wait(first)
    _end_at_next_step(last)
    # The first note falls on a whole millisecond, so that no other is rounded more than half of one away from it.
    note_ms = first.struck[0][1]
    shift_ms = ceil(first.from_ms - _SLACK_MS) + round(note_ms - first.start_ms) - note_ms
    ends = [*(each.start_ms for each in stretches[1:]), None]
    return Way([_passage(each, end_ms, shift_ms) for each, end_ms in zip(stretches, ends, strict=True)], shift_ms)


def _stretches(pages: Sequence[Page], sources: Mapping[str, Source]) -> list[_Stretch]:
    stretches: list[_Stretch] = []
    for page in pages:
        source = sources[page.layer]
        for move in page.moves:
            last = stretches[-1] if stretches else None
            switched = last is not None and last.source is not source
            if last is None or (move.jump and (switched or abs(move.to_ms - move.from_ms) > _SLACK_MS)):
                if last:
                    last.to_ms = move.from_ms
                stretches.append(_Stretch(source, move.time_ms, move.to_ms, move.rate, switched))
            stretches[-1].anchors[move.to_ms] = move.time_ms
    strokes = [(page, each) for page in pages for each in page.sent if midi.is_note_on(each.message)]
    for page, each in strokes:
        if each.track is not None and each.entry is not None:
            index = bisect_right(stretches, each.due_ms + _SLACK_MS, key=lambda stretch: stretch.start_ms) - 1
            if index < 0:
                # The recording began in mid-flight.
                opening = _Stretch(sources[page.layer], each.due_ms, each.score_ms or 0)
                stretches, index = _opened(opening, stretches, pages), 0
            stretches[index].strikes.setdefault((each.track, each.entry), []).append(each)
    return stretches


def _opened(opening: _Stretch, stretches: list[_Stretch], pages: Sequence[Page]) -> list[_Stretch]:
    move = next((move for page in pages for move in page.moves), None)
    if move and not move.jump:
        stretches[0].start_ms, stretches[0].from_ms = opening.start_ms, opening.from_ms
        return stretches
    opening.to_ms = move.from_ms if move else 0
    if move and abs(move.to_ms - move.from_ms) <= _SLACK_MS:
        stretches[0].continues = True
    return [opening, *stretches]


def _trim_wait(stretch: _Stretch) -> None:
    """The wait for the first note is no part of the take."""
    score_ms, time_ms = stretch.struck[0]
    stretch.from_ms, stretch.continues = min(stretch.from_ms, score_ms), True
    stretch.start_ms = max(stretch.start_ms, time_ms - (score_ms - stretch.from_ms) / stretch.rate)
    stretch.anchors = {at_ms: each for at_ms, each in stretch.anchors.items() if at_ms > score_ms}


def _end_at_next_step(stretch: _Stretch) -> None:
    """The rest of the layer takes over at the first onset that was not played."""
    compiled, last_ms = stretch.source.compiled, max(stretch.struck)[0]
    step = compiled.steps.at(last_ms) + 1
    stretch.to_ms = compiled.steps.times[step] if step < len(compiled.steps.times) else compiled.duration_ms
    stretch.anchors = {at_ms: each for at_ms, each in stretch.anchors.items() if at_ms < last_ms}


def _passage(stretch: _Stretch, end_ms: float | None, shift_ms: float) -> Passage:
    from_ms, to_ms = ceil(stretch.from_ms - _SLACK_MS), ceil(stretch.to_ms - _SLACK_MS)
    anchors = {**stretch.anchors, from_ms: stretch.anchors.get(stretch.from_ms, stretch.start_ms)}
    anchors |= dict(sorted(stretch.struck, reverse=True))
    anchors = {at_ms: time_ms for at_ms, time_ms in anchors.items() if from_ms <= at_ms < max(to_ms, from_ms + 1)}
    if end_ms is not None:
        anchors[to_ms] = end_ms
    warp = Warp((at_ms - from_ms, time_ms + shift_ms) for at_ms, time_ms in anchors.items())
    strikes = {
        place: (round(strokes[0].time_ms + shift_ms), round(strokes[-1].time_ms + shift_ms))
        for place, strokes in stretch.strikes.items()
    }
    return Passage(
        stretch.source, from_ms, to_ms, lambda at_ms: warp(max(at_ms - from_ms, 0)), stretch.continues, strikes
    )
