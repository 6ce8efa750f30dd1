"""How a length is drawn. The exact length goes to the interpreter as well, so drawing never changes the sound."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

_PLAIN = {"breve": Fraction(8), **{str(2**power): Fraction(4, 2**power) for power in range(8)}}
_VALUES = {quarters * (2 - Fraction(1, 2**dots)): (dur, dots) for dur, quarters in _PLAIN.items() for dots in range(3)}
_LARGEST_TUPLET = 15


class Value(NamedTuple):
    """MEI's `dur` and `dots`, played `num` in the time of `numbase`."""

    dur: str
    dots: int
    num: int = 1
    numbase: int = 1

    @property
    def flagged(self) -> bool:
        return self.dur != "breve" and int(self.dur) >= 8

    @property
    def attributes(self) -> dict[str, str]:
        return {"dur": self.dur} | ({"dots": str(self.dots)} if self.dots else {})


@cache
def value_of(quarters: Fraction) -> Value:
    """The note value of a length, in a tuplet if need be, or else the nearest."""
    odd = quarters.denominator // (quarters.denominator & -quarters.denominator)
    base = 1 << odd.bit_length() - 1
    if odd <= _LARGEST_TUPLET and quarters * odd / base in _VALUES:
        return Value(*_VALUES[quarters * odd / base], odd, base)
    nearest = min(
        (each for each in _VALUES if _VALUES[each][1] < 2), key=lambda each: max(each / quarters, quarters / each)
    )
    return Value(*_VALUES[nearest])


def values_filling(quarters: Fraction) -> list[Value]:
    """Plain values that add up to a gap, as nearly as they can."""
    values = []
    for dur, length in _PLAIN.items():
        count, quarters = divmod(quarters, length)
        values += [Value(dur, 0)] * min(count, 64)
    return values
