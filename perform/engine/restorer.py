"""Brings the synths to the state that the score would have left them in, whenever the playhead lands somewhere."""

from typing import TYPE_CHECKING

from ...model import midi
from ...model.controllers import slot_of
from .chase import channels_at, system_messages_before
from .cursor import Batch
from .sound import Sound
from .thru import Thru

if TYPE_CHECKING:
    from ..modes.mode import Mode


class Restorer:
    """`landed_ms` is an instant whose own settings have been sent ahead, and are not to be sent again."""

    def __init__(self, sound: Sound, thru: Thru) -> None:
        self.landed_ms: int | None = None
        self._sound = sound
        self._thru = thru
        self._system_messages: list[tuple[int, bytes]] = []

    def bring_to(self, score_ms: float, before_ms: int, mode: "Mode", *, everything: bool = False) -> None:
        """Send what the rows before `before_ms` leave on the channels, under the player's own pedals and wheels."""
        wanted = channels_at(self._sound.layer, self._sound.mixer, score_ms, before_ms)
        self._thru.lay_over(wanted, mode)
        self._sound.bring_to(wanted, everything=everything)

    def leave(self, before_ms: int) -> None:
        """The music stops here."""
        self._system_messages = self._system_messages_before(before_ms)

    def enter(self, score_ms: float, before_ms: int, mode: "Mode") -> None:
        """The music starts here, after a reset. System messages are slow to act, so only new ones cause a resending."""
        messages = self._system_messages_before(before_ms)
        if not set(messages) <= set(self._system_messages):
            for port, message in messages:
                self._sound.send(port, message)
        self.bring_to(score_ms, before_ms, mode, everything=True)

    def cross(self, from_ms: int, to_ms: int, mode: "Mode") -> None:
        """The music goes straight on from another place: no reset, and nothing that the synths have already."""
        self._sound.lift_pedals([midi.SUSTAIN], sparing=self._thru.channels(mode))
        passed = set(self._system_messages_before(from_ms))
        for port, message in self._system_messages_before(to_ms + 1):
            if (port, message) not in passed:
                self._sound.send(port, message)
        self.bring_to(to_ms, to_ms + 1, mode)
        self.landed_ms = to_ms

    def refresh(self, port: int, before_ms: int) -> None:
        """Send all again to a device that has forgotten it."""
        self._sound.start_afresh(port)
        for output, message in self._system_messages_before(before_ms):
            if output == port:
                self._sound.send(port, message)
        self._sound.repeat_channels(port)

    def forget(self) -> None:
        """The outputs are other devices, of which nothing is known."""
        self._sound.channels.clear()
        self._system_messages = []

    def drop_restored(self, batch: Batch) -> None:
        times = self._sound.layer.rows.times
        batch.switches = [
            (row, message)
            for row, message in batch.switches
            if times[row] != self.landed_ms or (message[0] != midi.SYSEX and slot_of(message) is None)
        ]

    def _system_messages_before(self, before_ms: int) -> list[tuple[int, bytes]]:
        return system_messages_before(self._sound.layer, self._sound.mixer, before_ms)
