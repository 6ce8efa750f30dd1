"""Letters and accidentals. A spelling is a place on the line of fifths: C is 0, G is 1, F is -1 and F sharp is 6."""

LETTERS = "CDEFGAB"
SEMITONES = dict(zip(LETTERS, (0, 2, 4, 5, 7, 9, 11), strict=True))
"""How far each natural lies above C."""
SHARPS = "FCGDAEB"
"""The letters in the order in which key signatures sharpen them."""


def letter_of(spelling: int) -> str:
    return SHARPS[(spelling + 1) % 7]


def alteration_of(spelling: int) -> int:
    """Sharps, or below 0 flats."""
    return (spelling + 1) // 7


def alteration_in_key(letter: str, key_fifths: int) -> int:
    return (key_fifths + 6 - SHARPS.index(letter)) // 7
