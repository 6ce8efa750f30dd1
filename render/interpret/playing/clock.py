"""From positions in quarter notes to milliseconds, for one layer."""

from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise

from ....model.limits import require_playable_length
from ..course import Course, Visit
from ..phrases import Phrases
from ..weights import Weights
from ..written import SAME_PLACE, Fermata, Swing
from .curve import Curve
from .tempo import Tempos

_PHRASE_GIVE = 0.035
_REPEAT_HASTE = 0.02
_FERMATA_MS = (400, 2500)
_AFTER_FERMATA_MS = 150
_CAESURA_MS = 450
_BREATH_MS = 70
_BETWEEN_MOVEMENTS_MS = 2500
_STEP_QUARTERS = 0.5


def fermata_spans(course: Course) -> list[tuple[float, float]]:
    """What is held. Fermatas that overlap are one, which is held while all their notes sound."""
    spans: list[tuple[float, float]] = []
    for start, _, fermata in course.directions(Fermata):
        if not fermata.quarters:
            continue
        end = start + fermata.quarters
        if spans and start < spans[-1][1] - SAME_PLACE:
            end = min(end, spans.pop()[1])
        spans.append((start, end))
    return spans


class Clock:
    """Time can stop at a position: first for a hold, while notes go on sounding, and then for a silent pause.

    `lead_ins` gives, by position, a pause that is needed for grace notes.
    """

    def __init__(self, course: Course, phrases: Phrases, weights: Weights, lead_ins: dict[float, float]) -> None:
        self._tempos = Tempos(course, weights)
        self._weights = weights
        self._holds: defaultdict[float, float] = defaultdict(float)
        self._pauses: defaultdict[float, float] = defaultdict(float)
        self._stop_time(course, lead_ins)
        self._swing_share, self._swing_pair = Curve(0.5), Curve(1)
        self._swings = self._follow_swing(course)
        knots = {*self._holds, *self._pauses, *map(_knot, self._tempos.turning_points()), _knot(course.end)}
        for visit in course.visits:
            steps = range(min(int(visit.bar.quarters / _STEP_QUARTERS), 256) + 1)
            knots.update(_knot(visit.start + step * _STEP_QUARTERS) for step in steps)
        self._knots = sorted(knots)
        self._arrivals, self._departures, self._rates = self._integrate(course, phrases)
        require_playable_length(self._departures[-1])

    def onset_ms(self, position: float) -> float:
        """When whatever starts at a position sounds."""
        index = bisect_right(self._knots, position + SAME_PLACE) - 1
        return self._departures[index] + max(position - self._knots[index], 0) * self._rates[index]

    def end_ms(self, position: float) -> float:
        """When whatever ends at a position stops: after a hold there, but before a pause."""
        index = bisect_right(self._knots, position + SAME_PLACE) - 1
        beyond = position - self._knots[index]
        return self._arrivals[index] if beyond < SAME_PLACE else self._departures[index] + beyond * self._rates[index]

    def quarter_ms(self, position: float) -> float:
        return 60_000 / self._tempos.at(position)

    def swung(self, position: float, visit: Visit) -> float:
        """A position moved by swing. Triplets already have the lilt, and stay where they are."""
        if not self._swings or not visit.start < position < visit.end:
            return position
        share, pair = self._swing_share.at(position), self._swing_pair.at(position)
        phase = (position - visit.start + visit.bar.missing) / pair % 1
        if abs(phase * 16 - round(phase * 16)) > SAME_PLACE or visit.bar.pulse[0].numerator % 3 == 0:
            return position
        return position + pair * (2 * share - 1) * min(phase, 1 - phase)

    def _follow_swing(self, course: Course) -> bool:
        marks = course.directions(Swing) if self._weights.swing else []
        for position, visit, swing in course.with_restarts(marks):
            if swing is not None:
                share, pair = min(max(0.5 + (swing.share - 0.5) * self._weights.swing, 0.1), 0.9), swing.pair
            elif visit.returns_to is None:
                share, pair = 0.5, 1
            else:
                share, pair = self._swing_share.at(visit.returns_to), self._swing_pair.at(visit.returns_to)
            self._swing_share.step(position, share)
            self._swing_pair.step(position, pair)
        return bool(marks)

    def _stop_time(self, course: Course, lead_ins: dict[float, float]) -> None:
        weights = self._weights
        for start, end in fermata_spans(course):
            written_ms = (end - start) * self.quarter_ms(start)
            self._holds[_knot(end)] = min(max(written_ms, _FERMATA_MS[0]), _FERMATA_MS[1]) * weights.fermatas
            self._pause(end, _AFTER_FERMATA_MS * weights.fermatas)
        for position, _, fermata in course.directions(Fermata):
            if fermata.caesura:
                self._pause(position, _CAESURA_MS * weights.breaths)
        for played in course.played:
            if played.event.breath:
                self._pause(played.end, _BREATH_MS * weights.breaths)
        for visit in course.visits[1:]:
            if visit.opens:
                self._pause(visit.start, _BETWEEN_MOVEMENTS_MS * weights.breaths)
        for position, pause_ms in lead_ins.items():
            self._pauses[_knot(position)] += pause_ms

    def _pause(self, position: float, pause_ms: float) -> None:
        self._pauses[_knot(position)] = max(self._pauses[_knot(position)], pause_ms)

    def _integrate(self, course: Course, phrases: Phrases) -> tuple[list[float], list[float], list[float]]:
        arrivals, departures, rates = [], [], []
        starts = [visit.start for visit in course.visits]
        now_ms = 0.0
        for start, end in pairwise([*self._knots, self._knots[-1] + 1]):
            middle = (start + end) / 2
            repeated = course.visits[bisect_right(starts, middle) - 1].pass_number % 2 == 0
            speed = 1 + _PHRASE_GIVE * self._weights.phrasing * phrases.arch(middle)
            speed *= 1 + _REPEAT_HASTE * self._weights.repeats * repeated
            arrivals.append(now_ms + self._holds.get(start, 0))
            departures.append(arrivals[-1] + self._pauses.get(start, 0))
            rates.append(self.quarter_ms(middle) / speed)
            now_ms = departures[-1] + (end - start) * rates[-1]
        return arrivals, departures, rates


def _knot(position: float) -> float:
    """The same position, reached by different sums, as the same number."""
    return round(position, 7)
