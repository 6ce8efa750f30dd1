"""Each layer's tempo and loudness in each bar."""

from bisect import bisect_left
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from ...model.bars import Bar
from ...model.errors import IctusError
from ...model.score import Layer
from ...model.timeline import notes_of

Curve = list[float | None]
"""A value for each of the comparison's bars, or None where the layer leaves the bar out or has nothing to measure."""

_Place = tuple[int, int]


class Chart(NamedTuple):
    """A curve for each layer."""

    title: str
    unit: str
    curves: list[Curve]


class Comparison(NamedTuple):
    """`bars` has every pass through a bar that any layer plays, in playing order."""

    names: list[str]
    bars: list[Bar]
    tempo: Chart
    loudness: Chart


def compare(layers: Sequence[Layer]) -> Comparison:
    bars = _all_bars(layers)
    if not bars:
        raise IctusError("the score has no bars to compare its layers by", "`ictus layer list` shows their lengths.")
    metrical = any(bar.beats for bar in bars)
    first_lengths_ms = {bar.index: bar.duration_ms for layer in reversed(layers) for bar in reversed(layer.bars)}

    def tempo(bar: Bar) -> float | None:
        length = 60_000 * sum(beat.quarters for beat in bar.beats) if metrical else 100 * first_lengths_ms[bar.index]
        return float(length / bar.duration_ms) if length and bar.duration_ms else None

    tempos = [{_place(bar): tempo(bar) for bar in layer.bars} for layer in layers]
    unit = "quarter notes a minute" if metrical else "per cent of the first layer's"
    return Comparison(
        [layer.name for layer in layers],
        bars,
        Chart("Tempo", unit, [[own.get(_place(bar)) for bar in bars] for own in tempos]),
        Chart(
            "Loudness", "mean velocity", [[own.get(_place(bar)) for bar in bars] for own in map(_velocities, layers)]
        ),
    )


def _place(bar: Bar) -> _Place:
    return bar.index, bar.pass_number


def _all_bars(layers: Sequence[Layer]) -> list[Bar]:
    """The order of the layer that plays most, with the other layers' own bars after the bar that leads to them."""
    bars: dict[_Place, Bar] = {}
    following: dict[_Place | None, _Place | None] = {None: None}
    for layer in sorted(layers, key=lambda layer: -len(layer.bars)):
        before = None
        for bar in layer.bars:
            if (place := _place(bar)) not in bars:
                bars[place] = bar
                following[place], following[before] = following[before], place
            before = place
    ordered, at = [], following[None]
    while at is not None:
        ordered.append(bars[at])
        at = following[at]
    return ordered


def _velocities(layer: Layer) -> dict[_Place, float]:
    notes = notes_of(layer)
    onsets = [note.onset_ms for note in notes]
    return {
        _place(bar): fmean(note.velocity for note in inside)
        for bar in layer.bars
        if (inside := notes[bisect_left(onsets, bar.onset_ms) : bisect_left(onsets, bar.end_ms)])
    }
