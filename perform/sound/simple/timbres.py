"""The instruments, as data. The exported web page plays from the same table."""

from typing import NamedTuple


class Tone(NamedTuple):
    """One oscillator of a note: a fixed spectrum that swells, falls towards `sustain`, and dies away when released.

    `decay_seconds` is a time constant at middle C, and halves with every two octaves up. `ratio` multiplies the
    note's frequency. The level follows velocity to the power `touch`, so a tone with more of it brightens loud notes.
    """

    harmonics: tuple[float, ...]
    level: float
    attack_seconds: float
    decay_seconds: float
    sustain: float
    release_seconds: float
    ratio: float = 1.0
    touch: float = 1.6


def _falling(slope: float, count: int = 24, first: int = 1, step: int = 1) -> tuple[float, ...]:
    numbers = range(first, count + 1, step)
    return tuple(round((first / number) ** slope, 4) if number in numbers else 0 for number in range(1, count + 1))


TIMBRES = {
    "piano": (
        Tone((1, 0.42, 0.16, 0.09, 0.04, 0.02), 1, 0.003, 1.5, 0, 0.07),
        Tone(_falling(1.5, 16, first=2), 0.5, 0.002, 0.4, 0, 0.05, 1.0006, 2.8),
    ),
    "mallet": (
        Tone((1, 0.04), 1.1, 0.002, 0.9, 0, 0.2),
        Tone((1, 0, 0.1), 0.35, 0.002, 0.15, 0, 0.1, 4, 2.5),
    ),
    "organ": (
        Tone((1, 0.55, 0.25, 0.3), 0.55, 0.012, 1, 1, 0.035),
        Tone((0, 0, 0, 0.5, 0, 0.7, 0, 0.6, 0, 0, 0, 0.2), 0.12, 0.008, 0.1, 0.7, 0.03, 1.0008),
    ),
    "plucked": (
        Tone((1, 0.5, 0.22, 0.08), 1, 0.003, 0.8, 0, 0.06),
        Tone(_falling(1.1, 20, first=2), 0.5, 0.002, 0.16, 0, 0.04, 1.0004, 2.4),
    ),
    "strings": (
        Tone(_falling(1.45), 0.6, 0.035, 0.5, 0.9, 0.09),
        Tone(_falling(1.2, first=2), 0.17, 0.07, 1, 1, 0.09, 1.0025, 2.2),
    ),
    "voice": (
        Tone((1, 0.45, 0.28, 0.1, 0.03, 0.02, 0.03, 0.02), 0.65, 0.04, 1, 1, 0.09),
        Tone((0, 1, 0.6, 0.3), 0.1, 0.09, 1, 1, 0.1, 1.003),
    ),
    "brass": (
        Tone((1, 0.6, 0.3, 0.12), 0.55, 0.018, 0.2, 0.9, 0.045),
        Tone(_falling(1.4, 16, first=3), 0.35, 0.045, 0.25, 0.65, 0.035, 1, 3),
    ),
    "reed": (
        Tone(_falling(1.2, 13, step=2), 0.6, 0.018, 0.3, 0.9, 0.04),
        Tone((0, 1, 0, 0.6, 0, 0.2), 0.17, 0.03, 1, 1, 0.035, 1, 2.2),
    ),
    "flute": (
        Tone((1, 0.16, 0.06), 0.7, 0.025, 1, 1, 0.05),
        Tone((0, 1, 0.5, 0.2), 0.18, 0.012, 0.08, 0.35, 0.04, 1, 2.4),
    ),
}

_FAMILIES = (
    *("piano", "mallet", "organ", "plucked", "plucked", "strings", "strings", "brass"),
    *("reed", "flute", "reed", "voice", "voice", "plucked", "mallet", "mallet"),
)
_EXCEPTIONS = {
    **dict.fromkeys((6, 7, 45, 46, 47), "plucked"),  # harpsichord, clavinet, pizzicato, harp, timpani
    **dict.fromkeys((52, 53, 54), "voice"),
    **dict.fromkeys((109, 111), "reed"),  # bagpipe, shanai
    108: "mallet",  # kalimba
    110: "strings",  # fiddle
}
PROGRAMS = tuple(_EXCEPTIONS.get(program, _FAMILIES[program // 8]) for program in range(128))
"""The timbre of each General MIDI program."""


class Drum(NamedTuple):
    """A sine that drops to `pitch_hz`, and noise around `noise_hz`, of which `noise` is the share."""

    level: float
    decay_seconds: float
    pitch_hz: float
    noise: float
    noise_hz: float


DRUMS = {
    "kick": Drum(2.0, 0.09, 52, 0.06, 900),
    "snare": Drum(1.4, 0.06, 185, 0.65, 3200),
    "low tom": Drum(1.5, 0.13, 90, 0.1, 700),
    "middle tom": Drum(1.4, 0.11, 130, 0.1, 900),
    "high tom": Drum(1.3, 0.09, 190, 0.1, 1200),
    "closed hat": Drum(0.5, 0.025, 400, 1, 9000),
    "open hat": Drum(0.45, 0.16, 400, 1, 8500),
    "cymbal": Drum(0.55, 0.4, 400, 1, 6500),
    "high block": Drum(1.2, 0.02, 1250, 0.12, 2500),
    "low block": Drum(1.2, 0.025, 820, 0.12, 1800),
    "bell": Drum(0.4, 0.22, 2900, 0.08, 8000),
}
_DRUM_KEYS = {
    "kick": (35, 36),
    "snare": (38, 39, 40),
    "low tom": (41, 43, 87),
    "middle tom": (45, 47, 64, 66, 86),
    "high tom": (48, 50, 60, 61, 62, 63, 65),
    "closed hat": (42, 44, 54, 69, 70, 73, 82),
    "open hat": (46, 51, 58, 59, 74),
    "cymbal": (49, 52, 55, 57),
    "high block": (37, 67, 75, 76, 85),
    "bell": (34, 53, 71, 72, 80, 81, 83, 84),
}
KIT = tuple(next((name for name, keys in _DRUM_KEYS.items() if key in keys), "low block") for key in range(128))
"""The drum on each key of channel 10."""
