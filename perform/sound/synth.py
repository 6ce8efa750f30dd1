"""What the speakers and the WAV writer ask of a synth."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...model import midi
from ...model.controllers import Controllers
from .protocol import PORTS

SAMPLE_RATE = 48_000
FRAMES_PER_MS = SAMPLE_RATE // 1000
CHANNELS = PORTS * midi.CHANNELS

Audio = NDArray[np.float32]
"""A row of left and right for each frame. Full scale is 1, and a loud passage may exceed it."""

# General MIDI, Roland's GS and Yamaha's XG, without the device's number.
_SYSTEM_RESETS = tuple(map(bytes.fromhex, ("F07E0901", "F07E0903", "F041421240007F", "F0434C00007E")))


class Synth(ABC):
    """A General MIDI synth with several ports, whose channels are numbered on from one port to the next."""

    def __init__(self) -> None:
        self.controllers = [Controllers(channel % midi.CHANNELS) for channel in range(CHANNELS)]

    def send(self, port: int, message: bytes) -> None:
        first = port % PORTS * midi.CHANNELS
        if message[0] < midi.SYSEX:
            channel = first + (message[0] & 0x0F)
            self.controllers[channel].apply(message)
            self._play(channel, message)
        elif (message[:2] + message[3:]).startswith(_SYSTEM_RESETS):
            # Left to the synth itself, this would reset the other ports too.
            for reset in list(self._resets(first)):
                self.send(port, reset)

    @abstractmethod
    def render(self, frames: int) -> Audio:
        """The next stretch of sound."""

    @abstractmethod
    def close(self) -> None:
        """Free the instruments."""

    @abstractmethod
    def _play(self, channel: int, message: bytes) -> None:
        """Obey a channel message, which `controllers` already reflects."""

    def _resets(self, first: int) -> Iterator[bytes]:
        for state in self.controllers[first : first + midi.CHANNELS]:
            yield midi.control(state.channel, midi.ALL_SOUND_OFF, 0)
            yield from state.messages_to(Controllers(state.channel))
