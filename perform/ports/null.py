"""`null`: an output that discards."""

from collections.abc import Sequence

from .port import OutputPort, PortOptions


class NullOutput(OutputPort):
    def send(self, messages: Sequence[bytes]) -> None:
        """Nothing listens."""


def open_output(_: str, options: PortOptions) -> OutputPort:
    return NullOutput("null")
