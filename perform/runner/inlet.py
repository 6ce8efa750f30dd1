"""An input that may end or vanish without harm to the performance."""

from collections.abc import Sequence
from contextlib import suppress

from ..ports.port import InputPort
from ..protocol import Condition


class Inlet:
    def __init__(self, spec: str, port: InputPort) -> None:
        self.spec = spec
        self.port = port
        self.connected = True

    @property
    def condition(self) -> Condition:
        return "ended" if self.port.ended else "open" if self.connected else "lost"

    def read(self, now_ms: float) -> Sequence[bytes]:
        try:
            return self.port.read(now_ms)
        except OSError:
            self.connected = False
            return ()

    def tend(self) -> None:
        """Notice a loss or a return."""
        try:
            self.connected = self.port.is_present() if self.connected else self.port.reopen()
        except OSError:
            self.connected = False

    def close(self) -> None:
        with suppress(OSError):
            self.port.close()
