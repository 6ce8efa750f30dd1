"""Where the melody lies and where its phrases end, found once for all layers."""

from bisect import bisect_right
from collections import defaultdict
from math import pi, sin

from .course import Course, Played, Visit
from .written import SAME_PLACE, Fermata, Voice

_SHORTEST_BARS = 1.5
_USUAL_BARS = 4
_LONGEST_BARS = 6
_LOYALTY_SEMITONES = 3


class Phrases:
    def __init__(self, course: Course) -> None:
        self.melody = _melodies(course)
        self._bounds = _bounds(course, self.melody)

    def arch(self, position: float) -> float:
        """From -1 at the ends of a phrase to 1 a little past its middle. It averages about 0."""
        after = min(max(bisect_right(self._bounds, position + SAME_PLACE), 1), len(self._bounds) - 1)
        start, end = self._bounds[after - 1], self._bounds[after]
        progress = min(max((position - start) / (end - start), 0), 1)
        return (sin(pi * progress**1.2) - 0.6) / 0.6


def _melodies(course: Course) -> dict[Visit, Voice]:
    """In each bar, the highest voice that sings words, or else the highest. It passes on only to a clear winner."""
    by_visit: defaultdict[Visit, defaultdict[Voice, list[Played]]] = defaultdict(lambda: defaultdict(list))
    singers = {played.event.voice for played in course.played if played.event.lyric}
    for played in course.played:
        if any(not note.silent and note.program is not None for note in played.event.notes):
            by_visit[played.visit][played.event.voice].append(played)
    melody: dict[Visit, Voice] = {}
    leader = None
    for visit, voices in by_visit.items():
        claims = {
            voice: (voice in singers, _height(events) + _LOYALTY_SEMITONES * (voice == leader))
            for voice, events in voices.items()
        }
        leader = melody[visit] = max(claims, key=claims.__getitem__)
    return melody


def _height(events: list[Played]) -> float:
    return sum([max([note.key for note in played.event.notes]) for played in events]) / len(events)


def _bounds(course: Course, melody: dict[Visit, Voice]) -> list[float]:
    """Phrases end at double bars, jumps and fermatas; between those where the melody breathes, or after four bars."""
    firm = {visit.start for visit in course.visits if visit.opens or visit.returns_to is not None}
    firm |= {visit.end for visit in course.visits if visit.bar.closes_section}
    firm |= {position + (fermata.quarters or 0) for position, _, fermata in course.directions(Fermata)}
    breaths = {
        played.end
        for played in course.played
        if melody.get(played.visit) == played.event.voice and (played.event.is_rest or played.event.breath)
    }
    starts = [visit.start for visit in course.visits]
    bounds = [0.0]
    for position in sorted({*firm, *breaths, course.end}):
        bar = course.visits[bisect_right(starts, bounds[-1]) - 1].bar
        bar_quarters = max(bar.quarters + bar.missing, 2)
        while position - bounds[-1] > _LONGEST_BARS * bar_quarters:
            bounds.append(bounds[-1] + _USUAL_BARS * bar_quarters)
        shortest = SAME_PLACE if position in firm or position == course.end else _SHORTEST_BARS * bar_quarters
        if position - bounds[-1] >= shortest:
            bounds.append(position)
    return bounds if len(bounds) > 1 else [0, 1]
