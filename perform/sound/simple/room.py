"""A little reverberation: eight delays that feed one another."""

import numpy as np

from ..synth import SAMPLE_RATE, Audio

# Primes, and each longer than a block, so that a block never needs its own output.
_DELAY_FRAMES = np.array([[1009], [1249], [1493], [1747], [2027], [2311], [2633], [2953]])
_RING_FRAMES = 4096
_DECAY_SECONDS = 1.1
_WET = 0.035
_DAMPING = 0.35
_SILENT = 1e-7


class Room:
    def __init__(self) -> None:
        pair = np.array([[1, 1], [1, -1]])
        hadamard = np.kron(pair, np.kron(pair, pair))
        losses = 10 ** (-3 * _DELAY_FRAMES.T / SAMPLE_RATE / _DECAY_SECONDS)
        self._feedback = (hadamard / np.sqrt(len(hadamard)) * losses).astype(np.float32)
        self._into = hadamard[:, [3, 6]].astype(np.float32)
        self._out_of = (hadamard[:, [1, 2]] * _WET).astype(np.float32)
        self._lines = np.zeros((len(hadamard), _RING_FRAMES), np.float32)
        self._starts = np.arange(len(hadamard))[:, None] * _RING_FRAMES
        self._now = 0

    def reverberate(self, dry: Audio) -> Audio:
        times = np.arange(self._now - 1, self._now + len(dry))
        self._now = (self._now + len(dry)) % _RING_FRAMES
        delayed = self._lines.take(((times - _DELAY_FRAMES) & (_RING_FRAMES - 1)) + self._starts)
        echoes = delayed[:, 1:] * (1 - _DAMPING) + delayed[:, :-1] * _DAMPING
        fed = self._feedback @ echoes + self._into @ dry.T
        # A tail that fades for ever ends in denormal numbers, which are very slow.
        self._lines[:, times[1:] & (_RING_FRAMES - 1)] = fed if np.abs(fed).max() > _SILENT else 0
        wet: Audio = dry + echoes.T @ self._out_of
        return wet
