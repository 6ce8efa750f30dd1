"""How promptly this machine wakes the engine."""

from .clocks import NEVER, RealClock

_DEADLINES = 100
_SPACING_MS = 20.0


def measure_lateness(readers: list[int]) -> list[float]:
    """How late, in ms, each deadline of a steady two seconds was met. Windows cannot wait on no `readers` at all."""
    clock = RealClock()
    late_ms = []
    for count in range(1, _DEADLINES + 1):
        deadline_ms = count * _SPACING_MS
        clock.approach(deadline_ms, True, readers, (), NEVER)
        clock.reach(deadline_ms)
        late_ms.append(clock.now_ms() - deadline_ms)
    return late_ms
