from hypothesis import given
from hypothesis import strategies as st

from ictus.tui.score.stand import Itinerary, arranged
from support.engine import Rig
from support.screen import song

LAYER = song().layers[0]
ITINERARY = Itinerary(LAYER, {f"v{note}": note // 8 for note in range(32)})


def test_a_repeat_leads_back_the_first_time_and_on_the_second():
    assert ITINERARY.ahead(Rig(LAYER, start="11:1").status, 2) == [2, 0]
    assert ITINERARY.ahead(Rig(LAYER, start="11:2").status, 3) == [2, 3]


def test_a_system_stays_while_its_last_note_waits_for_the_next_hit():
    rig = Rig(LAYER, mode="step", start="v7").pad(0).until(5000)
    assert ITINERARY.ahead(rig.status, 2) == [0, 1]


def test_a_loop_leads_back_to_its_start():
    assert ITINERARY.ahead(Rig(LAYER, start="6").do(0, "loop 3..8").status, 3) == [1, 0, 2]


def test_the_page_turns_by_halves():
    assert arranged([], [0, 1, 2], 3, 9) == [0, 1, 2]
    assert arranged([0, 1, 2], [1, 2, 3], 3, 9) == [0, 1, 2]
    assert arranged([0, 1, 2], [2, 3, 4], 3, 9) == [3, 4, 2]
    assert arranged([3, 4, 2], [4, 5, 6], 3, 9) == [6, 4, 5]


@given(st.integers(2, 5), st.lists(st.lists(st.integers(0, 7), min_size=1, max_size=5, unique=True), max_size=12))
def test_this_system_stays_put_and_the_next_is_in_view(places, steps):
    shown = []
    for ahead in steps:
        before, shown = shown, arranged(shown, ahead, places, 8)
        assert len(set(shown)) == len(shown) == places
        assert set(ahead[:2]) <= set(shown)
        if ahead[0] in before:
            assert shown.index(ahead[0]) == before.index(ahead[0])
