"""Where General MIDI's drums stand on a drum-set staff, and with which noteheads."""

from typing import NamedTuple


class DrumNote(NamedTuple):
    """`step` counts lines and spaces from middle C, as if in the treble clef. `head` is an MEI shape."""

    step: int
    head: str = ""


BOTTOM_LINE = 2

_FEET = (35, 36, 44)
_KIT = {
    35: DrumNote(2), 36: DrumNote(3), 37: DrumNote(7, "x"), 38: DrumNote(7), 39: DrumNote(6, "x"), 40: DrumNote(7),
    41: DrumNote(4), 42: DrumNote(11, "x"), 43: DrumNote(5), 44: DrumNote(1, "x"), 45: DrumNote(6),
    46: DrumNote(11, "diamond"), 47: DrumNote(8), 48: DrumNote(9), 49: DrumNote(12, "x"), 50: DrumNote(10),
    51: DrumNote(10, "x"), 52: DrumNote(14, "x"), 53: DrumNote(10, "diamond"), 54: DrumNote(6, "diamond"),
    55: DrumNote(13, "diamond"), 56: DrumNote(9, "diamond"), 57: DrumNote(13, "x"), 59: DrumNote(8, "x"),
}  # fmt: skip
_HAND_DRUMS = range(60, 67)
_LINES_AND_SPACES = 9


def is_played_by_foot(key: int) -> bool:
    return key in _FEET


def drum_note(key: int) -> DrumNote:
    """Instruments outside the kit have no agreed place, and are spread over the staff so that neighbours differ."""
    return _KIT.get(key) or DrumNote(BOTTOM_LINE + -key % _LINES_AND_SPACES, "" if key in _HAND_DRUMS else "diamond")
