import os
import shutil
import subprocess
import sys
from dataclasses import replace

import mido
import pytest

from ictus.model.score import Layer, Score
from ictus.perform.modes import MODES
from ictus.perform.ports.byte_stream import StreamParser
from support.commands import BIN, SCORES, run
from support.performances import PipeSynth, dry_run, left_on, performing, read_log, struck, tune
from support.scores import melody, write_score
from support.waiting import wait_until


@pytest.fixture
def score(tmp_path):
    return tune(tmp_path / "tune.svg")


def onsets(notes):
    return [(line["t"], line["bytes"][1]) for line in notes]


def test_a_dry_run_logs_each_message_and_prints_a_summary(tmp_path, score):
    result, notes = dry_run(tmp_path, score)
    assert (result.returncode, result.stderr) == (0, "ready\n")
    assert result.stdout.startswith("tune (metronomic, play): 4 notes")
    assert notes[1] == {"t": 500, "dir": "out", "port": 0, "bytes": [144, 62, 80], "event": "e2"}
    assert not left_on(line["bytes"] for line in read_log(tmp_path / "log.jsonl"))


def test_layer_span_and_speed(tmp_path):
    layers = melody([60, 62, 64, 65]), melody([70, 72, 74, 75], name="high")
    score = write_score(tmp_path / "two.svg", Score("Two", "", layers))
    _, notes = dry_run(tmp_path, score, "--layer", "high", "--from", "e2", "--to", "e4", "--speed", "2")
    assert onsets(notes) == [(0, 72), (250, 74)]


def test_a_replayed_file_steps_through_the_score_until_it_runs_out(tmp_path, score):
    hits = [mido.Message("note_on", note=36, velocity=velocity, time=300) for velocity in (100, 0, 50, 0)]
    mido.MidiFile(ticks_per_beat=500, tracks=[mido.MidiTrack(hits)]).save(tmp_path / "played.mid")
    result, notes = dry_run(tmp_path, score, "--in", f"file:{tmp_path / 'played.mid'}")
    assert result.returncode == 0
    assert [(line["t"], line["bytes"]) for line in notes] == [(300, [144, 60, 100]), (900, [144, 62, 50])]
    heard = [line for line in read_log(tmp_path / "log.jsonl") if line["dir"] == "in"]
    assert heard[0] == {"t": 300, "dir": "in", "port": 0, "bytes": [144, 36, 100], "event": None}
    assert len(heard) == 4


def test_a_long_dry_run_loses_nothing_to_its_log_or_its_pipe(tmp_path):
    keys = [40 + count % 50 for count in range(12_000)]
    synth = PipeSynth(tmp_path / "synth")
    _, notes = dry_run(tmp_path, tune(tmp_path / "long.svg", keys), "--out", synth.spec)
    assert [line["bytes"][1] for line in notes] == struck(synth.everything()) == keys


def test_a_pad_on_a_pipe_plays_until_it_is_closed(tmp_path, score):
    synth = PipeSynth(tmp_path / "synth")
    os.mkfifo(tmp_path / "pad")
    with performing(score, "--in", f"raw:{tmp_path / 'pad'}", "--out", synth.spec) as process:
        with (tmp_path / "pad").open("wb", buffering=0) as pad:
            pad.write(b"\x99\x24\x64")
            wait_until(lambda: struck(synth.heard))
        assert process.wait() == 0
    assert struck(synth.everything()) == [60]
    assert not left_on(synth.heard)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_standard_input_and_output_are_ports_too(score):
    command = [BIN / "perform", score, "--headless", "--in", "raw:/dev/stdin", "--out", "raw:/dev/stdout"]
    sent = subprocess.run(command, input=b"\x90\x24\x64", capture_output=True, check=True).stdout
    assert struck(StreamParser().feed(sent)) == [60]


def test_a_set_list_skips_a_broken_piece_and_plays_the_rest(tmp_path, score):
    (tmp_path / "cut.svg").write_bytes(score.read_bytes()[:300])
    result, notes = dry_run(tmp_path, score, tmp_path / "cut.svg", tune(tmp_path / "last.svg", [70]))
    assert [key for _, key in onsets(notes)] == [60, 62, 64, 65, 70]
    assert notes[-1]["t"] >= 2000
    assert result.returncode == 1
    assert "cut.svg" in result.stderr


def test_a_show_file_sets_up_each_piece(tmp_path, score):
    (tmp_path / "show.toml").write_text("""
        outputs = ["a synth that a dry run does not need"]
        [[piece]]
        score = "tune.svg"
        transpose = 12
        cuts = [{from = "e2", to = "e4"}]
        [[piece]]
        score = "tune.svg"
        to = "e3"
        vamps = [{from = "e1", to = "e2", passes = 2}]
        mix = [{voices = "Flute", channel = 3}]
    """)
    _, notes = dry_run(tmp_path, tmp_path / "show.toml")
    assert [line["bytes"][:2] for line in notes] == [[144, 72], [144, 77], [146, 60], [146, 60], [146, 62]]


