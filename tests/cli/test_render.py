import io
import signal
import subprocess
import sys
import time

import pytest

from ictus.cli.progress import ProgressLine
from ictus.formats.svg.reader import open_score_file
from support.commands import BIN, run
from support.engraving import bar, keys, notes, piece


def write(path, pitch="c"):
    path.write_text(piece(bar(notes(pitch))))
    return path


def test_a_rendered_score_passes_the_check(tmp_path):
    result = run("ictus", "render", write(tmp_path / "air.mei"))
    assert (result.returncode, result.stderr) == (0, "")
    assert run("ictus", "check", tmp_path / "air.svg").returncode == 0


def test_one_bad_file_does_not_stop_the_rest(tmp_path):
    write(tmp_path / "c.mei", "c")
    write(tmp_path / "d.mei", "d")
    (tmp_path / "bad.mei").write_text("<mei><music>")
    result = run("ictus", "render", tmp_path, "-o", tmp_path / "out", "--jobs", 2)
    assert result.returncode == 1
    assert "bad.mei" in result.stderr
    assert {path.name: keys(open_score_file(path)) for path in (tmp_path / "out").iterdir()} == {
        "c.svg": [60],
        "d.svg": [62],
    }


def test_a_drawing_with_the_scores_name_is_not_replaced_unasked(tmp_path):
    (tmp_path / "air.svg").write_text("<svg/>")
    assert run("ictus", "render", write(tmp_path / "air.mei")).returncode == 1
    assert (tmp_path / "air.svg").read_text() == "<svg/>"


@pytest.mark.parametrize(
    "words", ["--page-width 5", "--staff-size nan", "--jobs 0", "b -o x.svg", "-o x.PDF", "--layer expressive"]
)
def test_bad_usage(words):
    assert run("ictus", "render", "a", *words.split()).returncode == 2


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_watch_renders_each_save_and_outlives_a_bad_one(tmp_path):
    source = write(tmp_path / "air.mei", "c")
    command = [BIN / "ictus", "render", source, "--watch"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as watcher:

        def keys_after_render():
            next(line for line in watcher.stderr if "watching" in line)
            return keys(open_score_file(tmp_path / "air.svg"))

        try:
            assert keys_after_render() == [60]
            source.write_text("<mei")
            assert keys_after_render() == [60]
            write(source, "g")
            assert keys_after_render() == [67]
        finally:
            watcher.send_signal(signal.SIGTERM)


def test_progress_is_drawn_on_a_terminal_and_wiped(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    with ProgressLine("air\x1b[2J.mei") as line:
        line.update("engraving", 5, 10)
        while "5/10" not in terminal.getvalue():
            time.sleep(0.01)
    assert "[##########----------]" in terminal.getvalue()
    assert "\x1b" not in terminal.getvalue()
    assert terminal.getvalue().endswith(" \r")
