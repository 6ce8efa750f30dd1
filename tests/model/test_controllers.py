from hypothesis import given
from hypothesis import strategies as st

from ictus.model import midi
from ictus.model.controllers import SELECTORS, Controllers, default_of


def cc(number, value):
    return midi.control(2, number, value)


def after(*messages):
    controllers = Controllers(2)
    for message in messages:
        controllers.apply(message)
    return controllers


def test_bank_comes_before_program_and_bend_range_before_bend():
    state = after(midi.bend(2, 9000), cc(7, 90), midi.program(2, 40), cc(0, 1), cc(101, 0), cc(6, 12))
    assert state.messages() == [
        cc(0, 1), midi.program(2, 40), cc(101, 0), cc(100, 0), cc(6, 12), cc(7, 90), midi.bend(2, 9000)
    ]  # fmt: skip


def test_each_parameter_is_selected_for_its_own_data():
    state = after(cc(101, 0), cc(100, 0), cc(6, 12), cc(99, 1), cc(98, 8), cc(6, 70))
    assert state.messages() == [
        cc(99, 1), cc(98, 8), cc(6, 70), cc(101, 0), cc(100, 0), cc(6, 12), cc(99, 1), cc(98, 8)
    ]  # fmt: skip


def test_data_entry_with_nothing_selected_sets_nothing():
    assert after(cc(6, 12), cc(101, 127), cc(100, 127), cc(6, 5)).messages() == []


def test_a_reset_keeps_volume_pan_and_program():
    state = after(midi.program(2, 5), cc(7, 50), cc(10, 0), cc(11, 30), cc(64, 127), midi.bend(2, 0), cc(121, 0))
    assert state.messages() == [midi.program(2, 5), cc(7, 50), cc(10, 0)]


def test_only_differences_are_sent_and_leftovers_return_to_their_defaults():
    now = after(cc(7, 50), cc(11, 30), cc(64, 127), cc(101, 0), cc(6, 12))
    assert now.messages_to(after(cc(7, 50), cc(1, 9))) == [
        cc(101, 0),
        cc(100, 0),
        cc(6, 2),
        cc(1, 9),
        cc(11, 127),
        cc(64, 0),
    ]


def test_a_new_bank_repeats_the_program():
    now, wanted = after(cc(0, 0), midi.program(2, 5)), after(cc(0, 8), midi.program(2, 5))
    assert now.messages_to(wanted) == [cc(0, 8), midi.program(2, 5)]


MESSAGES = st.lists(
    st.builds(cc, st.sampled_from([0, 1, 6, 7, 11, 38, 64, 100, 101, 121]), st.sampled_from([0, 1, 127]))
    | st.builds(midi.program, st.just(2), st.integers(0, 3))
    | st.builds(midi.bend, st.just(2), st.integers(0, 16383))
)


@given(MESSAGES, MESSAGES)
def test_the_messages_between_two_states_lead_from_one_to_the_other(first, second):
    now, wanted = after(*first), after(*second)
    for message in now.messages_to(wanted):
        now.apply(message)
    for slot in (now.values.keys() | wanted.values.keys()) - set(SELECTORS):
        assert now.values.get(slot, default_of(slot)) == wanted.values.get(slot, default_of(slot))
    for parameter, entries in wanted.parameters.items():
        assert entries.items() <= now.parameters[parameter].items()
