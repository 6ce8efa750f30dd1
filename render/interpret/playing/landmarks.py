"""The bars, beats, rehearsal marks and movements of a layer."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import cycle

from ....model.bars import Bar, Beat, Mark, Movement
from ..course import Course, Visit
from ..written import SAME_PLACE, Fermata, Rehearsal
from .clock import Clock, fermata_spans


class Landmarks:
    """`lead_ins` is the time before a movement's first beat, which belongs to its first bar."""

    def __init__(self, course: Course, clock: Clock, lead_ins: dict[float, float]) -> None:
        self._course = course
        self._clock = clock
        self._lead_ins = lead_ins
        caesuras = [position for position, _, fermata in course.directions(Fermata) if fermata.caesura]
        self._waits = sorted([*caesuras, *(end for _, end in fermata_spans(course))])

    def bars(self) -> tuple[Bar, ...]:
        visits = self._course.visits
        onsets = [self._onset_ms(visit.start) for visit in visits]
        for index in range(1, len(onsets)):
            onsets[index] = max(onsets[index], onsets[index - 1] + 1)
        ends = [*onsets[1:], max(round(self._clock.end_ms(self._course.end)), onsets[-1] + 1)]
        return tuple(
            Bar(
                visit.bar.number,
                visit.bar.index,
                visit.pass_number,
                onset_ms,
                end_ms - onset_ms,
                visit.bar.metre,
                tuple(self._beats(visit, onset_ms, end_ms)),
                visit.bar.key_fifths,
                visit.bar.minor,
            )
            for visit, onset_ms, end_ms in zip(visits, onsets, ends, strict=True)
        )

    def marks(self) -> tuple[Mark, ...]:
        found = self._course.directions(Rehearsal)
        return tuple(dict.fromkeys(Mark(mark.name, self._onset_ms(position)) for position, _, mark in found))

    def movements(self) -> tuple[Movement, ...]:
        """Empty for a piece in one movement."""
        found = [
            Movement(visit.opens.title, self._onset_ms(visit.start)) for visit in self._course.visits if visit.opens
        ]
        return tuple(found) if len(found) > 1 else ()

    def _onset_ms(self, position: float) -> int:
        return round(self._clock.onset_ms(position) - self._lead_ins.get(position, 0))

    def _beats(self, visit: Visit, earliest_ms: int, end_ms: int) -> Iterator[Beat]:
        """The beat that carries a fermata is the one after which the music waits."""
        for onset, end, quarters in _beats_of(visit.bar.quarters, visit.bar.missing, visit.bar.pulse):
            onset_ms = max(round(self._clock.onset_ms(visit.start + onset)), earliest_ms)
            wait = bisect_left(self._waits, visit.start + onset + SAME_PLACE)
            waits = wait < len(self._waits) and self._waits[wait] < visit.start + end + SAME_PLACE
            if onset_ms < end_ms:
                yield Beat(onset_ms, quarters, waits)
            earliest_ms = onset_ms + 1


@lru_cache(maxsize=256)
def _beats_of(quarters: float, missing: float, pulse: tuple[Fraction, ...]) -> list[tuple[float, float, Fraction]]:
    """The onset, end and length of each beat of a bar. An upbeat has the last beats of its metre."""
    start, bar_end = (Fraction(place).limit_denominator(10_000) for place in (-missing, quarters))
    beats = []
    for length in cycle(pulse):
        onset, end = max(start, Fraction(0)), min(start + length, bar_end)
        if start >= bar_end:
            break
        if end > 0:
            beats.append((float(onset), float(end), end - onset))
        start += length
    return beats
