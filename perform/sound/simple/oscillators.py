"""All that is sounding, as rows of one array, so that a block costs a few numpy calls however many notes it has."""

import math

import numpy as np

from ..synth import CHANNELS, SAMPLE_RATE, Audio
from .timbres import DRUMS, Tone
from .waves import CYCLE, HARMONIC_LIMITS, Waves

BLOCK_FRAMES = 256
MAX_OSCILLATORS = 128
"""A note takes two and a drum one. Beyond this the faintest fade out, in spare rows."""

_SPARE_ROWS = 64
_FRACTION_BITS = 20
_HIGHEST_HZ = 20_000
_INAUDIBLE = 2e-4
_CUT_SECONDS = 0.004
_GLIDE_SECONDS = 0.004
_VIBRATO_HZ = 5.5
_MIDDLE_C_HZ = 261.63
_CUT_RATE = 1 / _CUT_SECONDS

_ROW = np.dtype(
    [(name, np.int64) for name in ("channel", "key", "wave", "phase", "mask")]
    + [(name, np.float64) for name in ("hz", "level", "attack", "decay", "sustain", "release", "lifetime")]
    # `fade` falls from 1 at `fade_rate`, which is 0 while the note is held. `gains` are those last used.
    + [(name, np.float64) for name in ("age", "fade", "fade_rate", "loudness")]
    + [("pan", np.float64, 2), ("gains", np.float32, 2)]
)


class Oscillators:
    """Each channel has its `gains` (left and right), `bend` and `vibrato` (both in semitones), to be set at will."""

    def __init__(self) -> None:
        self.gains = np.zeros((CHANNELS, 2))
        self.bend = np.zeros(CHANNELS)
        self.vibrato = np.zeros(CHANNELS)
        self._waves = Waves()
        self._store = np.zeros(MAX_OSCILLATORS + _SPARE_ROWS, _ROW)
        self._rows = self._store[:0]
        self._frames = np.arange(BLOCK_FRAMES)
        self._indices = np.empty(len(self._store) * BLOCK_FRAMES, np.int64)
        self._seconds = 0.0

    def __len__(self) -> int:
        return len(self._rows)

    def start_tone(self, channel: int, key: int, tone: Tone, level: float) -> None:
        hz = 440 * 2 ** ((key - 69) / 12)
        if hz * tone.ratio < _HIGHEST_HZ:
            decay = tone.decay_seconds * math.sqrt(_MIDDLE_C_HZ / hz)
            envelope = (tone.attack_seconds, decay, tone.sustain, tone.release_seconds, math.inf)
            self._add(channel, key, self._waves.tones[tone], CYCLE - 1, hz * tone.ratio, level * tone.level, envelope)

    def start_drum(self, channel: int, key: int, name: str, level: float) -> None:
        wave, frames = self._waves.drums[name]
        envelope = (0, DRUMS[name].decay_seconds, 1, math.inf, frames / SAMPLE_RATE)
        self._add(channel, key, wave, -1, 0, level * DRUMS[name].level, envelope)

    def release(self, channel: int, key: int) -> None:
        rows = self._rows
        chosen = (rows["key"] == key) & (rows["channel"] == channel) & (rows["fade_rate"] == 0)
        rows["fade_rate"][chosen] = 1 / rows["release"][chosen]

    def cut(self, channel: int) -> None:
        """Silence a channel as fast as can be done without a click."""
        self._rows["fade_rate"][self._rows["channel"] == channel] = _CUT_RATE

    def render(self, frames: int) -> Audio:
        """At most `BLOCK_FRAMES`. Every change of gain is spread over the block."""
        rows, seconds = self._rows, frames / SAMPLE_RATE
        if not len(rows):
            return np.zeros((frames, 2), np.float32)
        self._seconds += seconds
        samples = self._samples(frames)
        before = rows["gains"].copy()
        self._advance_envelopes(seconds)
        ramp = (self._frames[:frames, None] / frames).astype(np.float32)
        audio: Audio = samples.T @ before + samples.T @ (rows["gains"] - before) * ramp
        alive = (rows["loudness"] > _INAUDIBLE) & (rows["age"] < rows["lifetime"])
        if not alive.all():
            kept = rows[alive]
            self._rows = self._store[: len(kept)]
            self._rows[:] = kept
        return audio

    def _samples(self, frames: int) -> Audio:
        rows = self._rows
        semitones = self.bend + self.vibrato * math.sin(2 * math.pi * _VIBRATO_HZ * self._seconds)
        is_drum = rows["hz"] == 0
        hz = np.clip(rows["hz"] * np.exp2(semitones[rows["channel"]] / 12), 1, _HIGHEST_HZ)
        steps = (np.where(is_drum, 1, hz * (CYCLE / SAMPLE_RATE)) * (1 << _FRACTION_BITS)).astype(np.int64)
        cycles = np.minimum(np.log2(_HIGHEST_HZ / hz).astype(np.int64), len(HARMONIC_LIMITS) - 1) * ~is_drum
        indices = self._indices[: len(rows) * frames].reshape(len(rows), frames)
        np.multiply(steps[:, None], self._frames[:frames], out=indices)
        indices += rows["phase"][:, None]
        indices >>= _FRACTION_BITS
        indices &= rows["mask"][:, None]
        indices += (rows["wave"] + cycles * CYCLE)[:, None]
        rows["phase"] += steps * frames
        return self._waves.samples.take(indices)

    def _advance_envelopes(self, seconds: float) -> None:
        rows = self._rows
        rows["age"] += seconds
        rows["fade"] *= np.exp(rows["fade_rate"] * -seconds)
        age, sustain, pan = rows["age"], rows["sustain"], rows["pan"]
        rows["loudness"] = rows["level"] * rows["fade"] * (sustain + (1 - sustain) * np.exp(-age / rows["decay"]))
        pan += (self.gains[rows["channel"]] - pan) * -math.expm1(-seconds / _GLIDE_SECONDS)
        rows["gains"] = pan * (rows["loudness"] * age / np.maximum(age, rows["attack"]))[:, None]

    def _add(
        self, channel: int, key: int, wave: int, mask: int, hz: float, level: float, envelope: tuple[float, ...]
    ) -> None:
        pan = self.gains[channel]
        # A drum's attack is in its samples.
        gains = pan * (0 if hz else level)
        row = self._free_row()
        self._store[row] = (channel, key, wave, 0, mask, hz, level, *envelope, 0, 1, 0, level, pan, gains)

    def _free_row(self) -> int:
        rows = self._rows
        if len(rows) >= MAX_OSCILLATORS:
            staying = np.flatnonzero(rows["fade_rate"] < _CUT_RATE)
            if len(staying) >= MAX_OSCILLATORS:
                rows["fade_rate"][staying[rows["loudness"][staying].argmin()]] = _CUT_RATE
        if len(rows) == len(self._store):
            return int(np.where(rows["fade_rate"] < _CUT_RATE, np.inf, rows["gains"].sum(axis=1)).argmin())
        self._rows = self._store[: len(rows) + 1]
        return len(rows)
