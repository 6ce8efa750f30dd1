"""The bars, beats, marks and texts of a take, in its own order and at its own times."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from ...model.bars import Bar, Mark, Movement, Text
from ...model.score import Layer, Track
from .passages import Passage

_Landmark = TypeVar("_Landmark", Mark, Movement, Text)


def with_landmarks(name: str, tracks: tuple[Track, ...], passages: Sequence[Passage]) -> Layer:
    return Layer(
        name,
        tracks,
        _bars(passages),
        _moved(passages, lambda layer: layer.marks),
        _moved(passages, lambda layer: layer.movements),
        _moved(passages, lambda layer: layer.texts),
    )


def _moved(passages: Sequence[Passage], listed: Callable[[Layer], Sequence[_Landmark]]) -> tuple[_Landmark, ...]:
    return tuple(
        each._replace(onset_ms=passage.time_of(each.onset_ms))
        for passage in passages
        for each in listed(passage.source.layer)
        if passage.from_ms <= each.onset_ms < passage.to_ms
    )


def _bars(passages: Sequence[Passage]) -> tuple[Bar, ...]:
    """A bar that a jump enters in the middle is a pass of its own, with the beats that are left of it."""
    bars: list[Bar] = []
    for passage in passages:
        from_ms, to_ms, time_of = passage.from_ms, passage.to_ms, passage.time_of
        for bar in passage.source.layer.bars:
            if max(bar.onset_ms, from_ms) >= min(bar.end_ms, to_ms):
                continue
            onset_ms, end_ms = time_of(max(bar.onset_ms, from_ms)), time_of(min(bar.end_ms, to_ms))
            beats = tuple(
                beat._replace(onset_ms=time_of(beat.onset_ms)) for beat in bar.beats if from_ms <= beat.onset_ms < to_ms
            )
            if passage.continues and bar.onset_ms < from_ms and bars and bars[-1].index == bar.index:
                begun = bars.pop()
                onset_ms, beats = begun.onset_ms, begun.beats + beats
            bars.append(replace(bar, onset_ms=onset_ms, duration_ms=end_ms - onset_ms, beats=beats))
    return _in_order(bars)


def _in_order(bars: list[Bar]) -> tuple[Bar, ...]:
    """Passes counted afresh, and each bar and beat after the one before, even where the player hurried over them."""
    passes: Counter[int] = Counter()
    ordered: list[Bar] = []
    free_ms = 0
    for bar in bars:
        passes[bar.index] += 1
        onset_ms = free_ms = max(bar.onset_ms, free_ms)
        beats = []
        for beat in bar.beats:
            beats.append(beat._replace(onset_ms=max(beat.onset_ms, free_ms)))
            free_ms = beats[-1].onset_ms + 1
        free_ms = max(free_ms, onset_ms + 1)
        if ordered:
            ordered[-1] = replace(ordered[-1], duration_ms=onset_ms - ordered[-1].onset_ms)
        duration_ms = max(bar.end_ms, free_ms) - onset_ms
        ordered.append(
            replace(bar, pass_number=passes[bar.index], onset_ms=onset_ms, duration_ms=duration_ms, beats=tuple(beats))
        )
    return tuple(ordered)
