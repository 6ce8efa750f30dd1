"""The two clocks. The loop waits until a deadline is near, prepares its messages, and only then reaches it."""

import math
import sys
from collections.abc import Sequence
from select import select
from time import perf_counter
from typing import Protocol

NEVER = math.inf

_PREPARE_MS = 0.3
_MAX_SPIN_MS = 4.0
_SPIN_SHARE = 0.07
_MAX_CREDIT_MS = 40.0
_MIN_SPIN_MS = 2.0 if sys.platform == "win32" else 0.0


class Clock(Protocol):
    waits: bool
    """Whether time passes by itself. If not, nothing is ever late, and the loop may wait for a slow reader."""

    def now_ms(self) -> float: ...

    def approach(
        self, deadline_ms: float, exact: bool, readers: Sequence[int], writers: Sequence[int], patience_ms: float
    ) -> Sequence[int] | None:
        """None once the deadline is near. Otherwise the readers that are ready, if any, within `patience_ms`."""

    def reach(self, deadline_ms: float) -> None:
        """Return exactly at a deadline that is near."""


class RealClock:
    """Sleeps, then spins through the last stretch before an exact deadline, since a sleeper wakes late.

    Spinning is paid for from a fixed share of the time that passes, so dense music spins less for each note.
    """

    waits = True

    def __init__(self, time_ms: float = 0.0) -> None:
        self._origin = perf_counter() - time_ms / 1000
        self._credit_ms = _MAX_CREDIT_MS
        self._credited_ms = time_ms

    def now_ms(self) -> float:
        return (perf_counter() - self._origin) * 1000

    def approach(
        self, deadline_ms: float, exact: bool, readers: Sequence[int], writers: Sequence[int], patience_ms: float
    ) -> Sequence[int] | None:
        now_ms = self.now_ms()
        sleep_ms = deadline_ms - now_ms - (self._spin_ms(now_ms) if exact else 0)
        ready, writable, _ = select(readers, writers, (), max(min(sleep_ms, patience_ms), 0) / 1000)
        if ready or writable or sleep_ms > patience_ms:
            return ready
        if exact:
            woke_ms = self.now_ms()
            while not ready and self.now_ms() < deadline_ms - _PREPARE_MS:
                ready = select(readers, (), (), 0)[0]
            self._credit_ms -= max((self.now_ms() if ready else deadline_ms) - woke_ms, 0)
        return ready or None

    def reach(self, deadline_ms: float) -> None:
        deadline = self._origin + deadline_ms / 1000
        while perf_counter() < deadline:
            pass

    def _spin_ms(self, now_ms: float) -> float:
        self._credit_ms = min(self._credit_ms + (now_ms - self._credited_ms) * _SPIN_SHARE, _MAX_CREDIT_MS)
        self._credited_ms = now_ms
        return max(_MAX_SPIN_MS * self._credit_ms / _MAX_CREDIT_MS, _MIN_SPIN_MS)


class VirtualClock:
    """Jumps from one deadline to the next."""

    waits = False

    def __init__(self, time_ms: float = 0.0) -> None:
        self._now_ms = time_ms

    def now_ms(self) -> float:
        return self._now_ms

    def approach(
        self, deadline_ms: float, exact: bool, readers: Sequence[int], writers: Sequence[int], patience_ms: float
    ) -> Sequence[int] | None:
        held_up = deadline_ms == NEVER or bool(writers)
        ready = select(readers, writers, (), max(patience_ms, 0) / 1000 if held_up else 0)[0]
        return ready if ready or held_up else None

    def reach(self, deadline_ms: float) -> None:
        self._now_ms = max(self._now_ms, deadline_ms)


CLOCKS: dict[str, type[RealClock | VirtualClock]] = {"real": RealClock, "virtual": VirtualClock}
