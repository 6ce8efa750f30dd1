"""Dynamic marks and hairpins that sum up a part's velocities."""

from collections.abc import Iterable
from statistics import median_low
from typing import NamedTuple

_VELOCITIES = (16, 32, 48, 64, 80, 96, 112, 127)
"""What ppp to fff stand for."""

_TOLERANCE = 11
_TOGETHER_MS = 60
_REACH_MS = 1200
_REACH = 4
_SUDDEN = 14
_LONGEST_STEP_MS = 2000
_LONGEST_SWELL_MS = 8000


class Dynamic(NamedTuple):
    """`level` counts from ppp. `swell_from_ms` is when the change began, if it was gradual."""

    onset_ms: int
    level: int
    swell_from_ms: int | None = None
    rising: bool = False


def dynamics_of(notes: Iterable[tuple[int, int]]) -> list[Dynamic]:
    """The marks for onsets and velocities in playing order. A mark stands until the playing has clearly left it."""
    times, peaks = _peaks(notes)
    loudness = [_typical(times, peaks, index) for index in range(len(times))]
    marks: list[Dynamic] = []
    since = 0
    for index, velocity in enumerate(loudness):
        if marks and abs(velocity - _VELOCITIES[marks[-1].level]) <= _TOLERANCE:
            continue
        level = min(range(len(_VELOCITIES)), key=lambda level: abs(_VELOCITIES[level] - velocity))
        if marks and level == marks[-1].level:
            continue
        rising = bool(marks) and level > marks[-1].level
        start = _swell_start(times, loudness, since, index, 1 if rising else -1)
        marks.append(Dynamic(times[index], level, times[start] if index - start >= 2 else None, rising))
        since = index
    return _joined(marks)


def _peaks(notes: Iterable[tuple[int, int]]) -> tuple[list[int], list[int]]:
    """A chord is as loud as its loudest note."""
    times: list[int] = []
    peaks: list[int] = []
    for onset_ms, velocity in notes:
        if times and onset_ms - times[-1] <= _TOGETHER_MS:
            peaks[-1] = max(peaks[-1], velocity)
        else:
            times.append(onset_ms)
            peaks.append(velocity)
    return times, peaks


def _typical(times: list[int], peaks: list[int], index: int) -> int:
    """The median of equally many chords on each side, which passes over an accent yet keeps a subito in place."""
    reach = min(_REACH, index, len(times) - 1 - index)
    while reach and times[index + reach] - times[index - reach] > 2 * _REACH_MS:
        reach -= 1
    return median_low(peaks[index - reach : index + reach + 1])


def _swell_start(times: list[int], loudness: list[int], earliest: int, index: int, direction: int) -> int:
    """Back from `index` for as long as the loudness moves in small steps, without a pause."""
    start = index
    for at in range(index - 1, earliest - 1, -1):
        step = (loudness[at + 1] - loudness[at]) * direction
        paused = times[at + 1] - times[at] > _LONGEST_STEP_MS or start - at > _REACH
        if paused or not 0 <= step < _SUDDEN or times[index] - times[at] > _LONGEST_SWELL_MS:
            break
        if step:
            start = at
    return start


def _joined(marks: list[Dynamic]) -> list[Dynamic]:
    """A swell through several levels is one hairpin."""
    joined: list[Dynamic] = []
    for mark in marks:
        last = joined[-1] if joined else None
        if (
            last
            and last.swell_from_ms is not None
            and (mark.swell_from_ms, mark.rising) == (last.onset_ms, last.rising)
        ):
            mark = mark._replace(swell_from_ms=joined.pop().swell_from_ms)
        joined.append(mark)
    return joined
