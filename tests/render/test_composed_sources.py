import pytest

from ictus.formats import open_score
from ictus.formats.svg import reader
from ictus.formats.svg.check import check_score
from ictus.model import IctusError
from ictus.render import render
from support.commands import SCORES, run
from support.composing import Sheet

HEAD = "from ictus.model import *\npiece = Composition()\nvoice = piece.add_voice('Solo')\n"
TRACE = "import pathlib; pathlib.Path(__file__).with_name('ran').touch()\n"


def test_a_script_imports_its_neighbours_and_its_main_block_is_skipped(tmp_path):
    (tmp_path / "render.py").write_text("KEY = 67")
    body = "from render import KEY\nvoice.add(Chord(KEY, 500))\nprint('hello')\nif __name__ == '__main__': 1 / 0"
    (tmp_path / "Étude 1.PY").write_text(HEAD + body, encoding="utf-16")
    result = run("ictus", "render", tmp_path / "Étude 1.PY")
    assert (result.returncode, result.stderr) == (0, "hello\n")
    assert [note.key for note in open_score(tmp_path / "Étude 1.svg").notes()] == [67]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("voice.add(Chord(60, -1))", "piece.py: line 4: a duration cannot be -1"),
        ("def f():\n  1 / 0\nf()", "line 5: the script failed with ZeroDivisionError"),
        ("voice.add(", "line 4, column 10: not valid Python"),
        ("del piece", "no Composition in the variable `piece`"),
        ("import os; os._exit(3)", "broke off (status 3)"),
        ("from ictus.render import render; render(__file__, 'x.svg')", "renders itself"),
    ],
)
def test_a_faulty_script_is_a_message(tmp_path, body, words):
    (tmp_path / "piece.py").write_text(HEAD + body)
    with pytest.raises(IctusError) as caught:
        render(tmp_path / "piece.py", tmp_path / "score.svg")
    assert words in str(caught.value)
    assert not (tmp_path / "score.svg").exists()


def test_a_script_runs_only_when_it_is_named_as_one(tmp_path):
    for name in ("piece.py", "piece.txt"):
        (tmp_path / name).write_text(TRACE + HEAD + "voice.add(Chord(60, 500))")
    for source in (tmp_path, tmp_path / "piece.txt"):
        assert run("ictus", "render", source).returncode == 1
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("name", ["changes.py", "old-pond.toml"])
def test_the_examples_are_sound_and_the_same_each_time(tmp_path, name):
    for output in ("one.svg", "two.svg"):
        render(SCORES / name, tmp_path / output)
    file = reader.open_score_file(tmp_path / "one.svg")
    assert check_score(file) == []
    assert Sheet(file.root).collisions() == []
    assert (tmp_path / "one.svg").read_bytes() == (tmp_path / "two.svg").read_bytes()


def test_a_drawings_music_can_be_written_in_a_notation(tmp_path):
    render(SCORES / "old-pond.toml", tmp_path / "score.svg", notation="proportional")
    sheet = Sheet(reader.open_score_file(tmp_path / "score.svg").root)
    assert len(sheet.all("notehead", within=sheet.by_id["ring1"])) == 2
