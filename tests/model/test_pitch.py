import pytest

from ictus.model.pitch import LETTERS, SEMITONES, alteration_in_key, alteration_of, letter_of


def test_each_step_on_the_line_is_a_perfect_fifth():
    for spelling in range(-15, 20):
        assert (SEMITONES[letter_of(spelling)] + alteration_of(spelling)) % 12 == 7 * spelling % 12
        assert LETTERS.index(letter_of(spelling)) == 4 * spelling % 7


@pytest.mark.parametrize(
    ("fifths", "altered"),
    [(0, {}), (2, {"F": 1, "C": 1}), (-3, {"B": -1, "E": -1, "A": -1}), (8, dict.fromkeys(LETTERS, 1) | {"F": 2})],
)
def test_key_signatures(fifths, altered):
    assert {letter: alteration_in_key(letter, fifths) for letter in LETTERS} == dict.fromkeys(LETTERS, 0) | altered
