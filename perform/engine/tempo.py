"""A player's tempo, from the times of their hits."""

from collections import deque
from typing import NamedTuple

WINDOW = 3
"""Intervals averaged: enough to steady an uneven hand, and few enough to match a new tempo in five hits."""
SHORTEST_MS = 70
"""Grace notes and flams say nothing about the tempo; so short an interval is joined to the next."""
PAUSE_FACTOR = 1.5
PAUSE_MS = 1500
RUSH_FACTOR = 2.2
SLOWEST = 0.15
FASTEST = 40.0


class _Interval(NamedTuple):
    score_ms: float
    time_ms: float

    @property
    def rate(self) -> float:
        return self.score_ms / self.time_ms


class Tempo:
    """An interval far from the present tempo is a pause or a slip, unless the next one agrees with it."""

    def __init__(self) -> None:
        self._last: _Interval | None = None
        self._doubted: _Interval | None = None
        self._recent: deque[_Interval] = deque(maxlen=WINDOW)

    def forget(self) -> None:
        self.interrupt()
        self._recent.clear()

    def interrupt(self) -> None:
        """The time until the next hit will say nothing about the tempo."""
        self._last = self._doubted = None

    def tap(self, now_ms: float, travelled_ms: float, rate: float, speed: float) -> float:
        """The rate after a hit, given the score time covered so far, the rate until now, and the speed set."""
        last = self._last
        if last is not None and (travelled_ms - last.score_ms < SHORTEST_MS or now_ms <= last.time_ms):
            return rate
        self._last = _Interval(travelled_ms, now_ms)
        if last is None:
            return rate
        interval = _Interval(travelled_ms - last.score_ms, now_ms - last.time_ms)
        doubted, self._doubted = self._doubted, None
        if not SLOWEST <= interval.rate / speed <= FASTEST:
            return rate
        if _is_surprise(interval, rate):
            if doubted is None or _is_surprise(interval, doubted.rate):
                self._doubted = interval
                return rate
            self._recent.clear()
            self._recent.append(doubted)
        self._recent.append(interval)
        return sum([each.score_ms for each in self._recent]) / sum([each.time_ms for each in self._recent])


def _is_surprise(interval: _Interval, rate: float) -> bool:
    expected_ms = interval.score_ms / rate
    return not expected_ms / RUSH_FACTOR <= interval.time_ms <= min(expected_ms * PAUSE_FACTOR, expected_ms + PAUSE_MS)
