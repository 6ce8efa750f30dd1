import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.model import midi
from ictus.perform.ports.byte_stream import MAX_SYSEX_BYTES, StreamParser


@pytest.mark.parametrize(
    ("stream", "messages"),
    [
        pytest.param("90 3c 40 3e 40 3c 00", ["90 3c 40", "90 3e 40", "90 3c 00"], id="running status"),
        pytest.param("c0 05 06", ["c0 05", "c0 06"], id="running status with one data byte"),
        pytest.param("90 f8 3c fe 40 f8 3e 40", ["90 3c 40", "90 3e 40"], id="clock and sensing inside a message"),
        pytest.param("90 3c fa 40", ["fa", "90 3c 40"], id="start inside a message"),
        pytest.param("f0 7e f8 09 f7", ["f0 7e 09 f7"], id="clock inside sysex"),
        pytest.param("90 3c 40 f0 01 f7 3e 40", ["90 3c 40", "f0 01 f7"], id="sysex ends running status"),
        pytest.param("90 3c 40 f3 01 3e 40", ["90 3c 40", "f3 01"], id="system common ends running status"),
        pytest.param("f0 01 02 90 3c 40", ["90 3c 40"], id="sysex cut off"),
        pytest.param("3c 40 f7 90 3c 80 3c 00", ["80 3c 00"], id="joined in the middle"),
    ],
)
def test_a_stream_is_read_as_the_standard_says(stream, messages):
    assert [message.hex(" ") for message in StreamParser().feed(bytes.fromhex(stream))] == messages


@given(st.binary(max_size=200), st.integers(0, 200))
def test_any_bytes_give_whole_messages_wherever_they_are_cut(data, cut):
    parser = StreamParser()
    messages = parser.feed(data[:cut]) + parser.feed(data[cut:])
    assert messages == StreamParser().feed(data)
    assert all(midi.fault_in(message) is None and mido.Message.from_bytes(message) for message in messages)


def test_endless_sysex_is_dropped():
    stream = b"\xf0" + bytes(MAX_SYSEX_BYTES + 10) + b"\xf7\x90\x3c\x40"
    assert StreamParser().feed(stream) == [b"\x90\x3c\x40"]
