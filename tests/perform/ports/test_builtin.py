import os
import signal
import subprocess
from contextlib import closing

import pytest

from ictus.model import midi
from ictus.model.score import Score
from ictus.perform.ports.kinds import open_output
from ictus.perform.ports.port import PortOptions
from ictus.perform.sound.soundfonts import NO_SOUNDFONT
from support.audio import key_of, layer, read_wav, track
from support.commands import run
from support.jack import jack_server
from support.performances import drone, engine_of, performing, read_log, tune
from support.scores import write_score
from support.waiting import wait_until

FONT = "/usr/share/sounds/sf2/TimGM6mb.sf2"


def speakers_of(parent):
    listing = subprocess.run(["pgrep", "-P", str(parent), "-f", "sound.speaker"], capture_output=True, text=True)
    return [int(word) for word in listing.stdout.split()]


def has_gone(pid):
    return subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout[:1] in "Z"


def jack_ports(word, *flags):
    return [
        name.strip() for name in subprocess.check_output(["jack_lsp", *flags], text=True).splitlines() if word in name
    ]


def recorded(path, ports, seconds=1):
    subprocess.run(["jack_rec", "-f", path, "-d", str(seconds), *ports], check=True, capture_output=True)
    return read_wav(path)


def held_a(folder, port=0):
    """Concert A on a flute for ten minutes."""
    voice = track([(0, 600_000, 69, 100)], [(0, midi.program(0, 73))], port=port)
    return write_score(folder / "a.svg", Score("A", "", (layer(voice),)))


@pytest.fixture
def no_device(monkeypatch):
    monkeypatch.setenv("ICTUS_AUDIO", "jack")
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"ictus-absent-{os.getpid()}")


@pytest.fixture
def null_device(monkeypatch):
    monkeypatch.setenv("ICTUS_AUDIO", "null")


@pytest.fixture(scope="module")
def jack():
    with jack_server():
        yield


def test_with_no_audio_device_it_says_so_once_and_goes_on(tmp_path, no_device):
    result = run("perform", tune(tmp_path / "tune.svg", note_ms=100), "--headless", "--log", tmp_path / "log")
    assert result.returncode == 0
    ready, warning = result.stderr.splitlines()
    assert ready == "ready"
    assert "no audio device" in warning
    assert [line["bytes"][1] for line in read_log(tmp_path / "log") if line["bytes"][0] == 0x90] == [60, 62, 64, 65]


@pytest.mark.parametrize("flags", [(), ("--out", "builtin")])
def test_a_dry_run_opens_no_audio(tmp_path, no_device, flags):
    result = run("perform", tune(tmp_path / "tune.svg"), "--clock", "virtual", *flags)
    assert (result.returncode, result.stderr) == (0, "ready\n")


def test_a_missing_sound_font_is_refused(tmp_path):
    result = run("perform", tune(tmp_path / "tune.svg"), "--headless", "--soundfont", tmp_path / "grand.sf2")
    assert result.returncode == 1
    assert "grand.sf2" in result.stderr


@pytest.mark.parametrize("victim", ["performer", "engine"])
def test_the_sound_dies_with_the_performer(tmp_path, null_device, victim):
    with performing(drone(tmp_path / "drone.svg"), "--soundfont", "none") as process:
        (speaker,) = wait_until(lambda: speakers_of(engine_of(process)))
        os.kill(process.pid if victim == "performer" else engine_of(process), signal.SIGKILL)
        wait_until(lambda: has_gone(speaker))


def test_outputs_share_one_process_which_comes_back_if_it_dies(null_device):
    options = PortOptions(soundfont=NO_SOUNDFONT)
    with closing(open_output("builtin", options)) as first, closing(open_output("builtin", options)) as second:
        first.settle()
        (speaker,) = speakers_of(os.getpid())
        os.kill(speaker, signal.SIGKILL)
        wait_until(lambda: not first.is_present())
        wait_until(first.reopen)
        assert first.is_present()
        assert not second.is_present(), "it must be reopened too, to be sent its controllers again"
        assert second.reopen()
    assert not speakers_of(os.getpid())


@pytest.mark.needs("jackd", "jack_rec")
@pytest.mark.parametrize("font", ["none", pytest.param(FONT, marks=pytest.mark.needs("fluidsynth"))])
def test_a_score_on_its_third_port_is_heard_through_the_device(tmp_path, monkeypatch, jack, font):
    monkeypatch.setenv("ICTUS_AUDIO", "jack")
    with performing(held_a(tmp_path, port=2), "--soundfont", font) as process:
        # A connected port is listed twice.
        ports = wait_until(lambda: len(found := jack_ports("Ictus", "-c")) == 4 and sorted(set(found)))
        wait_until(lambda: abs(recorded(tmp_path / "heard.wav", ports)).max() > 0.01)
        assert key_of(read_wav(tmp_path / "heard.wav")) == pytest.approx(69, abs=0.15)
        process.terminate()
        assert process.stderr.read() == ""
    wait_until(lambda: not jack_ports("Ictus"))


@pytest.mark.needs("jackd", "jack_rec", "fluidsynth")
def test_fluidsynth_as_an_outside_synth_sounds_and_is_silenced(tmp_path, jack):
    # Its shell reads a pipe that stays open, which keeps it running.
    command = ["fluidsynth", "-q", "-a", "jack", "-m", "jack", "-r", "48000", "-g", "1", "-R", "0", FONT]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, stdin=subprocess.PIPE, **quiet) as synth:
        try:
            ports = wait_until(lambda: len(found := jack_ports("fluidsynth")) == 3 and found)
            ports = [name for name in ports if name.endswith(("left", "right"))]
            with performing(held_a(tmp_path), "--api", "jack", "--out", "fluid") as process:
                wait_until(lambda: abs(recorded(tmp_path / "heard.wav", ports)).max() > 0.01)
                assert key_of(read_wav(tmp_path / "heard.wav")) == pytest.approx(69, abs=0.15)
                process.terminate()
                process.wait()
            wait_until(lambda: abs(recorded(tmp_path / "after.wav", ports)).max() < 0.001, seconds=10)
            synth.communicate(b"quit\n", timeout=30)
        finally:
            synth.kill()
