import os

import pytest

from ictus.model.score import Layer, Score, Track
from ictus.model.track_builder import TrackBuilder
from ictus.perform.density import Passage, dense_passages
from support.commands import run
from support.performances import PipeSynth, tune
from support.scores import write_score


def clusters(*sizes):
    """A track for each size, which strikes that many keys at 5 s."""
    tracks = []
    for channel, size in enumerate(sizes):
        builder = TrackBuilder()
        builder.symbol(f"e{channel}", 5000, 6000)
        for key in range(size):
            builder.note(5000, 6000, channel, 40 + key, 80)
        tracks.append(Track(f"Piano {channel}", builder.entries(7000)))
    return Layer("metronomic", tuple(tracks))


def test_a_note_takes_0_96_ms_of_a_cable():
    assert dense_passages(clusters(10, 11), [0, 0]) == [Passage(0, 5000, 5000, pytest.approx(20 * 0.96))]


@pytest.mark.parametrize("ports", [[0, 1], [0, None]])
def test_a_second_cable_or_a_mute_makes_room(ports):
    assert dense_passages(clusters(10, 11), ports) == []


def test_a_sound_show_passes_with_its_warnings_and_nothing_is_sent(tmp_path):
    write_score(tmp_path / "dense.svg", Score("Dense", "", (clusters(10, 11),)))
    (tmp_path / "show.toml").write_text('[[piece]]\nscore = "dense.svg"')
    synth = PipeSynth(tmp_path / "synth")
    os.mkfifo(tmp_path / "pad")
    result = run("ictus", "check", "--live", "show.toml", "--in", "raw:pad", "--out", synth.spec, cwd=tmp_path)
    assert result.returncode == 0
    assert "dense.svg: ok (metronomic, step, 0:07)" in result.stdout
    assert 'input "raw:pad": ok' in result.stdout
    assert "jitter: median" in result.stdout
    assert "0:05: too dense for a DIN cable on output 1: notes up to 19 ms late" in result.stderr
    assert synth.everything() == []


def test_every_fault_is_named_in_one_run(tmp_path):
    tune(tmp_path / "tune.svg")
    (tmp_path / "show.toml").write_text('piece = [{score = "gone.svg"}, {score = "tune.svg", lead = "Tuba"}]')
    result = run("ictus", "check", "--live", "show.toml", "--out", "raw:nowhere", cwd=tmp_path)
    assert result.returncode == 1
    assert all(name in result.stderr for name in ("gone.svg", "Tuba", "nowhere"))
