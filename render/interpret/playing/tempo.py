"""The tempo along the course, in quarter notes a minute, from marks and from words."""

from bisect import bisect_right
from dataclasses import replace
from itertools import groupby

from ..course import Course, Visit
from ..weights import Weights
from ..written import SAME_PLACE, Tempo
from .curve import Curve

DEFAULT_BPM = 120
_BPM_RANGE = (1e-6, 1e6)
_RITARDANDO = 0.7
_ACCELERANDO = 1.3
_GIVE_RANGE = (0.5, 1.4)
_CLOSING = 0.8
_DRIFT_BARS = 2
_REACH_BARS = 8


class Tempos:
    """The marked tempo is kept apart from the give and take around it, which `a tempo` undoes.

    Where there is none to undo, `a tempo` returns to the tempo that words such as `meno mosso` interrupted.
    """

    def __init__(self, course: Course, weights: Weights) -> None:
        self._weights = weights
        self._marked = Curve(DEFAULT_BPM)
        self._give = Curve(1)
        self._closing = Curve(1)
        self._opening = 0.0
        self._replaced: dict[float, float] = {}
        self._interrupted: float | None = None
        marks = _merged(course.directions(Tempo))
        self._marks = [(position, tempo) for position, _, tempo in marks]
        self._numbered = {visit for _, visit, tempo in marks if tempo.bpm}
        for position, visit, tempo in course.with_restarts(marks):
            if tempo is not None:
                self._follow(position, visit, tempo)
                continue
            self._give.step(position, 1)
            if visit.returns_to is None:
                self._opening = position
            self._interrupted = None
            self._marked.step(position, DEFAULT_BPM if visit.returns_to is None else self._before(visit.returns_to))
        self._close_movements(course)

    def at(self, position: float) -> float:
        # A written ritardando and the unwritten one at the close do not add up.
        give, closing = self._give.at(position), self._closing.at(position)
        return self._marked.at(position) * (min(give, closing) if give <= 1 else give)

    def turning_points(self) -> list[float]:
        return [*self._marked.positions, *self._give.positions]

    def _before(self, position: float) -> float:
        """The tempo that a mark at some position found, so that a relative change is not made twice over."""
        return self._replaced.get(position) or self._marked.at(position)

    def _follow(self, position: float, visit: Visit, tempo: Tempo) -> None:
        now = self._replaced[position] = self._marked.at(position)
        target = self._target(now, visit, tempo)
        if tempo.resume == "last" and target is None and self._give.at(position) == 1:
            target = self._interrupted
        if target is not None:
            target = min(max(target, _BPM_RANGE[0]), _BPM_RANGE[1])
            self._interrupted = (
                now if position > self._opening and not (tempo.bpm or tempo.resume or tempo.ratio) else None
            )
        if target is not None or tempo.resume:
            self._give.step(position, 1)
        if target is not None:
            self._marked.ramp(position, min(position + ((tempo.bpm and tempo.quarters) or 0), visit.run_end), target)
        if tempo.drift and not (tempo.bpm and tempo.quarters):
            self._drift(position, visit, tempo)

    def _target(self, now: float, visit: Visit, tempo: Tempo) -> float | None:
        if tempo.bpm:
            return tempo.bpm
        if tempo.ratio:
            return now * tempo.ratio
        if tempo.resume == "first":
            return self._marked.at(self._opening)
        weight = self._weights.tempo_words
        if not weight or visit in self._numbered:
            return None
        if tempo.pace:
            # Longer beats go by more slowly, but not in proportion: an allegro in 2/2 is not twice one in 4/4.
            asked: float = tempo.pace * float(visit.bar.pulse[0]) ** 0.5
            return float(now * (asked / now) ** min(weight, 1))
        return float(now * tempo.nudge**weight) if tempo.nudge else None

    def _drift(self, position: float, visit: Visit, tempo: Tempo) -> None:
        """A ritardando or accelerando lasts to the next mark if one is near, and otherwise wears off."""
        bar_quarters = visit.bar.quarters + visit.bar.missing
        later = bisect_right(self._marks, position + SAME_PLACE, key=lambda mark: mark[0])
        next_position, next_tempo = self._marks[later] if later < len(self._marks) else (visit.run_end, Tempo())
        stop = min(next_position, visit.run_end)
        if next_tempo.bpm and next_position < min(visit.end, visit.run_end) and not next_tempo.resume:
            return  # The source spells the change out in numbers.
        is_near = stop - position <= max(_REACH_BARS * bar_quarters, tempo.quarters or 0)
        end = (
            min(position + tempo.quarters, stop)
            if tempo.quarters
            else stop
            if is_near
            else position + _DRIFT_BARS * bar_quarters
        )
        factor = _RITARDANDO**self._weights.ritardando if tempo.drift < 0 else _ACCELERANDO**self._weights.accelerando
        slowest, fastest = min(factor, _GIVE_RANGE[0]), max(factor, _GIVE_RANGE[1])
        self._give.ramp(position, end, min(max(self._give.at(position) * factor, slowest), fastest))
        if tempo.drift < 0 and not is_near:
            self._give.step(end, 1)

    def _close_movements(self, course: Course) -> None:
        start = 0.0
        for visit, following in zip(course.visits, [*course.visits[1:], None], strict=True):
            if following is None or following.opens:
                quarters = min(_DRIFT_BARS * max(visit.bar.quarters, 2), (visit.end - start) / 4)
                self._closing.ramp(visit.end - quarters, visit.end, _CLOSING**self._weights.closing)
                self._closing.step(visit.end, 1)
                start = visit.end


def _merged(marks: list[tuple[float, Visit, Tempo]]) -> list[tuple[float, Visit, Tempo]]:
    """One mark for each place, however many staves repeat it. Of two numbers, the later wins."""
    merged = []
    for _, group in groupby(marks, key=lambda mark: (mark[1], round(mark[0], 4))):
        (position, visit, tempo), *others = group
        for _, _, other in others:
            stated = ("bpm", "ratio", "pace", "nudge", "drift", "resume", "quarters")
            tempo = replace(tempo, **{name: value for name in stated if (value := getattr(other, name))})
        merged.append((position, visit, tempo))
    return merged
