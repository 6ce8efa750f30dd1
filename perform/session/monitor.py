"""What a screen shows of the traffic: the latest messages, and how late they were."""

import threading
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from ..link.protocol import Traffic

_RECENT_MESSAGES = 500
_RECENT_SENDS = 1000


class Lateness(NamedTuple):
    """From when messages were due until they were handed to their port. `worst_ms` is over the whole performance."""

    median_ms: float = 0.0
    p99_ms: float = 0.0
    worst_ms: float = 0.0


def percentile(ordered: Sequence[float], share: float) -> float:
    """The value that `share` of some sorted values do not exceed."""
    return ordered[min(int(len(ordered) * share), len(ordered) - 1)] if ordered else 0.0


class Monitor:
    """Safe to read from any thread. Its memory is bounded."""

    def __init__(self) -> None:
        self.messages = 0
        self._lock = threading.Lock()
        self._recent: deque[Traffic] = deque(maxlen=_RECENT_MESSAGES)
        self._late_ms: deque[float] = deque(maxlen=_RECENT_SENDS)
        self._worst_ms = 0.0

    def add(self, traffic: Sequence[Traffic]) -> None:
        # Messages that went together count once, so that a reset of sixteen channels is not sixteen samples.
        sends = {row.time_ms: max(row.time_ms - row.due_ms, 0) for row in reversed(traffic) if row.due_ms is not None}
        with self._lock:
            self.messages += len(traffic)
            self._recent.extend(traffic)
            self._late_ms.extend(sends.values())
            self._worst_ms = max(self._worst_ms, max(sends.values(), default=0))

    def recent(self) -> tuple[Traffic, ...]:
        """The last few hundred messages, oldest first. `messages` counts all that there have been."""
        with self._lock:
            return tuple(self._recent)

    def lateness(self) -> Lateness:
        with self._lock:
            ordered = sorted(self._late_ms)
            return Lateness(percentile(ordered, 0.5), percentile(ordered, 0.99), self._worst_ms)
