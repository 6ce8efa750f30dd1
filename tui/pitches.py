"""Names for keys, spelled to suit the key signature."""

from functools import cache

from ..model.midi import key_name
from ..model.pitch import alteration_of, letter_of

_SIGNS = {-1: "♭", 0: "", 1: "♯"}


@cache
def spelled(key: int, key_fifths: int | None) -> str:
    """The spelling among the twelve fifths from the key's minor third up, which hold its scale and leading notes."""
    if key_fifths is None:
        return key_name(key)
    lowest = min(max(key_fifths - 3, -8), 1)
    fifths = lowest + (key * 7 - lowest) % 12
    sharps = alteration_of(fifths)
    return f"{letter_of(fifths)}{_SIGNS[sharps]}{(key - sharps) // 12 - 1}"
