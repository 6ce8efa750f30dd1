from ictus.perform.link.protocol import Traffic
from ictus.perform.session.monitor import Lateness, Monitor


def sent(time_ms, late_ms):
    return Traffic(time_ms, "out", 0, b"\x90\x3c\x40", time_ms - late_ms)


def test_a_chord_is_one_sample_and_input_is_none():
    monitor = Monitor()
    monitor.add([*[sent(100, 8)] * 10, sent(200, 1), sent(300, 2), Traffic(400, "in", 0, b"\x90\x3c\x40")])
    assert (monitor.messages, monitor.lateness()) == (13, Lateness(2, 8, 8))


def test_the_worst_is_remembered_after_the_rest_is_forgotten():
    monitor = Monitor()
    monitor.add([sent(100, 50)])
    monitor.add([sent(200 + time_ms, 1) for time_ms in range(5000)])
    assert monitor.lateness() == Lateness(1, 1, 50)
    assert monitor.recent()[-1].time_ms == 5199
    assert len(monitor.recent()) <= 1000
