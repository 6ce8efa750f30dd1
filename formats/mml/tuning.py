"""Tunings: how far each key sounds from equal temperament at A = 440 Hz."""

import math
import re
from dataclasses import dataclass, field, replace

from .markup import Place, Text
from .notes import Note, read_atoms
from .song import Pitch

_JUST_RATIOS = (1, 16 / 15, 9 / 8, 6 / 5, 5 / 4, 4 / 3, 45 / 32, 3 / 2, 8 / 5, 5 / 3, 16 / 9, 15 / 8)
_PYTHAGOREAN_RATIOS = (
    1, 256 / 243, 9 / 8, 32 / 27, 81 / 64, 4 / 3, 729 / 512, 3 / 2, 128 / 81, 27 / 16, 16 / 9, 243 / 128,
)  # fmt: skip
_TEMPERAMENTS = {"equal": (), "just": _JUST_RATIOS, "pythagorean": _PYTHAGOREAN_RATIOS}
_ENTRY = re.compile(r"(\d?[A-G][\dsf#b]{0,3})[\s:=]+(\d{1,5}(?:\.\d{1,9})?)(?:\s*Hz)?[\s,;]*")
_SPELLINGS = tuple(zip("CCDEEFFGAABB", (0, 1, 0, -1, 0, 0, 1, 0, -1, 0, -1, 0), strict=True))
_REMEDY = "Give notes with frequencies (4A:440), twelve steps in cents from C, or just, pythagorean or equal."


@dataclass(frozen=True)
class Tuning:
    """All in cents: a shift of every key, one for each pitch class from C, and overrides for single keys."""

    shift: float = 0
    classes: tuple[float, ...] = (0,) * 12
    keys: dict[int, float] = field(default_factory=dict)

    def cents(self, key: int) -> float:
        return self.keys.get(key, self.shift + self.classes[key % 12])


def is_temperament(text: str) -> bool:
    return (text.lower().split() or [""])[0] in _TEMPERAMENTS


def retuned(tuning: Tuning, text: str, place: Place) -> Tuning:
    text = re.sub(r"(?m)(?:^|\s)(?:#|!|//).*$", "", text).strip()
    if is_temperament(text):
        steps = [1200 * math.log2(ratio) for ratio in _TEMPERAMENTS[text.lower().split()[0]]]
        return _with_steps(tuning, steps or [100 * index for index in range(12)])
    if re.fullmatch(r"(?:\d{1,4}(?:\.\d{1,9})?(?:[\s,]+|$)){12,13}", text.replace("'", "")):
        return _with_steps(tuning, [float(word) for word in re.findall(r"[\d.]+", text.replace("'", ""))][:12])
    if not text or _ENTRY.sub("", text):
        raise place.error(f'"{_ENTRY.sub("", text):.30}" is not a tuning', _REMEDY)
    keys = dict(_entry(name, float(hertz), place) for name, hertz in _ENTRY.findall(text))
    if len(keys) == 1:
        ((key, cents),) = keys.items()
        return replace(tuning, shift=cents - tuning.classes[key % 12])
    by_class = {key % 12: cents for key, cents in keys.items()}
    return Tuning(0, tuple(by_class.get(index, tuning.cents(60 + index)) for index in range(12)), keys)


def pitch_at(hertz: float) -> Pitch:
    exact = _exact_key(hertz)
    key = round(exact)
    return Pitch(*_SPELLINGS[key % 12], key // 12 - 1, 100 * (exact - key))


def _with_steps(tuning: Tuning, steps: list[float]) -> Tuning:
    return Tuning(tuning.shift, tuple(cents - 100 * index for index, cents in enumerate(steps)))


def _entry(name: str, hertz: float, place: Place) -> tuple[int, float]:
    note = next(read_atoms(Text(name, place)))
    if not isinstance(note, Note) or not hertz:
        raise place.error(f"{name} cannot be tuned to {hertz:g} Hz", _REMEDY)
    key = Pitch(note.step, note.alter or 0, 4 if note.octave is None else note.octave).key
    return key, 100 * (_exact_key(hertz) - key)


def _exact_key(hertz: float) -> float:
    return 69 + 12 * math.log2(hertz / 440)
