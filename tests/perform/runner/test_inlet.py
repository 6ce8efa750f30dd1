from ictus.model import midi
from ictus.perform.ports.port import InputPort
from ictus.perform.runner.inlet import Inlet


class Unplugged(InputPort):
    def read(self, now_ms):
        raise OSError


def test_an_unplugged_controller_lets_go_of_its_keys_and_pedal_once():
    inlet = Inlet("pad", Unplugged("pad"))
    for message in ("90 3c 40", "90 3e 40", "90 3c 00", "b0 40 7f", "b0 01 7f", "fa"):
        inlet.remember(bytes.fromhex(message))
    assert inlet.owed_releases() == []
    inlet.read(0)
    assert inlet.owed_releases() == [midi.note_off(0, 62), midi.control(0, midi.SUSTAIN, 0)]
    assert inlet.owed_releases() == []
