import pytest

from ictus.tui.pitches import spelled


@pytest.mark.parametrize(
    ("key", "fifths", "name"),
    [
        (70, -1, "B♭4"),
        (70, 5, "A♯4"),
        (68, 0, "G♯4"),
        (68, -3, "A♭4"),
        (59, -6, "C♭4"),
        (60, 7, "B♯3"),
        (61, -1, "C♯4"),
    ],
)
def test_spelling_suits_the_key(key, fifths, name):
    assert spelled(key, fifths) == name


def test_every_key_signature_spells_every_key_at_its_own_pitch():
    for fifths in range(-12, 13):
        for key in range(24, 128):
            name = spelled(key, fifths)
            sharps = name.count("♯") - name.count("♭")
            assert "C D EF G A B".index(name[0]) + sharps + 12 * (int(name[-1]) + 1) == key
