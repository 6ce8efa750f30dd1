"""FluidSynth, through the system's library. It only renders: the audio device is ours."""

import os
from contextlib import suppress
from ctypes import CDLL, c_char_p, c_double, c_int, c_void_p
from ctypes.util import find_library
from pathlib import Path

import numpy as np

from ...model import midi
from ...model.controllers import BEND_RANGE, value_of
from ...model.errors import IctusError
from .synth import CHANNELS, SAMPLE_RATE, Audio, Synth

_LIBRARY_NAMES = (
    "libfluidsynth.so.3",
    "libfluidsynth.so.2",
    "/opt/homebrew/lib/libfluidsynth.dylib",
    "/usr/local/lib/libfluidsynth.dylib",
)
_SIGNATURES = {
    "new_fluid_settings": (c_void_p,),
    "new_fluid_synth": (c_void_p, c_void_p),
    "delete_fluid_settings": (None, c_void_p),
    "delete_fluid_synth": (None, c_void_p),
    "fluid_set_log_function": (c_void_p, c_int, c_void_p, c_void_p),
    "fluid_settings_setint": (c_int, c_void_p, c_char_p, c_int),
    "fluid_settings_setnum": (c_int, c_void_p, c_char_p, c_double),
    "fluid_synth_sfload": (c_int, c_void_p, c_char_p, c_int),
    "fluid_synth_set_channel_type": (c_int, c_void_p, c_int, c_int),
    "fluid_synth_noteon": (c_int, c_void_p, c_int, c_int, c_int),
    "fluid_synth_noteoff": (c_int, c_void_p, c_int, c_int),
    "fluid_synth_key_pressure": (c_int, c_void_p, c_int, c_int, c_int),
    "fluid_synth_cc": (c_int, c_void_p, c_int, c_int, c_int),
    "fluid_synth_program_change": (c_int, c_void_p, c_int, c_int),
    "fluid_synth_channel_pressure": (c_int, c_void_p, c_int, c_int),
    "fluid_synth_pitch_bend": (c_int, c_void_p, c_int, c_int),
    "fluid_synth_pitch_wheel_sens": (c_int, c_void_p, c_int, c_int),
    "fluid_synth_write_float": (c_int, c_void_p, c_int, c_void_p, c_int, c_int, c_void_p, c_int, c_int),
}
_LOG_LEVELS = 5
_FAILED = -1
_DRUMS = 1
_GAIN = 0.8
# Omni, mono and poly would switch off every channel that follows the one that they are sent on.
_CHANNEL_MODES = range(124, 128)


def fluidsynth_library() -> CDLL | None:
    """None if it is not installed, or too old."""
    for name in _LIBRARY_NAMES:
        with suppress(OSError, AttributeError):
            return _declared(CDLL(name))
    for name in filter(None, map(find_library, ("fluidsynth", "libfluidsynth-3"))):
        with suppress(OSError, AttributeError):
            return _declared(CDLL(name))
    return None


def _declared(library: CDLL) -> CDLL:
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    for level in range(_LOG_LEVELS):
        library.fluid_set_log_function(level, None, None)
    return library


class FluidSynth(Synth):
    def __init__(self, library: CDLL, soundfont: Path) -> None:
        super().__init__()
        self._library = library
        self._settings = library.new_fluid_settings()
        library.fluid_settings_setnum(self._settings, b"synth.sample-rate", SAMPLE_RATE)
        library.fluid_settings_setnum(self._settings, b"synth.gain", _GAIN)
        library.fluid_settings_setint(self._settings, b"synth.midi-channels", CHANNELS)
        self._synth = library.new_fluid_synth(self._settings)
        if library.fluid_synth_sfload(self._synth, os.fsencode(soundfont), 1) == _FAILED:
            self.close()
            raise IctusError("FluidSynth cannot load this sound font", "Download it again, or use another.", soundfont)
        for channel in range(midi.DRUM_CHANNEL, CHANNELS, midi.CHANNELS):
            library.fluid_synth_set_channel_type(self._synth, channel, _DRUMS)
            library.fluid_synth_program_change(self._synth, channel, 0)

    def render(self, frames: int) -> Audio:
        audio = np.empty((frames, 2), np.float32)
        address = audio.ctypes.data
        self._library.fluid_synth_write_float(self._synth, frames, address, 0, 2, address, 1, 2)
        return audio

    def close(self) -> None:
        self._library.delete_fluid_synth(self._synth)
        self._library.delete_fluid_settings(self._settings)

    def _play(self, channel: int, message: bytes) -> None:
        library, synth = self._library, self._synth
        match message[0] & 0xF0:
            case midi.NOTE_OFF:
                library.fluid_synth_noteoff(synth, channel, message[1])
            case midi.NOTE_ON:
                library.fluid_synth_noteon(synth, channel, message[1], message[2])
            case midi.KEY_PRESSURE:
                library.fluid_synth_key_pressure(synth, channel, message[1], message[2])
            case midi.CONTROL:
                self._control(channel, message[1], message[2])
            case midi.PROGRAM:
                library.fluid_synth_program_change(synth, channel, message[1])
            case midi.CHANNEL_PRESSURE:
                library.fluid_synth_channel_pressure(synth, channel, message[1])
            case midi.BEND:
                library.fluid_synth_pitch_bend(synth, channel, value_of(message))

    def _control(self, channel: int, number: int, value: int) -> None:
        self._library.fluid_synth_cc(
            self._synth, channel, midi.ALL_NOTES_OFF if number in _CHANNEL_MODES else number, value
        )
        if number == midi.DATA_ENTRY and self.controllers[channel].selected == BEND_RANGE:
            # Moritz selects only half of this parameter, which FluidSynth would ignore.
            self._library.fluid_synth_pitch_wheel_sens(self._synth, channel, value)
