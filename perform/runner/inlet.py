"""An input that may end or vanish without harm to the performance."""

from collections.abc import Sequence
from contextlib import suppress

from ...model import midi
from ...model.controllers import PEDALS
from ..link.protocol import Condition
from ..ports.port import InputPort


class Inlet:
    def __init__(self, spec: str, port: InputPort) -> None:
        self.spec = spec
        self.port = port
        self.connected = True
        self._releases: dict[bytes, None] = {}

    @property
    def condition(self) -> Condition:
        return "ended" if self.port.ended else "open" if self.connected else "lost"

    def read(self, now_ms: float) -> Sequence[bytes]:
        try:
            return self.port.read(now_ms)
        except OSError:
            self.connected = False
            return ()

    def remember(self, message: bytes) -> None:
        """Keep track of the keys and pedals that are down."""
        kind, channel = message[0] & 0xF0, message[0] & 0x0F
        if kind in (midi.NOTE_ON, midi.NOTE_OFF):
            release, down = midi.note_off(channel, message[1]), midi.is_note_on(message)
        elif kind == midi.CONTROL and message[1] in PEDALS:
            release, down = midi.control(channel, message[1], 0), message[2] > 0
        else:
            return
        if down:
            self._releases[release] = None
        else:
            self._releases.pop(release, None)

    def owed_releases(self) -> list[bytes]:
        """What a controller that was unplugged with keys or pedals down can no longer send."""
        if self.condition != "lost":
            return []
        releases, self._releases = list(self._releases), {}
        return releases

    def tend(self) -> None:
        """Notice a loss or a return."""
        try:
            self.connected = self.port.is_present() if self.connected else self.port.reopen()
        except OSError:
            self.connected = False

    def close(self) -> None:
        with suppress(OSError):
            self.port.close()
