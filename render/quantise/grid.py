"""The bars and beats that the notation is written in, and the map between their ticks and a layer's time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from math import tau
from typing import NamedTuple

import numpy as np

from ...model.bars import Bar, Metre
from ...model.limits import MAX_BARS, require_at_most
from ...model.score import Layer
from ...model.timeline import notes_of
from .written import QUARTER

EXACT_MS = 3.0
"""How far a note may lie from a place and still have been put there by a machine, whose ticks are coarse."""

_FINEST_BEAT = QUARTER // 16
_MACHINE_DIVISIONS = {False: (8, 6, 5, 7), True: (12, 9, 4)}
_LEAST_SHARE_ON_GRID = 0.7
_LEAST_AGREEMENT = 0.3


class Cell(NamedTuple):
    """What is divided evenly: a beat, or a part of one that is longer than a dotted quarter."""

    start: int
    length: int

    @property
    def compound(self) -> bool:
        return self.length % 27 == 0


class Measure(NamedTuple):
    """A bar of the layer, with its place and the lengths of its beats."""

    bar: Bar
    start: int
    beats: tuple[int, ...]

    @property
    def stop(self) -> int:
        return self.start + sum(self.beats)

    @property
    def metre(self) -> Metre:
        return self.bar.metre or Metre(max(round(sum(self.beats) / QUARTER), 1), 4)

    @property
    def is_full(self) -> bool:
        return sum(self.beats) * self.metre.unit == 4 * QUARTER * self.metre.beats


class Grid:
    """`knots` pair times with ticks, where more is known than the beats. An `exact` grid was followed by a machine."""

    def __init__(self, bars: Sequence[Bar], knots: Sequence[tuple[float, int]] = (), exact: bool = False) -> None:
        self.exact = exact
        self.measures: list[Measure] = []
        beat_knots: list[tuple[float, int]] = []
        start = 0
        for bar in (bar for bar in bars if bar.beats):
            lengths = (max(round(beat.quarters * QUARTER / _FINEST_BEAT), 1) * _FINEST_BEAT for beat in bar.beats)
            measure = Measure(bar, start, tuple(lengths))
            self.measures.append(measure)
            beat_knots += zip((b.onset_ms for b in bar.beats), accumulate(measure.beats, initial=start), strict=False)
            start = measure.stop
        self.stop = start
        knots = knots or [*beat_knots, (self.measures[-1].bar.end_ms, start)]
        self._times_ms = [time_ms for time_ms, _ in knots]
        self._ticks = [tick for _, tick in knots]
        self._starts = [measure.start for measure in self.measures]
        self.cells = [cell for measure in self.measures for cell in _cells(measure)]
        self._cell_starts = [cell.start for cell in self.cells]

    def tick(self, time_ms: float) -> float:
        return along(self._times_ms, self._ticks, time_ms)

    def time_ms(self, tick: float) -> float:
        return along(self._ticks, self._times_ms, tick)

    def cell_at(self, tick: float) -> Cell:
        return self.cells[max(bisect_right(self._cell_starts, tick) - 1, 0)]

    def duration_ms(self, cell: Cell) -> float:
        return max(self.time_ms(cell.start + cell.length) - self.time_ms(cell.start), 1)

    def measure_at(self, tick: float) -> int:
        return max(bisect_right(self._starts, tick) - 1, 0)


def along(known: Sequence[float], wanted: Sequence[float], value: float) -> float:
    """Straight lines between pairs of values that never fall, and level beyond them."""
    after = bisect_left(known, value)
    if after in (0, len(known)):
        return wanted[min(after, len(known) - 1)]
    share = (value - known[after - 1]) / (known[after] - known[after - 1])
    return wanted[after - 1] + share * (wanted[after] - wanted[after - 1])


def lies_on_grid(layer: Layer) -> bool:
    """Whether the notes were put on divisions of the layer's own beats, as a sequencer or a notation program does."""
    onsets = {note.onset_ms for note in notes_of(layer)}
    grid = own_grid(layer, onsets)
    return grid is not None and grid.exact


def own_grid(layer: Layer, onsets_ms: Iterable[int]) -> Grid | None:
    """The layer's bars, with as many more as its last onsets need. None if it has no beats."""
    onsets = sorted(set(onsets_ms))
    bars = [bar for bar in layer.bars if bar.beats and bar.duration_ms]
    if not bars:
        return None
    while onsets and bars[-1].end_ms <= onsets[-1]:
        require_at_most(len(bars) + 1, MAX_BARS, "bars")
        bars.append(_bar_after(bars[-1]))
    grid = Grid(bars)
    grid.exact = sum(_is_on_a_division(grid, onset_ms) for onset_ms in onsets) >= _LEAST_SHARE_ON_GRID * len(onsets)
    return grid


def is_followed(grid: Grid, onsets_ms: Iterable[int]) -> bool:
    """Whether a player kept to the grid, as to a click: the onsets gather at one division more than by chance."""
    if grid.exact:
        return True
    ticks = [grid.tick(onset_ms) for onset_ms in set(onsets_ms)]
    phases = np.array([(tick - (cell := grid.cell_at(tick)).start) / cell.length for tick in ticks])
    needed = _LEAST_AGREEMENT + 1 / np.sqrt(len(ticks))
    return any(np.cos(tau * division * phases).mean() > needed for division in (1, 2, 3, 4, 6))


def _is_on_a_division(grid: Grid, onset_ms: int) -> bool:
    tick = grid.tick(onset_ms)
    cell = grid.cell_at(tick)
    steps = (cell.length / division for division in _MACHINE_DIVISIONS[cell.compound])
    places = (cell.start + round((tick - cell.start) / step) * step for step in steps)
    return any(abs(grid.time_ms(place) - onset_ms) <= EXACT_MS for place in places)


def _bar_after(bar: Bar) -> Bar:
    beats = tuple(beat._replace(onset_ms=beat.onset_ms + bar.duration_ms) for beat in bar.beats)
    number = str(int(bar.number) + 1) if bar.number.isdecimal() else ""
    return replace(bar, number=number, index=bar.index + 1, onset_ms=bar.end_ms, beats=beats)


def _cells(measure: Measure) -> Iterator[Cell]:
    start = measure.start
    for beat in measure.beats:
        count = beat // QUARTER if beat % QUARTER == 0 else 1
        yield from (Cell(start + index * (beat // count), beat // count) for index in range(count))
        start += beat
