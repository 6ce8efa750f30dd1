from ictus.model import midi
from ictus.perform.ports.pacing import SysexPacer

NOTE = midi.note_on(0, 60, 80)


def dump(number, size=1000):
    return bytes([0xF0, number, *[0] * (size - 3), 0xF7])


def test_short_sysex_keeps_its_place_among_the_notes():
    messages = [dump(1, 6), NOTE, dump(2, 400), NOTE]
    assert SysexPacer().admit(messages, 0) == messages


def test_a_bulk_dump_goes_at_the_speed_of_a_cable_and_holds_up_no_note():
    pacer, dumps = SysexPacer(), [dump(number) for number in range(10)]
    sent = pacer.admit([*dumps, NOTE], 0)
    assert sent == [*dumps[:3], NOTE]
    for now_ms in range(200, 2600, 200):
        sent += pacer.admit([], now_ms)
        # The cable carries 3,125 bytes a second, and the driver keeps 4,096.
        assert sum(map(len, sent)) - now_ms * 3.125 <= 4096
    assert [message for message in sent if message != NOTE] == dumps


def test_a_message_larger_than_the_buffer_goes_alone():
    pacer = SysexPacer()
    assert pacer.admit([dump(1, 5000), dump(2, 5000)], 0) == [dump(1, 5000)]
    assert pacer.admit([], 1500) == []
    assert pacer.admit([], 1700) == [dump(2, 5000)]
