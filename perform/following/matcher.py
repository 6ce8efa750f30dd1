"""Where the player is: a beam search over readings of the notes heard so far, with a fixed amount of work per note.

A reading's cost is roughly the negative logarithm of its likelihood. A note may belong to the reading's own onset,
begin a later one, be wrong, be extra, or be the first after a jump.
"""

from collections.abc import Iterator
from math import inf, log
from typing import NamedTuple

from .part import Onset, Part

BEAM = 10
BEAM_COST = 16.0
"""Readings that cost this much more than the best are given up."""
MAX_SKIPPED = 3
JUMP_CANDIDATES = 12

EXTRA = 4.5
OVERLONG_ORNAMENT = 1.0
LATE_KEY = 2.0
WRONG = 4.0
FAR_WRONG = 6.5
MISSED_KEY = 1.5
MISSED_ONSET = 3.5
JUMP = 12.0
JUMP_PER_ONSET = 0.01

NEIGHBOUR_KEYS = 2
CHORD_MS = 50
"""Keys within this time of one another come together at no cost."""
MAX_ROLL_COST = 6.0
TRILL_MS = 200
ORNAMENT_SHARE = 0.9
"""For this share of its interval, an ornament's keys are taken for the ornament, though the next onset has them."""
BLUR_MS = 40
"""Added to intervals before they are compared, since a short one is never played in proportion."""
EARLY = 3.0
MAX_EARLY_COST = 7.0
LATE = 1.5
MAX_LATE_COST = 2.0


class Reading(NamedTuple):
    """The player is at `onset`, which began at `began_ms`, and has struck its keys in `struck`.

    `owed` are the keys of the onset before that have not come. A reading is `timed` once a note has begun its onset.
    """

    cost: float
    onset: int
    began_ms: float
    struck: frozenset[int]
    owed: frozenset[int]
    timed: bool = True


class Turn(NamedTuple):
    """The route leads from one onset to another than the next, as at the end of a vamp."""

    from_onset: int
    to_onset: int


_NONE: frozenset[int] = frozenset()


class Matcher:
    """`readings` are in order of cost, the best at 0."""

    def __init__(self, part: Part, before: int) -> None:
        """The player is about to play the onset after `before`."""
        self.readings = [Reading(0, before, -inf, frozenset(range(128)), _NONE, timed=False)]
        self.turn: Turn | None = None
        self._part = part
        self._last_keys = (-1, -1)
        self._last_ms = -inf

    @property
    def best(self) -> Reading:
        return self.readings[0]

    def after(self, onset: int) -> int:
        return self.turn.to_onset if self.turn and self.turn.from_onset == onset else onset + 1

    def gap_ms(self, onset: int) -> float:
        """The score time from an onset to the one after it. Over a turn, it is taken to be as written."""
        part = self._part
        return part[onset + 1].time_ms - part[onset].time_ms if 0 <= onset < part.count - 1 else 0

    def hear(self, key: int, now_ms: float, rate: float, sure: int | None = None) -> Reading:
        """The best reading after one more note. With `sure`, the note is known to begin that onset."""
        found: dict[int, Reading] = {}
        for reading in self.readings:
            for each in (self._staying(reading, key, now_ms, rate), *self._going_on(reading, key, now_ms, rate)):
                if each.onset not in found or each.cost < found[each.onset].cost:
                    found[each.onset] = each
        least = min([each.cost for each in found.values()])
        if least >= min(EXTRA, MISSED_ONSET):
            for each in self._jumping(key, now_ms):
                if each.onset not in found or each.cost < found[each.onset].cost:
                    found[each.onset] = each
        if sure is not None:
            owed = self._part[self.best.onset].chord - self.best.struck
            found[sure] = Reading(least := least - 1e-6, sure, now_ms, frozenset((key,)), owed)
        kept = sorted(found.values(), key=lambda each: each.cost)[:BEAM]
        self.readings = [each._replace(cost=each.cost - least) for each in kept if each.cost - least < BEAM_COST]
        self._last_keys, self._last_ms = (self._last_keys[1], key), now_ms
        return self.best

    def _staying(self, reading: Reading, key: int, now_ms: float, rate: float) -> Reading:
        cost, index, began_ms, struck, owed, timed = reading
        if not timed:
            return reading._replace(cost=cost + EXTRA)
        onset, since_ms = self._part[index], now_ms - self._last_ms
        if key in onset.ornament or (since_ms < TRILL_MS and self._is_trilling(onset, struck, key)):
            cost += OVERLONG_ORNAMENT * ((now_ms - began_ms) * rate > ORNAMENT_SHARE * self.gap_ms(index))
        elif key in onset.keys and key not in struck:
            lag_ms = min(since_ms, now_ms - began_ms - onset.spread_ms)
            cost += min(max(log(max(lag_ms, 1) / CHORD_MS), 0) * 2, MAX_ROLL_COST)
        elif key in owed and now_ms - began_ms < TRILL_MS:
            cost, owed = cost + LATE_KEY - MISSED_KEY, owed - {key}
        else:
            cost += EXTRA
        return Reading(cost, index, began_ms, struck | {key}, owed)

    def _is_trilling(self, onset: Onset, struck: frozenset[int], key: int) -> bool:
        before, last = self._last_keys
        alternates = key == before and 0 < abs(key - last) <= NEIGHBOUR_KEYS
        return alternates and key in struck and (key in onset.keys or last in onset.keys)

    def _going_on(self, reading: Reading, key: int, now_ms: float, rate: float) -> Iterator[Reading]:
        part, index, gap_ms = self._part, reading.onset, 0.0
        owed = part[index].chord - reading.struck if reading.timed else _NONE
        cost = reading.cost + MISSED_KEY * min(len(owed), 2)
        for skipped in range(MAX_SKIPPED + 1):
            step_ms = self.gap_ms(index)
            gap_ms += step_ms
            if (index := self.after(index)) >= part.count:
                return
            onset = part[index]
            if key in onset.keys:
                fit = 0.0
            elif not skipped:
                fit = WRONG if any(abs(key - other) <= NEIGHBOUR_KEYS for other in onset.chord) else FAR_WRONG
            else:
                fit = inf
            if fit < inf:
                timing = _timing_cost(now_ms - reading.began_ms, gap_ms / rate) if reading.timed else 0
                yield Reading(cost + fit + timing, index, now_ms, frozenset((key,)), owed)
            # A grace note is often left out, or comes after the chord that it is written before.
            cost += (
                MISSED_KEY if self.gap_ms(index) < 2 * CHORD_MS else MISSED_ONSET + MISSED_KEY * (len(onset.chord) > 1)
            )
            owed = onset.chord

    def _jumping(self, key: int, now_ms: float) -> Iterator[Reading]:
        near = max(self.best.onset, 0)
        for index in self._part.with_key(key, near, JUMP_CANDIDATES):
            yield Reading(JUMP + JUMP_PER_ONSET * abs(index - near), index, now_ms, frozenset((key,)), _NONE)


def _timing_cost(interval_ms: float, expected_ms: float) -> float:
    """Players are often much later than expected, and seldom much earlier."""
    error = log((interval_ms + BLUR_MS) / (expected_ms + BLUR_MS))
    return min(LATE * error * error, MAX_LATE_COST) if error > 0 else min(EARLY * error * error, MAX_EARLY_COST)
