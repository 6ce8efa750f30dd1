"""An output that may stall or vanish without harm to the performance."""

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ...model import midi
from ..link.protocol import Condition
from ..ports.port import OutputPort

_MAX_BACKLOG_BYTES = 1 << 16
_STALL_SECONDS = 1.0
_DRAIN_SECONDS = 2.0
_QUIETING = (midi.SUSTAIN, midi.SOSTENUTO, midi.ALL_NOTES_OFF, midi.ALL_SOUND_OFF, midi.ALL_CONTROLLERS_OFF)


def silencing(notes: Iterable[tuple[int, int]]) -> list[bytes]:
    """A noteOff for each `(channel, key)`, since some synths ignore All Notes Off, and then the pedals and resets."""
    releases = [midi.note_off(channel, key) for channel, key in notes]
    return releases + [midi.control(channel, number, 0) for channel in range(midi.CHANNELS) for number in _QUIETING]


class Outlet:
    """Drops messages while its port is blocked or lost, and remembers which notes the device was left holding."""

    def __init__(self, spec: str, port: OutputPort) -> None:
        self.spec = spec
        self.port = port
        self.condition: Condition = "open"
        self._held: set[tuple[int, int]] = set()
        self._behind_since: float | None = None

    def send(self, messages: Sequence[bytes]) -> None:
        if self.condition == "open":
            self._write(messages)
            # After the write, to keep it off the way from a hit to its note.
            for message in messages:
                if midi.is_note_on(message):
                    self._held.add((message[0] & 0x0F, message[1]))
                elif midi.is_note_off(message) and self.condition == "open":
                    self._held.discard((message[0] & 0x0F, message[1]))

    def waiting_to_write(self) -> int | None:
        return self.port.fileno() if self.port.backlog_bytes and self.condition == "open" else None

    def tend(self) -> bool:
        """Notice a loss or a return. True if the port has just come back, silenced, and needs its controllers."""
        try:
            if self.condition == "lost":
                return self.port.reopen() and self._recover()
            if not self.port.is_present():
                self.condition = "lost"
            elif self.port.backlog_bytes:
                self._write(())
            else:
                self.port.send_held()
        except OSError:
            self.condition = "lost"
        return self.condition == "blocked" and not self.port.backlog_bytes and self._recover()

    def silence(self) -> None:
        self.send(silencing(sorted(self._held)))

    def close(self) -> None:
        """Give a slow device a last chance to hear its noteOffs."""
        give_up = time.monotonic() + _DRAIN_SECONDS
        self.tend()
        if self._held:
            self.silence()
        while self.port.backlog_bytes and self.condition != "lost" and time.monotonic() < give_up:
            time.sleep(0.005)
            self.tend()
        with suppress(OSError):
            self.port.close()

    def _recover(self) -> bool:
        self.condition = "open"
        self._behind_since = None
        self.silence()
        return True

    def _write(self, messages: Sequence[bytes]) -> None:
        try:
            self.port.send(messages)
        except OSError:
            self.condition = "lost"
            return
        if not self.port.backlog_bytes:
            self._behind_since = None
        elif self._behind_since is None:
            self._behind_since = time.monotonic()
        elif self.port.backlog_bytes > _MAX_BACKLOG_BYTES or time.monotonic() - self._behind_since > _STALL_SECONDS:
            self.condition = "blocked"
