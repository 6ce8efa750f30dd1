import pytest

from ictus.tui.panels.midi_monitor import in_words


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("90 3c 50", "on C4 80"),
        ("93 3c 00", "off C4"),
        ("b0 40 7f", "cc 64 127"),
        ("c0 00", "program 1"),
        ("e0 00 40", "bend +0"),
        ("e0 00 00", "bend -8192"),
        ("f0 7e 7f 09 01 f7", "sysex, 6 bytes"),
        ("fa", "start"),
        ("90 3c", "90 3c"),
    ],
)
def test_messages_in_words(message, words):
    assert in_words(bytes.fromhex(message)).split() == words.split()
