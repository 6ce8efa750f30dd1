"""The ports that are in use."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import TypeVar

from ...model import midi
from ...model.errors import IctusError
from ..engine.status import Output
from ..ports.kinds import BUILTIN, open_input, open_output, split
from ..protocol import OpenPorts, PortState, Rescue
from .clocks import NEVER
from .inlet import Inlet
from .outlet import Outlet, silencing

_RECONNECT_SECONDS = 1.0
_SWEEP_PAUSE_SECONDS = 0.01

_Slot = TypeVar("_Slot", Inlet, Outlet)


class Rack:
    def __init__(self) -> None:
        self.inlets: list[Inlet] = []
        self.outlets: list[Outlet] = []

    def open(self, request: OpenPorts) -> list[int]:
        """Change to these ports, keeping any that is open already. Gives the outputs that need their controllers."""
        options = request.options
        with ExitStack() as undo:
            # Outputs come first: a number means what `ictus ports` showed, before any virtual port of ours.
            outlets = _filled(
                request.outputs, self.outlets, lambda spec: Outlet(spec, open_output(spec, options)), undo
            )
            inlets = _filled(request.inputs, self.inlets, lambda spec: Inlet(spec, open_input(spec, options)), undo)
            undo.pop_all()
        before, self.outlets = self.outlets, outlets
        if before != outlets:
            for outlet in before:
                outlet.silence()
        old: list[Inlet | Outlet] = [*before, *self.inlets]
        for slot in old:
            if slot not in outlets and slot not in inlets:
                slot.close()
        self.inlets = inlets
        return list(range(len(outlets))) if before != outlets else []

    def send(self, outputs: Sequence[Output]) -> None:
        if len(self.outlets) == 1:
            self.outlets[0].send([output.message for output in outputs])
            return
        for number, outlet in enumerate(self.outlets):
            if messages := [output.message for output in outputs if output.port == number]:
                outlet.send(messages)

    def listening(self) -> dict[int, int]:
        """The index of the input behind each descriptor that can be waited on."""
        descriptors = ((inlet.port.fileno(), number) for number, inlet in enumerate(self.inlets) if inlet.connected)
        return {descriptor: number for descriptor, number in descriptors if descriptor is not None}

    def waiting_to_write(self) -> list[int]:
        return [descriptor for outlet in self.outlets if (descriptor := outlet.waiting_to_write()) is not None]

    def next_input_ms(self) -> float:
        return min([inlet.port.due_ms for inlet in self.inlets if inlet.port.due_ms is not None], default=NEVER)

    def inputs_have_ended(self) -> bool:
        return all(inlet.port.ended for inlet in self.inlets)

    def tend(self) -> list[int]:
        """Notice losses and returns. Gives the outputs that need their controllers."""
        for inlet in self.inlets:
            inlet.tend()
        return [number for number, outlet in enumerate(self.outlets) if outlet.tend()]

    def states(self) -> tuple[PortState, ...]:
        return (
            *(PortState("in", inlet.port.name, inlet.condition) for inlet in self.inlets),
            *(PortState("out", outlet.port.name, outlet.condition, outlet.port.remark) for outlet in self.outlets),
        )


def rescue(request: Rescue) -> None:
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


def _filled(specs: Sequence[str], old: Sequence[_Slot], make: Callable[[str], _Slot], undo: ExitStack) -> list[_Slot]:
    slots: list[_Slot] = []
    for spec in specs:
        slot = next((kept for kept in old if spec in (kept.spec, kept.port.name) and kept not in slots), None)
        if slot is None:
            slot = make(spec)
            undo.callback(slot.close)
        slots.append(slot)
    return slots
