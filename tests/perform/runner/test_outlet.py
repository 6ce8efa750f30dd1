from ictus.model import midi
from ictus.perform.ports.port import OutputPort
from ictus.perform.runner.outlet import Outlet
from support.performances import left_on


class Device(OutputPort):
    def __init__(self):
        super().__init__("device")
        self.heard, self.backlog = [], []
        self.plugged = self.taking = True

    def send(self, messages):
        if not self.plugged:
            raise OSError
        self.backlog += messages
        if self.taking:
            self.heard += self.backlog
            self.backlog = []
        self.backlog_bytes = sum(map(len, self.backlog))

    def reopen(self):
        return self.plugged


def test_a_release_that_was_lost_with_the_cable_is_made_good():
    device = Device()
    outlet = Outlet("device", device)
    outlet.send([midi.note_on(2, 60, 80), midi.control(2, midi.SUSTAIN, 127)])
    device.plugged = False
    outlet.send([midi.note_off(2, 60), midi.control(2, midi.SUSTAIN, 0)])
    assert (outlet.tend(), outlet.condition) == (False, "lost")
    device.plugged = True
    assert (outlet.tend(), outlet.condition) == (True, "open")
    assert not left_on(device.heard)


def test_a_blocked_device_has_a_bounded_backlog_and_is_silent_afterwards():
    device = Device()
    outlet = Outlet("device", device)
    device.taking = False
    for count in range(50_000):
        outlet.send([midi.note_off(0, (count - 1) % 128), midi.note_on(0, count % 128, 80)])
    assert outlet.condition == "blocked"
    assert device.backlog_bytes < 70_000
    device.taking = True
    assert outlet.tend()
    assert not left_on(device.heard)
