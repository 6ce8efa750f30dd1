"""Carrying times from one performance of a piece to another."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace

from .score import Layer, Track


class Warp:
    """Straight lines through pairs of an old time and a new one, from 0. It never goes back.

    Past the last pair it goes on at the average rate.
    """

    def __init__(self, pairs: Iterable[tuple[float, float]]) -> None:
        self._old, self._new = [0.0], [0.0]
        for old_ms, new_ms in sorted(pairs):
            if old_ms == self._old[-1] == 0:
                self._new[0] = new_ms
            elif old_ms > self._old[-1]:
                self._old.append(old_ms)
                self._new.append(max(new_ms, self._new[-1]))
        self._rate = (self._new[-1] - self._new[0]) / self._old[-1] if len(self._old) > 1 else 1.0

    def __call__(self, time_ms: float) -> int:
        old, new = self._old, self._new
        at = bisect_right(old, time_ms) - 1
        rate = (new[at + 1] - new[at]) / (old[at + 1] - old[at]) if at + 1 < len(old) else self._rate
        return round(new[at] + (time_ms - old[at]) * rate)


def with_landmarks_of(layer: Layer, warp: Warp, name: str, tracks: tuple[Track, ...]) -> Layer:
    """A new layer that has the bars, marks, movements and texts of `layer`, each at its new time."""
    bars = tuple(
        replace(
            bar,
            onset_ms=warp(bar.onset_ms),
            duration_ms=max(warp(bar.end_ms) - warp(bar.onset_ms), 1),
            beats=tuple(beat._replace(onset_ms=warp(beat.onset_ms)) for beat in bar.beats),
        )
        for bar in layer.bars
    )
    return Layer(
        name,
        tracks,
        bars,
        tuple(mark._replace(onset_ms=warp(mark.onset_ms)) for mark in layer.marks),
        tuple(movement._replace(onset_ms=warp(movement.onset_ms)) for movement in layer.movements),
        tuple(text._replace(onset_ms=warp(text.onset_ms)) for text in layer.texts),
    )
