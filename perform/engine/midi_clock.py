"""MIDI clock. Its pulses are points of the score, so they follow the playhead through every change of tempo."""

from math import ceil, inf

from .cursor import SLACK_MS, Cursor
from .sound import Sound

PULSES_PER_QUARTER = 24
PULSES_PER_SIXTEENTH = 6
MAX_SONG_POSITION = 16383
MAX_CATCH_UP = 48
"""Pulses that may be sent at once to keep a follower in place; a longer way is made by song position."""

_PULSE, _START, _CONTINUE, _STOP = b"\xf8", b"\xfa", b"\xfb", b"\xfc"
_SONG_POSITION = 0xF2


class MidiClock:
    def __init__(self, sound: Sound) -> None:
        self.ports: tuple[int, ...] = ()
        self._sound = sound
        self._pulse = 0
        self._pulse_ms = inf

    def start(self, score_ms: float) -> None:
        """Tell followers the place. A song position is a sixteenth, so pulses begin at the next of those."""
        self.stop()
        if not self.ports:
            return
        sixteenths = ceil(self._sound.layer.grid.quarters_at(score_ms) * 4 - 0.02)
        if sixteenths:
            position = min(sixteenths, MAX_SONG_POSITION)
            self._send(bytes((_SONG_POSITION, position & 0x7F, position >> 7)))
        self._send(_CONTINUE if sixteenths else _START)
        self._aim(sixteenths * PULSES_PER_SIXTEENTH)

    def stop(self) -> None:
        if self._pulse_ms < inf:
            self._send(_STOP)
            self._pulse_ms = inf

    def catch_up(self, score_ms: float) -> None:
        """The playhead has moved on to a time without a jump, or the layer has changed beneath it."""
        if self._pulse_ms == inf:
            return
        missed = self._sound.layer.grid.quarters_at(score_ms) * PULSES_PER_QUARTER - self._pulse
        if abs(missed) > MAX_CATCH_UP:
            self.start(score_ms)
            return
        self._aim(self._pulse)
        while self._pulse_ms < score_ms:
            self._tick()

    def due_ms(self, playhead: Cursor) -> float:
        return playhead.due_at(self._pulse_ms)

    def sound_due(self, playhead: Cursor) -> None:
        while self.due_ms(playhead) <= self._sound.now_ms + SLACK_MS:
            self._tick()

    def _tick(self) -> None:
        self._send(_PULSE)
        self._aim(self._pulse + 1)

    def _aim(self, pulse: int) -> None:
        self._pulse = pulse
        self._pulse_ms = self._sound.layer.grid.time_of(pulse / PULSES_PER_QUARTER)

    def _send(self, message: bytes) -> None:
        for port in self.ports:
            self._sound.send(port, message)
