"""The ports that are in use."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import TypeVar

from ..engine.status import Output
from ..link.protocol import OpenPorts, PortState
from ..ports.kinds import open_input, open_output
from .clocks import NEVER
from .inlet import Inlet
from .outlet import Outlet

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

    def send(self, outputs: Sequence[Output] | Sequence[tuple[int, bytes]]) -> None:
        """Each of `outputs` begins with its port and its message."""
        if len(self.outlets) == 1:
            self.outlets[0].send([output[1] for output in outputs])
            return
        for number, outlet in enumerate(self.outlets):
            if messages := [output[1] for output in outputs if output[0] == number]:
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
            *(PortState("in", inlet.port.name, inlet.condition, inlet.port.remark) for inlet in self.inlets),
            *(
                PortState(
                    "out", outlet.port.name, "silent" if outlet.port.silent else outlet.condition, outlet.port.remark
                )
                for outlet in self.outlets
            ),
        )


def _filled(specs: Sequence[str], old: Sequence[_Slot], make: Callable[[str], _Slot], undo: ExitStack) -> list[_Slot]:
    slots: list[_Slot] = []
    for spec in specs:
        slot = next((kept for kept in old if spec in (kept.spec, kept.port.name) and kept not in slots), None)
        if slot is None:
            slot = make(spec)
            undo.callback(slot.close)
        slots.append(slot)
    return slots
