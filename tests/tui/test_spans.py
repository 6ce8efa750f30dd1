from hypothesis import given
from hypothesis import strategies as st

from ictus.tui.spans import Span, abridged, padded, width_of


@given(st.lists(st.text("a 歓♭", max_size=8), max_size=5), st.integers(0, 30))
def test_a_padded_line_has_exactly_its_width(texts, width):
    assert width_of(padded([Span(text) for text in texts], width)) == width


def test_abridged_names_can_still_be_told_apart():
    assert [abridged(name, 7) for name in ("Violin I", "Violin II", "Viola", "Contrabass")] == [
        "Violi.I",
        "Viol.II",
        "Viola",
        "Contra…",
    ]
