"""The `perform` command at the far end of a pseudo-terminal that answers as a real one would."""

import os
import re
import struct
import subprocess

import pytest

from support.commands import BIN

fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")

SIXEL_ATTRIBUTES = b"\x1b[?62;4;22c"
ALTERNATE_SCREEN_OFF = b"\x1b[?1049l"


def test_hits_pictures_and_quitting(song_path, tmp_path):
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 800, 480))
    environment = {name: value for name, value in os.environ.items() if name not in ("TMUX", "STY")}
    log = tmp_path / "log.jsonl"
    command = [BIN / "perform", song_path, "--mode", "step", "--out", "null", "--log", log]
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    output = b""

    def read_until(pattern):
        nonlocal output
        while not re.search(pattern, output):
            output += os.read(ours, 1 << 16)

    try:
        read_until(rb"\x1b\[c")
        os.write(ours, SIXEL_ATTRIBUTES)
        read_until(rb'\x1bP0;1;0q"1;1;60;\d+')
        os.write(ours, b" ")
        read_until(rb"C3 G3 C4")
        os.write(ours, b"q")
        read_until(re.escape(ALTERNATE_SCREEN_OFF))
        assert process.wait() == 0
    finally:
        process.kill()
        process.wait()
        os.close(ours)
    assert "[144, 60, 80]" in log.read_text()
    assert "[128, 60," in log.read_text()
