"""`file:PLAYED.mid`: a Standard MIDI File replayed as the controller, on the performance's own clock."""

from collections import deque
from collections.abc import Iterable
from pathlib import Path

from ...formats.smf import read_timed_messages
from .port import InputPort, PortOptions


class ReplayedInput(InputPort):
    def __init__(self, name: str, timed_messages: Iterable[tuple[float, bytes]]) -> None:
        super().__init__(name)
        self._waiting = deque(timed_messages)
        self._look_ahead()

    def read(self, now_ms: float) -> list[bytes]:
        messages = []
        while self._waiting and self._waiting[0][0] <= now_ms:
            messages.append(self._waiting.popleft()[1])
        self._look_ahead()
        return messages

    def _look_ahead(self) -> None:
        self.ended = not self._waiting
        self.due_ms = self._waiting[0][0] if self._waiting else None


def open_input(path: str, options: PortOptions) -> InputPort:
    warnings: list[str] = []
    port = ReplayedInput(f"file:{path}", read_timed_messages(Path(path).expanduser(), warnings.append))
    port.remark = f"{path}: {' '.join(warnings)}" if warnings else ""
    return port
