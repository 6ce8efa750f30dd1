"""Requests that have nothing to do with a performance. Each is put to a process that was started just for it."""

import time
from collections.abc import Sequence
from contextlib import suppress

from ...model import midi
from ...model.errors import IctusError
from ..link.protocol import Answer, ListPorts, MeasureJitter, Rescue
from ..ports.kinds import BUILTIN, open_output, split
from .clocks import NEVER, RealClock
from .outlet import Outlet, silencing
from .priority import raise_priority

_RECONNECT_SECONDS = 1.0
_SWEEP_PAUSE_SECONDS = 0.01
_DEADLINES = 150
_SPACING_MS = 20.0


def run_errand(request: ListPorts | MeasureJitter | Rescue, readers: Sequence[int]) -> Answer:
    """`readers` are something to wait on, since Windows cannot wait on nothing."""
    match request:
        case ListPorts(api):
            from ..ports.back_ends import listed_ports

            return Answer(listed=listed_ports("in", api) + listed_ports("out", api))
        case MeasureJitter():
            return Answer(late_ms=_measure_lateness(readers), real_time=raise_priority())
        case Rescue():
            _rescue(request)
            return Answer()


def _measure_lateness(readers: Sequence[int]) -> list[float]:
    """How late, in ms, each deadline of a steady three seconds was met."""
    clock = RealClock()
    late_ms = []
    for count in range(1, _DEADLINES + 1):
        deadline_ms = count * _SPACING_MS
        clock.approach(deadline_ms, True, readers, (), NEVER)
        clock.reach(deadline_ms)
        late_ms.append(clock.now_ms() - deadline_ms)
    return late_ms


def _rescue(request: Rescue) -> None:
    """The resets go first, since most synths obey them at once. A noteOff for every key follows, for the rest."""
    outlets = []
    for spec in request.outputs:
        # The built-in sound has gone with the engine.
        if spec != BUILTIN:
            with suppress(IctusError):
                outlets.append(Outlet(spec, open_output(spec, request.options)))
    batches = [silencing(())] + [
        [midi.note_off(channel, key) for key in range(128)] for channel in range(midi.CHANNELS)
    ]
    for outlet in outlets:
        outlet.send(batches[0])
    if any(split(spec)[0] == "virtual:" for spec in request.outputs):
        # A virtual port died with the engine, and a patch bay needs a moment to connect its successor.
        time.sleep(_RECONNECT_SECONDS)
    for batch in (*batches[1:], batches[0]):
        time.sleep(_SWEEP_PAUSE_SECONDS)
        for outlet in outlets:
            outlet.send(batch)
    for outlet in outlets:
        outlet.close()
