"""MEI's attribute values. One that cannot be read counts as absent."""

import re
from fractions import Fraction
from functools import lru_cache

from ....formats.xml import Element
from ....model.limits import MAX_BARS

_NUMBER = re.compile(r"\s*([-+]?(?:\d{1,18}/[1-9]\d{0,17}|\d{1,18}(?:\.\d{0,20})?|\.\d{1,20}))\s*%?\s*")
_PASSES = re.compile(r"(\d{1,9})(?:\.?\s*[-–]\s*(\d{1,9}))?")
_MOST_DOTS = 8
_QUARTERS = {
    **{str(2**power): Fraction(4, 2**power) for power in range(12)},
    **dict.fromkeys(("breve", "brevis"), Fraction(8)),
    **dict.fromkeys(("long", "longa"), Fraction(16)),
    "maxima": Fraction(32),
    "semibrevis": Fraction(4),
    "minima": Fraction(2),
    "semiminima": Fraction(1),
    "fusa": Fraction(1, 2),
    "semifusa": Fraction(1, 4),
}


@lru_cache(maxsize=8192)
def number(text: str | None) -> Fraction | None:
    found = _NUMBER.fullmatch(text or "")
    return Fraction(found[1]) if found else None


@lru_cache(maxsize=8192)
def real(text: str | None) -> float | None:
    """A position or length that is not negative."""
    value = number(text)
    return None if value is None or value < 0 else float(value)


def positive(text: str | None) -> Fraction | None:
    value = number(text)
    return value if value and value > 0 else None


@lru_cache(maxsize=1024)
def integer(text: str | None) -> int | None:
    value = number(text)
    return None if value is None else round(value)


def midi_value(text: str | None) -> int | None:
    """0 to 127, given as such or as a percentage."""
    value = number(text)
    if text is None or value is None:
        return None
    return min(max(round(value * 127 / 100 if "%" in text else value), 0), 127)


@lru_cache(maxsize=1024)
def note_value(duration: str | None, dots: str | None = None) -> Fraction | None:
    """The quarter notes in a written value."""
    plain = _QUARTERS.get(duration or "")
    return plain and plain * (2 - Fraction(1, 2 ** min(max(integer(dots) or 0, 0), _MOST_DOTS)))


def pass_numbers(text: str) -> frozenset[int]:
    """Written as `1`, `1, 2`, `1.-3.` and the like."""
    return frozenset(
        number
        for first, last in _PASSES.findall(text)[:100]
        for number in (int(first), *range(int(first), min(int(last or first), MAX_BARS + 1) + 1))
        if number
    )


def tuplet_ratio(element: Element) -> Fraction:
    """What a tuplet does to lengths. Without `numbase`, it is the usual one: 3 in the time of 2, 2 in that of 3."""
    count, base = positive(element.get("num")), positive(element.get("numbase"))
    if count is None:
        return Fraction(1)
    # Some converters put the note value in `numbase`, but no tuplet more than doubles its notes.
    return base / count if base and base <= 2 * count else usual_ratio(max(round(count), 1))


def usual_ratio(count: int) -> Fraction:
    power = 1 << count.bit_length() - 1
    return Fraction(power, count) if power != count else Fraction(3, 2) if count == 2 else Fraction(3, 4)


def reference(element: Element, attribute: str) -> str:
    """The id that an attribute points at."""
    return element.get(attribute, "").strip().removeprefix("#")
