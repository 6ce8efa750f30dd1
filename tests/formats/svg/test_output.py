import gzip
import subprocess
import sys

import pytest

from ictus.formats.svg.output import write_score
from ictus.model.errors import IctusError
from support.commands import run
from support.samples import sample

KILLED_WHILE_SAVING = """
import os, sys
from ictus.cli.main import ictus
os.fsync = lambda _: os._exit(9)
ictus(sys.argv[1:])
"""


@pytest.fixture
def score(tmp_path):
    path = tmp_path / "score.svg"
    path.write_bytes(sample("score.svg").encode())
    return path


def test_an_svgz_is_packed(tmp_path):
    write_score(tmp_path / "score.SVGZ", b"<svg/>")
    assert gzip.decompress((tmp_path / "score.SVGZ").read_bytes()) == b"<svg/>"


def test_a_score_that_could_not_be_opened_again_is_not_written(score, monkeypatch):
    monkeypatch.setattr("ictus.formats.svg.output.MAX_SCORE_MARKUP", 3)
    with pytest.raises(IctusError, match=r"score\.svg.*limit"):
        write_score(score, b'<svg a="1"><g/></svg>')
    assert score.read_bytes() == sample("score.svg").encode()


def test_a_disk_that_fills_during_a_save_leaves_the_old_score(score):
    resource = pytest.importorskip("resource")
    room = score.stat().st_size // 2
    command = ("ictus", "layer", "rename", score, "metronomic", "other")
    result = run(*command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert (result.returncode, "score.svg: cannot be written" in result.stderr) == (1, True)
    assert [each.read_bytes() for each in score.parent.iterdir()] == [sample("score.svg").encode()]


def test_a_kill_during_a_save_leaves_the_old_score(score):
    command = [sys.executable, "-P", "-c", KILLED_WHILE_SAVING, "layer", "rename", score, "metronomic", "other"]
    assert subprocess.run(command).returncode == 9
    assert score.read_bytes() == sample("score.svg").encode()
