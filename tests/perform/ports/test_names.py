import pytest

from ictus.model.errors import IctusError
from ictus.perform.ports.names import ListedPort, choose, find_again

NAMES = ["Midi Through:Port-0 14:0", "nanoPAD2:MIDI 1 20:0", "Synth 128:0", "Synth Two 129:0"]
PORTS = [ListedPort("in", at + 1, name, "alsa", at) for at, name in enumerate(NAMES)]


@pytest.mark.parametrize(("wanted", "number"), [("pad", 2), ("THROUGH", 1), ("1", 1), ("synth", 3), ("129:0", 4)])
def test_a_port_is_chosen_by_number_whole_name_or_part(wanted, number):
    assert choose(wanted, "in", PORTS).number == number


def test_several_matches_are_listed():
    with pytest.raises(IctusError, match="several") as refusal:
        choose("syn", "in", PORTS)
    assert [name in str(refusal.value) for name in NAMES] == [False, False, True, True]


@pytest.mark.parametrize("wanted", ["organ", "9"])
def test_no_match_lists_every_port(wanted):
    with pytest.raises(IctusError, match="no MIDI input matches") as refusal:
        choose(wanted, "in", PORTS)
    assert all(name in str(refusal.value) for name in NAMES)


def test_a_replugged_device_is_found_at_its_new_address():
    assert find_again("Pad 20:0", ["Synth 128:0", "Pad 24:0"], others={"Synth 128:0"}) == 1


def test_a_twin_is_not_taken_for_an_unplugged_device():
    assert find_again("Pad 20:0", ["Pad 24:0"], others={"Pad 24:0"}) is None
