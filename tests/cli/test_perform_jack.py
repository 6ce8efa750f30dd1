"""The commands between real RtMidi ports, on a private JACK server."""

import os
import signal
import time
from contextlib import ExitStack
from dataclasses import replace

import pytest

from ictus.model.score import Layer, Score
from support.commands import SCORES, run
from support.jack import jack_server, pad, synth
from support.performances import PROGRAM, VOLUME, PipeSynth, drone, engine_of, left_on, performing, struck, tune
from support.scores import melody, write_score
from support.waiting import wait_until

pytestmark = pytest.mark.needs("jackd", "jack_wait")


@pytest.fixture(scope="module", autouse=True)
def server():
    with jack_server():
        yield


def test_a_rendered_score_is_performed_from_a_pad_to_a_synth(tmp_path):
    score = tmp_path / "score.svg"
    assert run("ictus", "render", SCORES / "fuer-elise.musicxml", "-o", score).returncode == 0
    opening = [76, 75, 76, 75, 76, 71, 74, 72]
    with pad() as send, synth() as heard, performing(score, "--in", "pad", "--out", "synth") as process:
        for count in range(len(opening)):
            send([0x99, 36 + count, 60 + count], [0x89, 36 + count, 0])
            wait_until(lambda count=count: len(struck(heard)) > count)
            # Longer than the guard against a bouncing pad.
            time.sleep(0.1)
        process.terminate()
        process.wait()
        assert struck(heard) == opening
        assert [message[2] for message in heard if message[0] & 0xF0 == 0x90] == list(range(60, 68))
        wait_until(lambda: not left_on(heard))
        assert process.stderr.read() == ""


def test_ports_are_listed_and_a_vague_name_lists_its_candidates(tmp_path):
    with pad(), synth("synth one"), synth("synth two"):
        listing = run("ictus", "ports", "--api", "jack")
        vague = run("perform", tune(tmp_path / "tune.svg"), "--out", "SYNTH")
    inputs, _, outputs = listing.stdout.partition("Outputs")
    assert "1  pad:pad" in inputs
    assert "2  synth two" in outputs
    assert listing.stderr == ""
    assert vague.returncode == 1
    assert "synth one" in vague.stderr and "synth two" in vague.stderr


def test_no_midi_system_is_said_plainly(monkeypatch):
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "ictus-test-absent")
    result = run("ictus", "ports", "--api", "jack")
    assert result.returncode == 1
    assert result.stderr.startswith("error: no MIDI system is running")
    assert result.stderr.count("\n") == 1


def test_virtual_ports_are_offered_to_others(tmp_path):
    with performing(
        tune(tmp_path / "tune.svg"), "--api", "jack", "--in", "virtual:baton", "--out", "virtual:band"
    ) as p:
        inputs, _, outputs = run("ictus", "ports").stdout.partition("Outputs")
        p.terminate()
        p.wait()
    assert "band" in inputs
    assert "baton" in outputs


def test_an_unplugged_synth_is_reported_and_gets_its_controllers_back(tmp_path):
    with ExitStack() as stack:
        with synth() as before:
            process = stack.enter_context(performing(drone(tmp_path / "drone.svg"), "--out", "synth"))
            wait_until(lambda: struck(before))
        assert '"synth:synth" has gone' in process.stderr.readline()
        with synth() as after:
            assert "is back" in process.stderr.readline()
            wait_until(lambda: PROGRAM in after and VOLUME in after)
            process.terminate()
            process.wait()


def test_a_pad_that_is_unplugged_and_returns_is_heard_again(tmp_path):
    with synth() as heard, ExitStack() as stack:
        with pad() as send:
            process = stack.enter_context(performing(tune(tmp_path / "tune.svg"), "--in", "pad", "--out", "synth"))
            send([0x90, 36, 90])
            wait_until(lambda: struck(heard))
        assert "has gone" in process.stderr.readline()
        with pad() as send:
            assert "is back" in process.stderr.readline()
            send([0x90, 36, 90])
            wait_until(lambda: struck(heard) == [60, 62])
            process.terminate()
            process.wait()


def test_a_dead_server_is_reported_and_the_other_outputs_play_on(tmp_path):
    keys, pipe = [40 + count % 50 for count in range(4000)], PipeSynth(tmp_path / "synth")
    tracks = melody(keys, note_ms=10).tracks[0], melody(keys, note_ms=10, ids=[f"f{n}" for n in range(4000)]).tracks[0]
    layer = Layer("metronomic", (melody([30], ids=["cue"]).tracks[0], tracks[0], replace(tracks[1], port=1)))
    score = write_score(tmp_path / "wide.svg", Score("Wide", "", (layer,)))
    ports = "--api=jack", "--out=virtual:band", f"--out={pipe.spec}", f"--in=raw:{tmp_path / 'pad'}"
    os.mkfifo(tmp_path / "pad")
    with (
        jack_server("ictus-doomed") as server,
        performing(score, *ports, "--mode=trigger", "--lead=1", "--speed=40") as process,
    ):
        server.terminate()
        assert "the JACK server has stopped" in process.stderr.readline()
        (tmp_path / "pad").write_bytes(bytes([0x90, 36, 90]))
        assert process.wait() == 0
    assert struck(pipe.everything()) == keys


def test_quitting_while_the_pad_chatters_leaves_silence(tmp_path):
    score = drone(tmp_path / "drone.svg")
    with pad() as send, synth() as heard, performing(score, "--mode=play", "--in=pad", "--out=synth") as process:
        wait_until(lambda: len(struck(heard)) == 2)
        process.terminate()
        wait_until(lambda: send(*[[0xD0, 5]] * 10) or process.poll() is not None)
        wait_until(lambda: not left_on(heard))


def test_the_synth_is_silenced_when_the_engine_is_killed(tmp_path):
    with synth() as heard, performing(drone(tmp_path / "drone.svg"), "--out", "synth") as process:
        wait_until(lambda: len(struck(heard)) == 2)
        os.kill(engine_of(process), signal.SIGKILL)
        assert process.wait() == 1
        wait_until(lambda: not left_on(heard))
