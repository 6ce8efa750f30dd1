from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from ictus.model.envelope import Envelope, Vertex


def values(status, number, *vertices):
    envelope = Envelope(status, number, tuple(Vertex(*vertex) for vertex in vertices))
    return [(offset, message[-1]) for offset, message in envelope.samples()]


def test_one_vertex_sets_its_value_once():
    assert values(0xB0, 10, (30, 900)) == [(0, 30)]


def test_a_plateau_is_held_before_the_ramp_that_follows_it():
    assert values(0xB0, 11, (40, 500), (40, 20), (44, 1)) == [(0, 40), (505, 41), (510, 42), (515, 43), (520, 44)]


def test_nothing_is_sent_after_the_last_vertex():
    assert values(0xB0, 11, (0, 10), (2, 5000))[-1] == (10, 2)


def test_a_last_vertex_of_no_length_is_aimed_at_but_not_sent():
    assert values(0xD0, None, (0, 1000), (4, 0)) == [(0, 0), (250, 1), (500, 2), (750, 3)]


def test_pitch_bend_moves_in_fourteen_bits():
    samples = Envelope(0xE1, None, (Vertex(8190, 20), Vertex(8194, 1))).samples()
    assert [list(message) for _, message in samples] == [
        [0xE1, 126, 63],
        [0xE1, 127, 63],
        [0xE1, 0, 64],
        [0xE1, 1, 64],
        [0xE1, 2, 64],
    ]


@given(st.lists(st.tuples(st.integers(0, 127), st.integers(1, 300)), min_size=1, max_size=5))
def test_samples_move_on_in_time_and_never_repeat_a_value(vertices):
    samples = values(0xA0, 60, *vertices)
    assert all(early[0] < late[0] and early[1] != late[1] for early, late in pairwise(samples))
    assert samples[-1][1] == vertices[-1][0]
