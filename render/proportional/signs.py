"""The SMuFL characters of this notation, and the room that they take at full size."""

from typing import NamedTuple

BRACE = "\ue000"
TREBLE, TREBLE_8, TREBLE_15 = "\ue050", "\ue053", "\ue054"
BASS, BASS_8, BASS_15 = "\ue062", "\ue064", "\ue063"
PERCUSSION = "\ue069"
BLACK, CROSS, DIAMOND = "\ue0a4", "\ue0a9", "\ue0d9"
FLAT, NATURAL, SHARP = "\ue260", "\ue261", "\ue262"
DYNAMICS = ("\ue52a", "\ue52b", "\ue520", "\ue52c", "\ue52d", "\ue522", "\ue52f", "\ue530")
"""From ppp to fff."""


class Extent(NamedTuple):
    """A width, and how far a sign reaches below and above the row that it stands on."""

    width: float
    below: float
    above: float


HEAD = Extent(1.26, 0.53, 0.53)
ACCIDENTALS = {FLAT: Extent(0.8, 0.7, 1.88), NATURAL: Extent(0.63, 1.41, 1.41), SHARP: Extent(0.79, 1.36, 1.42)}
