"""The repeats of an unfolded layer, found again from the order of its bars, so that one can be skipped or retaken."""

from collections.abc import Iterator
from typing import NamedTuple

from .compiled import CompiledLayer
from .grid import Grid
from .route import Edge


class _Repeat(NamedTuple):
    """Bars in playing order: where the earlier pass parts from the later, where that begins, and where it parts."""

    first_ending: int
    second_pass: int
    second_ending: int


def skipping_edge(layer: CompiledLayer, score_ms: float) -> Edge | None:
    """The jump that leaves out the next repeat, with its first ending if that is still ahead."""
    for repeat in _repeats(layer.grid):
        first_ending_ms, second_pass_ms, second_ending_ms = _times(layer, repeat)
        if second_pass_ms >= score_ms:
            return Edge("skip", first_ending_ms if first_ending_ms >= score_ms else second_pass_ms, second_ending_ms, 1)
    return None


def retaking_edge(layer: CompiledLayer, score_ms: float) -> Edge | None:
    """The jump that plays once more the repeat whose later pass is under way."""
    for repeat in _repeats(layer.grid):
        first_ending_ms, second_pass_ms, second_ending_ms = _times(layer, repeat)
        if second_pass_ms < score_ms <= second_ending_ms:
            return Edge("repeat", second_ending_ms, first_ending_ms, 1)
    return None


def _times(layer: CompiledLayer, repeat: _Repeat) -> list[int]:
    grid = layer.grid
    return [layer.steps.snap(grid.bar_ends[bar - 1]) for bar in repeat]


def _repeats(grid: Grid) -> Iterator[_Repeat]:
    indexes = grid.bar_indexes
    last_played: dict[int, int] = {}
    for bar, index in enumerate(indexes):
        if bar and index <= indexes[bar - 1] and index in last_played:
            earlier, later = last_played[index], bar
            while earlier < bar and later < len(indexes) and indexes[earlier] == indexes[later]:
                earlier, later = earlier + 1, later + 1
            yield _Repeat(earlier, bar, later)
        last_played[index] = bar
