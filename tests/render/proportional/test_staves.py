import pytest

from ictus.render.proportional.signs import BASS, FLAT, SHARP, TREBLE, TREBLE_15
from ictus.render.proportional.staves import pitched


@pytest.mark.parametrize(
    ("keys", "clefs"),
    [
        (range(60, 84), [TREBLE]),
        (range(36, 60), [BASS]),
        (range(36, 84), [TREBLE, BASS]),
        (range(96, 108), [TREBLE_15]),
        (range(55, 108), [TREBLE_15, TREBLE]),
    ],
)
def test_the_clefs_suit_the_range(keys, clefs):
    assert [staff.clef for staff in pitched(keys)[0]] == clefs


def test_a_keyboard_has_both_clefs_with_middle_c_on_the_upper_staff():
    assert [place[:2] for place in pitched([59, 60], keyboard=True)[1]] == [(1, 9), (0, -2)]


@pytest.mark.parametrize(
    ("scale", "accidentals"),
    [
        ([64, 66, 68, 69, 71, 73, 75], [SHARP] * 4),
        ([68, 70, 72, 73, 75, 77, 79], [FLAT] * 4),
        ([67, 69, 70, 72, 74, 75, 78, 79, 74], [FLAT, FLAT, SHARP]),
    ],
    ids=["E major", "A flat major", "G minor"],
)
def test_black_keys_are_spelt_as_their_scale_has_them(scale, accidentals):
    assert [place.accidental for place in pitched(scale)[1] if place.accidental] == accidentals