@pytest.mark.parametrize(("count", "heard"), [(1, [[60, 72]]), (2, [[60], [72]])])
def test_tracks_go_to_their_ports_or_share_one_with_a_warning(tmp_path, count, heard):
    tracks = melody([60]).tracks[0], replace(melody([72], ids=["f1"]).tracks[0], port=1)
    score = write_score(tmp_path / "wide.svg", Score("Wide", "", (Layer("metronomic", tracks),)))
    synths = [PipeSynth(tmp_path / f"synth{number}") for number in range(count)]
    result, _ = dry_run(tmp_path, score, *(f"--out={synth.spec}" for synth in synths))
    assert [struck(synth.everything()) for synth in synths] == heard
    assert ("uses 2 output ports" in result.stderr) == (count == 1)


def test_a_source_is_rendered_first_and_leaves_nothing_behind(tmp_path):
    source = shutil.copy(SCORES / "minuet.musicxml", tmp_path)
    result, notes = dry_run(tmp_path, source)
    assert result.returncode == 0
    assert notes
    assert not list(tmp_path.glob("*.svg"))


def test_a_show_never_runs_a_program(tmp_path):
    (tmp_path / "piece.py").write_text("import ictus\nopen('ran', 'w')")
    (tmp_path / "show.toml").write_text('[[piece]]\nscore = "piece.py"')
    assert "ictus render" in run("perform", "show.toml", cwd=tmp_path).stderr
    assert not (tmp_path / "ran").exists()


def test_a_users_own_modules_shadow_nothing(tmp_path, score):
    for name in ("render", "model", "select", "pickle"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('mine')")
    assert run("perform", score, "--clock", "virtual", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["missing.svg"], "missing.svg: no such file"),
        (["tune.svg", "missing.svg"], "missing.svg: no such file"),
        (["log.jsonl"], "log.jsonl"),
        (["tune.svg", "--layer", "wild"], "metronomic"),
        (["tune.svg", "--from", "99"], "tune.svg"),
        (["tune.svg", "--out", "raw:nowhere"], "nowhere"),
        (["tune.svg", "--in", "file:nothing.mid"], "nothing.mid"),
        (["tune.svg", "--in", "null"], "--out"),
        (["tune.svg", "--out", "no port is called this"], "no port is called this"),
        (["tune.svg", "--log", "tune.svg"], "written over"),
    ],
)
def test_a_bad_file_or_port_gets_one_message_and_spoils_nothing(tmp_path, score, arguments, named):
    (tmp_path / "log.jsonl").write_text("kept")
    result = run("perform", "--headless", "--log", "log.jsonl", *arguments, cwd=tmp_path)
    assert result.returncode == 1
    assert result.stderr.startswith("error: ")
    assert named in result.stderr
    assert (tmp_path / "log.jsonl").read_text() == "kept"


@pytest.mark.parametrize(
    "flags", [["--speed", "nan"], ["--mode", "dance"], ["--resume", "--from", "2"], ["--clock", "virtual", "--in", "1"]]
)
def test_bad_usage_exits_with_2(score, flags):
    assert run("perform", score, *flags).returncode == 2


@pytest.mark.parametrize("command", [["perform"], ["ictus", "perform"]])
def test_flags_may_stand_between_the_scores(score, command):
    assert run(*command, score, "--clock", "virtual", score).stdout.count("4 notes") == 2


def test_a_mode_without_a_player_says_why_nothing_sounds(tmp_path, score):
    result, notes = dry_run(tmp_path, score, "--mode", "step")
    assert (result.returncode, notes) == (0, [])
    assert "give --in" in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_log_that_cannot_be_written_lets_the_music_end_and_then_exits_with_1(tmp_path, score):
    synth = PipeSynth(tmp_path / "synth")
    result = run("perform", score, "--clock", "virtual", "--out", synth.spec, "--log", "/dev/full")
    assert (result.returncode, struck(synth.everything())) == (1, [60, 62, 64, 65])
    assert "No space left" in result.stderr


def test_a_launcher_may_close_the_standard_streams(tmp_path, score):
    synth = PipeSynth(tmp_path / "synth")
    command = [BIN / "perform", score, "--speed", "50", "--out", synth.spec]
    subprocess.run(["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *command], check=True)
    assert struck(synth.everything()) == [60, 62, 64, 65]


def test_the_virtual_clock_stands_still_while_a_bound_key_changes_the_layer(tmp_path):
    write_score(tmp_path / "two.svg", Score("Two", "", (melody([60, 62, 64]), melody([70, 72, 74], name="high"))))
    (tmp_path / "show.toml").write_text('[[binding]]\nnote = 36\ncommand = "next_layer"\n[[piece]]\nscore = "two.svg"')
    press = mido.Message("note_on", note=36, time=700)
    mido.MidiFile(ticks_per_beat=500, tracks=[mido.MidiTrack([press])]).save(tmp_path / "played.mid")
    _, notes = dry_run(tmp_path, tmp_path / "show.toml", "--mode", "play", "--in", f"file:{tmp_path / 'played.mid'}")
    assert onsets(notes) == [(0, 60), (500, 62), (1000, 74)]


def test_the_help_explains_every_mode():
    explained = run("perform", "--help").stdout.partition("modes:\n")[2].partition("\n\n")[0]
    assert {line.split()[0] for line in explained.splitlines()} == set(MODES)
