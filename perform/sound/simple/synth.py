"""From MIDI messages to oscillators: keys, pedals and controllers."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ....model import midi
from ....model.controllers import BEND, BEND_RANGE, PROGRAM, default_of
from ..synth import CHANNELS, Audio, Synth
from .oscillators import BLOCK_FRAMES, Oscillators
from .room import Room
from .timbres import KIT, PROGRAMS, TIMBRES

_GAIN = 0.3
_DRUM_TOUCH = 1.6
_SOFT_PEDAL_SHARE = 0.8
_VIBRATO_SEMITONES = 0.5


@dataclass(slots=True)
class _Keyboard:
    """The keys that are `down`, that are not yet damped, and that the sostenuto pedal has `caught` if it is down."""

    down: set[int] = field(default_factory=set)
    undamped: set[int] = field(default_factory=set)
    caught: set[int] | None = None


class SimpleSynth(Synth):
    def __init__(self) -> None:
        super().__init__()
        self.oscillators = Oscillators()
        self._room = Room()
        self._keyboards: defaultdict[int, _Keyboard] = defaultdict(_Keyboard)
        for channel in range(CHANNELS):
            self._follow_controllers(channel)

    def render(self, frames: int) -> Audio:
        sizes = (min(BLOCK_FRAMES, frames - start) for start in range(0, frames, BLOCK_FRAMES))
        return np.concatenate([self._room.reverberate(self.oscillators.render(size)) for size in sizes])

    def close(self) -> None:
        """It holds nothing but arrays."""

    def _play(self, channel: int, message: bytes) -> None:
        keyboard = self._keyboards[channel]
        if midi.is_note_on(message):
            self._strike(channel, message[1], message[2] / 127)
            return
        if midi.is_note_off(message):
            keyboard.down.discard(message[1])
        elif message[0] & 0xF0 == midi.CONTROL and message[1] == midi.ALL_SOUND_OFF:
            del self._keyboards[channel]
            self.oscillators.cut(channel)
        elif message[0] & 0xF0 == midi.CONTROL and message[1] >= midi.ALL_NOTES_OFF:
            keyboard.down.clear()
        else:
            self._follow_controllers(channel)
        self._damp(channel, keyboard)

    def _strike(self, channel: int, key: int, force: float) -> None:
        if channel % midi.CHANNELS == midi.DRUM_CHANNEL:
            self.oscillators.start_drum(channel, key, KIT[key], force**_DRUM_TOUCH)
            return
        keyboard = self._keyboards[channel]
        if key in keyboard.undamped:
            self.oscillators.release(channel, key)
        keyboard.down.add(key)
        keyboard.undamped.add(key)
        if self._value(channel, midi.SOFT) >= midi.PEDAL_DOWN:
            force *= _SOFT_PEDAL_SHARE
        for tone in TIMBRES[PROGRAMS[self._value(channel, PROGRAM)]]:
            self.oscillators.start_tone(channel, key, tone, force**tone.touch)

    def _damp(self, channel: int, keyboard: _Keyboard) -> None:
        if self._value(channel, midi.SOSTENUTO) < midi.PEDAL_DOWN:
            keyboard.caught = None
        elif keyboard.caught is None:
            keyboard.caught = set(keyboard.down)
        if self._value(channel, midi.SUSTAIN) < midi.PEDAL_DOWN:
            for key in keyboard.undamped - keyboard.down - (keyboard.caught or set()):
                keyboard.undamped.remove(key)
                self.oscillators.release(channel, key)

    def _follow_controllers(self, channel: int) -> None:
        """Volume, expression and pan have the curves that General MIDI recommends."""
        gain = _GAIN * (self._value(channel, midi.VOLUME) * self._value(channel, midi.EXPRESSION) / 127**2) ** 2
        angle = max(self._value(channel, midi.PAN) - 1, 0) / 126 * math.pi / 2
        self.oscillators.gains[channel] = gain * math.cos(angle), gain * math.sin(angle)
        entries = self.controllers[channel].parameters.get(BEND_RANGE, {})
        range_semitones = entries.get(midi.DATA_ENTRY, 2) + entries.get(midi.DATA_ENTRY_FINE, 0) / 100
        self.oscillators.bend[channel] = (self._value(channel, BEND) / midi.BEND_CENTRE - 1) * range_semitones
        self.oscillators.vibrato[channel] = self._value(channel, midi.MODULATION) / 127 * _VIBRATO_SEMITONES

    def _value(self, channel: int, slot: int) -> int:
        return self.controllers[channel].values.get(slot, default_of(slot))
