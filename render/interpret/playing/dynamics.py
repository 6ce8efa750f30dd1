"""The written loudness of each staff along the course, as a velocity."""

from collections import defaultdict

from ..course import Course, Visit
from ..weights import Weights
from ..written import SAME_PLACE, Dynamic, Hairpin, Part
from .curve import Curve

DEFAULT_LEVEL = 80
_SFORZANDO = 28
_HAIRPIN_STEP = 18
_FURTHEST_FROM_MARK = 30
_SOFTEST_SHARE = 2 / 3
_WORD_BARS = 2
_REACH_BARS = 8

_Mark = tuple[float, Visit, Dynamic | Hairpin]
_Change = tuple[float, Visit, Dynamic | Hairpin | None]


class Loudness:
    """`swells` says whether the level ever changes gradually."""

    def __init__(self, course: Course, marks: list[_Mark], weight: float) -> None:
        self.curve = Curve(DEFAULT_LEVEL)
        self.swells = False
        self._attacks: dict[float, Dynamic] = {}
        self._weight = weight
        self._written = Curve(DEFAULT_LEVEL)
        ordered = course.with_restarts(marks)
        for index, (position, visit, mark) in enumerate(ordered):
            if mark is None:
                for curve in (self.curve, self._written):
                    curve.step(position, DEFAULT_LEVEL if visit.returns_to is None else curve.at(visit.returns_to))
            elif isinstance(mark, Dynamic):
                self._mark(position, mark)
            elif weight or mark.target is not None:
                self._swell(position, visit, mark, _next_change(ordered, index))

    def attack(self, position: float, level: float) -> float:
        """The velocity of an onset at some level, which a sforzando there raises."""
        mark = self._attacks.get(round(position, 4)) if self._attacks else None
        if mark is None:
            return level
        return max(mark.attack or 0, level + _SFORZANDO if mark.sforzando and not mark.attack else level)

    def _mark(self, position: float, mark: Dynamic) -> None:
        if mark.level is not None:
            self.curve.step(position, mark.level)
            self._written.step(position, mark.level)
        if mark.attack or mark.sforzando:
            self._attacks[round(position, 4)] = mark

    def _swell(
        self,
        position: float,
        visit: Visit,
        hairpin: Hairpin,
        later: _Change | None,
    ) -> None:
        """A hairpin leads to the next dynamic if that is near and lies its way, and otherwise goes one step.

        If nothing follows for a long time, the player finds the way back to the written dynamic.
        """
        bar_quarters = visit.bar.quarters + visit.bar.missing
        next_position, _, next_mark = later or (float("inf"), visit, None)
        if hairpin.quarters:
            end = position + hairpin.quarters
        elif next_position - position <= _REACH_BARS * bar_quarters:
            end = next_position
        else:
            end = position + _WORD_BARS * bar_quarters
        level, written = self.curve.at(position), self._written.at(position)
        softest = max(written - _FURTHEST_FROM_MARK, written * _SOFTEST_SHARE)
        target = min(max(level + hairpin.slope * _HAIRPIN_STEP, softest), written + _FURTHEST_FROM_MARK)
        next_level = next_mark.level if isinstance(next_mark, Dynamic) else None
        is_near = next_position <= min(end + bar_quarters, visit.run_end)
        if next_level and is_near and (next_level - level) * hairpin.slope > 0:
            target = next_level
        target = level + (target - level) * self._weight if hairpin.target is None else hairpin.target
        self.curve.ramp(position, min(end, visit.run_end), min(max(target, min(level, 16)), 127))
        relaxed = end + _REACH_BARS * bar_quarters
        if hairpin.quarters and hairpin.target is None and relaxed < min(next_position, visit.run_end):
            self.curve.ramp(end + _WORD_BARS * bar_quarters, relaxed, written)
        self.swells = True


def _next_change(changes: list[_Change], index: int) -> _Change | None:
    """What ends a hairpin: anything later but a sforzando."""
    for later in range(index + 1, len(changes)):
        position, _, mark = changes[later]
        if position > changes[index][0] + SAME_PLACE and not (isinstance(mark, Dynamic) and mark.level is None):
            return changes[later]
    return None


def loudness_by_staff(course: Course, weights: Weights) -> dict[int, Loudness]:
    by_part: defaultdict[Part, list[_Mark]] = defaultdict(list)
    marks: list[_Mark] = [*course.directions(Dynamic), *course.directions(Hairpin)]
    for mark in sorted(marks, key=lambda mark: (mark[1].start, round(mark[0], 6))):
        for part in {course.part_of[staff] for staff in mark[2].staves} or course.parts:
            by_part[part].append(mark)
    return {
        staff: Loudness(course, _meant_for(staff, by_part[part]), weights.hairpins)
        for staff, part in course.part_of.items()
    }


def _meant_for(staff: int, marks: list[_Mark]) -> list[_Mark]:
    """A mark holds for all the staves of its instrument, except one that has a mark of its own at that place."""
    own = {(round(position, 4), type(mark)) for position, _, mark in marks if staff in mark.staves}
    return [
        (position, visit, mark)
        for position, visit, mark in marks
        if staff in mark.staves or (round(position, 4), type(mark)) not in own
    ]
