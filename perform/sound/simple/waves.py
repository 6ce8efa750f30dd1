"""Every waveform in one array, so that a single look-up serves all the oscillators."""

import numpy as np
from numpy.typing import NDArray

from ..synth import SAMPLE_RATE
from .timbres import DRUMS, TIMBRES, Drum, Tone

CYCLE = 1 << 13
"""Long enough that reading without interpolation leaves its noise some 65 dB down."""

HARMONIC_LIMITS = (1, 2, 4, 8, 16, 32)
"""A tone has a cycle for each of these, in a row, so that a high note can leave out what would alias."""

_DECAYS_KEPT = 8
_GAP_FRAMES = 1024


class Waves:
    """`tones` says where each tone's first cycle is, and `drums` where each drum is and how many frames it lasts."""

    def __init__(self) -> None:
        self.tones: dict[Tone, int] = {}
        self.drums: dict[str, tuple[int, int]] = {}
        parts: list[NDArray[np.float64]] = []
        for tone in (tone for tones in TIMBRES.values() for tone in tones):
            self.tones[tone] = sum(map(len, parts))
            parts += [_cycle(tone.harmonics[:limit]) / np.linalg.norm(tone.harmonics) for limit in HARMONIC_LIMITS]
        for name, drum in DRUMS.items():
            stroke = _stroke(drum)
            self.drums[name] = sum(map(len, parts)), len(stroke)
            # A drum is read to the end of the block in which it finishes.
            parts += [stroke, np.zeros(_GAP_FRAMES)]
        self.samples = np.concatenate(parts).astype(np.float32)


def _cycle(harmonics: tuple[float, ...]) -> NDArray[np.float64]:
    numbers = np.arange(1, len(harmonics) + 1)
    spectrum = np.zeros(CYCLE // 2 + 1, complex)
    # Harmonics that all start in phase would add up to a sharp edge, with a higher peak and a buzz in the bass.
    spectrum[numbers] = np.array(harmonics) * np.exp(1j * 0.7 * numbers**2)
    return np.fft.irfft(spectrum) * CYCLE / 2


def _stroke(drum: Drum) -> NDArray[np.float64]:
    seconds = np.arange(round(drum.decay_seconds * _DECAYS_KEPT * SAMPLE_RATE)) / SAMPLE_RATE
    frequency_hz = drum.pitch_hz + 70 * np.exp(-seconds / 0.025)
    skin = np.sin(2 * np.pi * np.cumsum(frequency_hz) / SAMPLE_RATE)
    octaves_off = np.log2((np.fft.rfftfreq(len(seconds), 1 / SAMPLE_RATE) + 1) / drum.noise_hz)
    white = np.fft.rfft(np.random.default_rng(0).standard_normal(len(seconds)))
    noise = np.fft.irfft(white * np.exp(-(octaves_off**2)), len(seconds))
    envelope = np.minimum(seconds / 0.0005, 1) * np.exp(-seconds / drum.decay_seconds)
    stroke: NDArray[np.float64] = (skin * (1 - drum.noise) + noise / (2 * noise.std()) * drum.noise) * envelope
    return stroke
