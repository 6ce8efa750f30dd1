"""MusicXML's decimal numbers, read exactly."""

import re
from fractions import Fraction
from functools import lru_cache

Divisions = int | Fraction
"""Nearly always whole, and far quicker to add up as such."""

_DECIMAL = re.compile(r"\s*[-+]?(\d{1,15}(\.\d{0,30})?|\.\d{1,30})\s*")


@lru_cache(maxsize=4096)
def decimal(text: str | None) -> Fraction | None:
    return Fraction(text) if text and _DECIMAL.fullmatch(text) else None


@lru_cache(maxsize=4096)
def duration(text: str | None) -> Divisions:
    value = max(decimal(text) or 0, 0)
    return value.numerator if value.denominator == 1 else value


@lru_cache(maxsize=4096)
def whole(text: str | None, default: int = 0) -> int:
    value = decimal(text)
    return default if value is None else round(value)
