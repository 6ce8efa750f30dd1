"""The `perform` command at the far end of a pseudo-terminal that answers as a real one would."""

import os
import re
import signal
import struct
import subprocess
from contextlib import suppress

import pytest

from support.commands import BIN

fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")

SIXEL_ATTRIBUTES = b"\x1b[?62;4;22c"
ALTERNATE_SCREEN_OFF = rb"\x1b\[\?1049l"


class Terminal:
    def __init__(self, *arguments):
        self.ours, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 800, 480))
        environment = {name: value for name, value in os.environ.items() if name not in ("TMUX", "STY")}
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
        self.process = subprocess.Popen([BIN / "perform", *arguments], env=environment, **streams)
        os.close(theirs)

    def exchange(self, typed, awaited):
        os.write(self.ours, typed)
        output = b""
        while not re.search(awaited, output):
            output += os.read(self.ours, 1 << 16)
        return output


@pytest.fixture
def terminal(song_path, tmp_path):
    terminal = Terminal(song_path, "--mode", "step", "--out", "null", "--log", tmp_path / "log.jsonl")
    yield terminal
    terminal.process.kill()
    terminal.process.wait()
    with suppress(OSError):
        os.close(terminal.ours)


def test_hits_pictures_and_quitting(terminal, tmp_path):
    terminal.exchange(b"", rb"\x1b\[c")
    terminal.exchange(SIXEL_ATTRIBUTES, rb'\x1bP0;1;0q"1;1;60;\d+')
    terminal.exchange(b" ", rb"C3 G3 C4")
    terminal.exchange(b"q", ALTERNATE_SCREEN_OFF)
    assert terminal.process.wait() == 0
    assert "[128, 60," in (tmp_path / "log.jsonl").read_text()


def test_neither_a_stray_byte_nor_a_closed_window_leaves_a_note_or_a_process(terminal, tmp_path):
    terminal.exchange(b"", rb"TEMPO")
    terminal.exchange(b" ", rb"C3 G3 C4")
    assert b"Traceback" not in terminal.exchange(b"\xff", rb"(?s)\x1b\[\?1049h.*TEMPO")
    terminal.exchange(b" ", rb"   HIT   ")
    os.close(terminal.ours)
    terminal.process.send_signal(signal.SIGHUP)
    assert terminal.process.wait() != 0
    assert "[128, 60," in (tmp_path / "log.jsonl").read_text()
