"""A clef for each bar of a staff: the fewest ledger lines, without changing for a few notes."""

from typing import NamedTuple

from .grid import Grid
from .spelling import step_of
from .written import Staff


class Clef(NamedTuple):
    """`middle` is the step of the middle line, from middle C. `octave` is where an 8 stands, if it has one."""

    shape: str
    line: int
    middle: int
    octave: str = ""


_TREBLE, _BASS, _ALTO = Clef("G", 2, 6), Clef("F", 4, -6), Clef("C", 3, 0)
_TENOR, _LOW_BASS, _HIGH_TREBLE = Clef("G", 2, -1, "below"), Clef("F", 4, -13, "below"), Clef("G", 2, 13, "above")
_DRUMS = Clef("perc", 3, 6)
_USUAL = {
    41: (_ALTO, _TREBLE),
    **dict.fromkeys((24, 25, 26, 27, 28, 29, 30, 31), (_TENOR, _TREBLE, _BASS)),
    **dict.fromkeys((32, 33, 34, 35, 36, 37, 38, 39, 43), (_LOW_BASS, _BASS, _TREBLE)),
    **dict.fromkeys((9, 13, 72, 74), (_TREBLE, _HIGH_TREBLE, _BASS)),
}
_STEPS_WITHOUT_STRAIN = 7
_CHANGE_COST = 14.0
_UNUSUAL_COST = 0.6


def clefs_of(staff: Staff, grid: Grid, bar_count: int, lower_hand: bool) -> list[Clef]:
    if staff.drums:
        return [_DRUMS] * bar_count
    clefs = (_BASS, _TREBLE) if lower_hand else _USUAL.get(staff.program, (_TREBLE, _BASS))
    if "tenor" in staff.name.casefold() and not lower_hand:
        clefs = (_TENOR, _BASS)
    steps: list[list[int]] = [[] for _ in range(bar_count)]
    for tone in staff.tones():
        steps[grid.measure_at(tone.start)].append(step_of(tone))
    costs = [0.01 * index for index in range(len(clefs))]
    trail = []
    for own in steps:
        cheapest = costs.index(min(costs))
        # A change waits for the bar whose notes need it.
        changed = costs[cheapest] + _CHANGE_COST if own else float("inf")
        trail.append([index if cost <= changed else cheapest for index, cost in enumerate(costs)])
        costs = [min(cost, changed) + _strain(own, clef, clefs[0]) for cost, clef in zip(costs, clefs, strict=True)]
    path = [costs.index(min(costs))]
    for came_from in trail[:0:-1]:
        path.append(came_from[path[-1]])
    return [clefs[index] for index in reversed(path)]


def _strain(steps: list[int], clef: Clef, usual: Clef) -> float:
    if not steps:
        return 0
    beyond = sum(max(abs(step - clef.middle) - _STEPS_WITHOUT_STRAIN, 0) ** 1.5 for step in steps)
    distance = abs(sum(steps) / len(steps) - clef.middle)
    return float(beyond / len(steps) ** 0.5 + 0.15 * distance + _UNUSUAL_COST * (clef != usual))
