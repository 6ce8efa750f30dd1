import string

from ictus.tui.panels.big_type import big_type


def test_every_letter_and_figure_looks_different():
    characters = string.ascii_uppercase + string.digits
    assert len({big_type(character, 1) for character in characters}) == len(characters)


def test_sizes():
    assert big_type("7", 1) == ("▀▀█", "  █", "  ▀")
    assert big_type("7", 2) == ("██████", *["    ██"] * 4)
    assert big_type("序", 1) is None
