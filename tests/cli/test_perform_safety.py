"""However a performance ends, and whatever its ports do, nothing is left on."""

import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest

from ictus.perform.stored.saved_place import place_path, read_place
from support.commands import BIN
from support.performances import PipeSynth, drone, dry_run, engine_of, left_on, performing, struck, tune
from support.waiting import wait_until

SOUNDING = {(0, 48), (0, 55), (0, "pedal")}


@pytest.fixture
def synth(tmp_path):
    return PipeSynth(tmp_path / "synth")


@contextmanager
def droning(folder, synth, *flags):
    with performing(drone(folder / "drone.svg"), "--out", synth.spec, *flags) as process:
        wait_until(lambda: left_on(synth.heard) == SOUNDING)
        yield process


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_signal_to_the_process_group_leaves_silence(tmp_path, synth, name):
    number = signal.Signals[name]
    with droning(tmp_path, synth) as process:
        os.killpg(process.pid, number)
        assert not left_on(synth.everything())
        assert process.wait() == (-number if name == "SIGKILL" else 128 + number)
        assert process.stderr.read() == ""


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_the_death_of_the_engine_leaves_silence_and_a_message(tmp_path, synth, name):
    with droning(tmp_path, synth) as process:
        os.kill(engine_of(process), signal.Signals[name])
        assert not left_on(synth.everything())
        assert process.wait() == 1
        assert "--resume" in process.stderr.read()


def test_the_music_goes_on_while_the_main_process_is_frozen(tmp_path, synth):
    keys = [40 + count % 50 for count in range(1000)]
    with performing(tune(tmp_path / "fast.svg", keys, note_ms=1), "--out", synth.spec) as process:
        wait_until(lambda: struck(synth.heard))
        process.send_signal(signal.SIGSTOP)
        wait_until(lambda: struck(synth.heard) == keys)
        process.send_signal(signal.SIGCONT)
        assert process.wait() == 0


def test_a_hit_behind_a_flood_is_heard(tmp_path, synth):
    os.mkfifo(tmp_path / "pad")
    with performing(tune(tmp_path / "tune.svg"), "--in", f"raw:{tmp_path / 'pad'}", "--out", synth.spec) as process:
        (tmp_path / "pad").write_bytes(b"\xb0\x01\x05\xf8\x01\x06" * 10_000 + b"\x90\x3c\x40")
        assert process.wait() == 0
    assert struck(synth.everything()) == [60]


def test_an_output_that_takes_nothing_is_reported_and_holds_up_no_other(tmp_path, synth):
    os.mkfifo(tmp_path / "stuck")
    stuck = os.open(tmp_path / "stuck", os.O_RDWR | os.O_NONBLOCK)
    with suppress(BlockingIOError):
        while os.write(stuck, bytes(1024)):
            pass
    with droning(tmp_path, synth, "--out", f"raw:{tmp_path / 'stuck'}") as process:
        assert "is blocked" in process.stderr.readline()
        os.read(stuck, 1 << 20)
        assert "is back" in process.stderr.readline()
    os.close(stuck)


def test_resume_goes_on_from_where_a_crash_left_off(tmp_path, synth):
    first, second = tune(tmp_path / "first.svg", [30], note_ms=1), tune(tmp_path / "second.svg", range(40, 120), 300)
    with performing(first, second, "--out", synth.spec):
        wait_until(lambda: (saved := read_place(place_path([first, second]))) and re.match(r"\d{4}", saved.place))
    reached = struck(synth.everything())[-1]
    _, notes = dry_run(tmp_path, first, second, "--resume")
    keys = [line["bytes"][1] for line in notes]
    assert 40 < keys[0] <= reached + 1
    assert keys == list(range(keys[0], 120))


def test_resume_with_no_saved_place_starts_at_the_beginning(tmp_path):
    result, notes = dry_run(tmp_path, tune(tmp_path / "tune.svg"), "--resume")
    assert "no saved place" in result.stderr
    assert len(notes) == 4


@contextmanager
def in_terminal(*command):
    """Gives the process, and a function that types and then returns all that has been drawn."""
    near, far = pty.openpty()
    os.set_blocking(near, False)
    drawn = bytearray()

    def type_keys(keys=b""):
        with suppress(OSError):
            os.write(near, keys)
            while data := os.read(near, 1 << 16):
                drawn.extend(data)
        return drawn

    with subprocess.Popen(command, stdin=far, stdout=far, stderr=far, start_new_session=True) as process:
        try:
            yield process, type_keys
        finally:
            process.kill()
    os.close(near)
    os.close(far)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_signal_leaves_silence_under_the_screen_too(tmp_path, synth, name):
    with in_terminal(BIN / "perform", drone(tmp_path / "drone.svg"), "--out", synth.spec) as (process, type_keys):
        wait_until(lambda: b"Drone" in type_keys())
        type_keys(b" ")
        wait_until(lambda: type_keys() and left_on(synth.heard) == SOUNDING)
        process.send_signal(signal.Signals[name])
        wait_until(lambda: type_keys() and process.poll() is not None)
        assert not left_on(synth.everything())
        assert b"Traceback" not in type_keys()
        if name == "SIGTERM":
            assert b"\x1b[?1049l" in type_keys(), "the terminal was not given back"


BROKEN_SCREEN = """
import sys, types
from ictus.cli.main import perform

def run_screen(session, **options):
    session.begin()
    if not tried:
        session.act("start")
    tried.append(True)
    raise ZeroDivisionError("oops")

tried = []
sys.modules["ictus.tui.app"] = types.SimpleNamespace(run_screen=run_screen)
sys.exit(perform())
"""


def test_an_error_in_the_screen_does_not_stop_the_music(tmp_path, synth):
    score = tune(tmp_path / "tune.svg", note_ms=100)
    with in_terminal(sys.executable, "-c", BROKEN_SCREEN, score, "--out", synth.spec) as (process, type_keys):
        assert struck(synth.everything()) == [60, 62, 64, 65]
        assert process.wait() == 0
        assert b"the screen failed (ZeroDivisionError: oops)" in type_keys()
