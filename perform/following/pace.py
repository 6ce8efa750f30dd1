"""A player's tempo as a factor of the layer's, and how steadily they keep it."""

from math import exp, inf, log

from ..engine.tempo import FASTEST, SLOWEST

SHORTEST_MS = 120
"""A shorter interval is joined to the next: a grace note says nothing about the tempo."""
MEMORY_MS = 600
"""The score time over which an interval's weight falls to 1/e."""
SURPRISE = 1.35
"""An interval further than this factor from the tempo counts only up to it, unless the one before was as far out."""
PAUSE = 2.5
UNSTEADY = 0.15
STEADINESS_MEMORY = 12
PATIENCE = 6
"""How many of the player's usual errors to wait for an onset before taking it for missed."""
MIN_PATIENCE_MS = 70


class Pace:
    """Unsteadiness is the usual error of a forecast, as a share of its interval."""

    def __init__(self) -> None:
        self.factor = 1.0
        self._unsteadiness = UNSTEADY
        self._weight = 0.0
        self._surprise = 0.0
        self._last: tuple[float, float] | None = None

    def interrupt(self) -> None:
        """The time until the next onset will say nothing about the tempo."""
        self._last, self._surprise = None, 0.0

    def patience_ms(self, interval_ms: float) -> float:
        """How late an onset may be, at the end of an interval that is foreseen to be so long."""
        return max(PATIENCE * self._unsteadiness * (interval_ms + SHORTEST_MS), MIN_PATIENCE_MS)

    def hear(self, now_ms: float, score_ms: float, speed: float) -> None:
        """The player has begun an onset. `speed` is the speed that is set, of which `factor` is a factor in turn."""
        last_ms, last_score_ms = self._last or (inf, inf)
        interval_ms, gap_ms = now_ms - last_ms, score_ms - last_score_ms
        if 0 <= gap_ms < SHORTEST_MS:
            return
        self._last = now_ms, score_ms
        if interval_ms <= 0 or gap_ms < 0 or not SLOWEST <= gap_ms / interval_ms / speed <= FASTEST:
            return
        error = log(gap_ms / interval_ms / speed / self.factor)
        self._unsteadiness += (min(abs(error), 2 * UNSTEADY) - self._unsteadiness) / STEADINESS_MEMORY
        surprise = error if abs(error) > log(SURPRISE) else 0.0
        if surprise * self._surprise > 0:
            error, self._weight = min(error, self._surprise, key=abs), self._weight / 4
        elif surprise and self._weight:
            error = 0.0 if abs(error) > log(PAUSE) else log(SURPRISE) * error / abs(error)
        self._surprise = surprise
        self._weight = self._weight * exp(-gap_ms / MEMORY_MS) + gap_ms
        self.factor *= exp(error * gap_ms / self._weight)
