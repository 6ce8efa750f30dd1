"""Checking what a composer gives. Each error shows the value and what is permitted."""

import re
from collections.abc import Iterable
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import NoReturn

from ..errors import IctusError
from ..pitch import SEMITONES
from ..text import one_line

_KEY_NAME = re.compile(r"([A-Ga-g])(#{0,2}|b{0,2}|[♯♭])(-1|[0-9])")
_KEYS = 'a whole number from 0 to 127, or a name from "C-1" to "G9" such as "F#4" or "Bb2"'


def refuse(what: str, value: object, permitted: str) -> NoReturn:
    # Python will not print a whole number of thousands of digits.
    shown = "so large" if isinstance(value, int) and value.bit_length() > 200 else f"{value!r:.60}"
    raise IctusError(f"{what} cannot be {shown}", f"Give {permitted}.")


def number(what: str, value: object, low: float, high: float) -> float:
    if not _within(value, low, high):
        refuse(what, value, f"a number from {low:,.10g} to {high:,.10g}")
    assert isinstance(value, Real)
    return float(value)


def whole(what: str, value: object, low: int, high: int) -> int:
    if not _within(value, low, high) or not number(what, value, low, high).is_integer():
        refuse(what, value, f"a whole number from {low} to {high}")
    return round(number(what, value, low, high))


def text(what: str, value: object, *, required: bool = False) -> str:
    if not isinstance(value, str) or (required and not value.strip()):
        refuse(what, value, "some text")
    return one_line(value)


def path(what: str, value: object) -> Path:
    if not isinstance(value, str | PathLike) or "\0" in str(value):
        refuse(what, value, "the path of a file")
    return Path(value)


def several(value: object) -> list[object]:
    """A lone value stands for a list of one."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str | bytes | bytearray) else [value]


def keys(value: object) -> tuple[int, ...]:
    """Numbers or names, alone, in a list or, for names, in one string."""
    found = tuple(map(_key, value.split() if isinstance(value, str) else several(value)))
    if not found or len(set(found)) < len(found):
        refuse("a chord's keys", value, "one or more keys, each of them once")
    return found


def _key(value: object) -> int:
    key = value
    if isinstance(value, str) and (match := _KEY_NAME.fullmatch(value)):
        letter, signs, octave = match.groups()
        key = 12 * (int(octave) + 1) + SEMITONES[letter.upper()] + sum(1 if sign in "#♯" else -1 for sign in signs)
    elif isinstance(value, str) and re.fullmatch("[0-9]{1,3}", value):
        key = int(value)
    if not _within(key, 0, 127) or not number("a key", key, 0, 127).is_integer():
        refuse("a key", value, _KEYS)
    return whole("a key", key, 0, 127)


def _within(value: object, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and value <= high and not value < low
