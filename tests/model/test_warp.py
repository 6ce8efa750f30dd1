from hypothesis import given
from hypothesis import strategies as st

from ictus.model.warp import Warp

TIMES = st.integers(0, 100_000)


def test_it_runs_straight_between_pairs_and_on_at_the_average_rate():
    warp = Warp([(2000, 3000), (1000, 2000)])
    assert [warp(time_ms) for time_ms in (0, 500, 1000, 1500, 2000, 4000)] == [0, 1000, 2000, 2500, 3000, 6000]


def test_a_late_start_is_not_taken_for_a_slow_tempo():
    assert Warp([(0, 5000), (1000, 6000)])(3000) == 8000


def test_without_pairs_nothing_moves():
    assert Warp([])(1234) == 1234


@given(st.lists(st.tuples(TIMES, TIMES)), st.lists(TIMES))
def test_it_never_goes_back(pairs, times_ms):
    warped = list(map(Warp(pairs), sorted(times_ms)))
    assert warped == sorted(warped)
