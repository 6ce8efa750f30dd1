"""Keeps live sound within full scale, with no delay."""

import math

import numpy as np

from .synth import SAMPLE_RATE, Audio

_KNEE = 0.8
_RECOVERY_SECONDS = 0.5


class Limiter:
    """Turns down over the block that is too loud, and rounds off the peaks that come before it has."""

    def __init__(self) -> None:
        self._gain = 1.0

    def limit(self, audio: Audio) -> Audio:
        before, peak = self._gain, float(np.abs(audio).max())
        recovered = 1 - (1 - before) * math.exp(-len(audio) / SAMPLE_RATE / _RECOVERY_SECONDS)
        self._gain = min(recovered, _KNEE / max(peak, _KNEE))
        if before == self._gain == 1:
            return audio
        audio = audio * np.linspace(before, self._gain, len(audio), dtype=np.float32)[:, None]
        within = np.clip(audio, -_KNEE, _KNEE)
        return np.asarray(within + (1 - _KNEE) * np.tanh((audio - within) / (1 - _KNEE)), np.float32)
