import pytest

from ictus.cli.main import ictus
from ictus.formats.svg.reader import open_score_file
from ictus.model import midi
from support.align import Stroke, humanised, messages_of, score_file, strokes_of, tune, write_midi
from support.notation import bar
from support.performances import dry_run, read_log


@pytest.fixture
def score(tmp_path):
    return score_file(tmp_path, *(bar(*each) for each in tune(4))).path


@pytest.fixture
def messages(score):
    strokes = [*humanised(strokes_of(open_score_file(score).layer()), jitter_ms=5), Stroke(100.2, 300, 30)]
    return messages_of(strokes, [(3000 + 7.3 * at, midi.control(0, midi.SUSTAIN, 4 * at)) for at in range(30)])


@pytest.fixture
def played(tmp_path, messages):
    return write_midi(tmp_path / "played.mid", messages)


def layer(*arguments):
    return ictus(["layer", *map(str, arguments)])


def test_the_added_layer_performs_as_the_recording(score, played, messages, tmp_path, capsys):
    assert layer("add", score, played, "--name", "tuesday") == 0
    assert "matched 24 of 25 played notes (96.0%): 1 extra, 0 left out" in capsys.readouterr().out
    dry_run(tmp_path, score, "--layer", "tuesday")
    sent = [(line["t"], bytes(line["bytes"])) for line in read_log(tmp_path / "log.jsonl")]
    for time_ms, message in messages:
        assert any(message == other and abs(time_ms - sent_ms) <= 1 for sent_ms, other in sent)


def test_the_report_and_another_output(score, played, tmp_path):
    before = score.read_bytes()
    assert layer("add", score, played, "--name", "x", "-o", tmp_path / "out.svg", "--report", tmp_path / "r.tsv") == 0
    assert score.read_bytes() == before
    assert open_score_file(tmp_path / "out.svg").layer_names == ("metronomic", "expressive", "x")
    header, extra, first, *others = (line.split("\t") for line in (tmp_path / "r.tsv").read_text().splitlines())
    assert header == ["note_id", "pass", "pitch", "onset_ms"]
    assert extra == ["", "", "30", "100.200"]
    assert first[:2] == [open_score_file(score).layer().tracks[0].entries[0].event_id, "1"]
    assert len(others) == 23


def test_a_layer_is_replaced_only_when_asked(score, played, capsys):
    before = score.read_bytes()
    assert layer("add", score, played, "--name", "expressive") == 1
    assert "--replace" in capsys.readouterr().err
    assert score.read_bytes() == before
    assert layer("add", score, played, "--name", "expressive", "--replace") == 0
    assert open_score_file(score).layer_names == ("metronomic", "expressive")
    assert score.read_bytes() != before


def test_another_piece_changes_nothing(score, tmp_path, capsys):
    before = score.read_bytes()
    other = write_midi(
        tmp_path / "other.mid", messages_of([Stroke(200 * at, 200 * at + 99, 40 + at) for at in range(40)])
    )
    assert layer("add", score, other, "--name", "x", "--report", tmp_path / "r.tsv") == 1
    assert "other.mid: this seems to be another piece" in capsys.readouterr().err
    assert score.read_bytes() == before
    assert not (tmp_path / "r.tsv").exists()


@pytest.mark.parametrize("option, name", [("--report", "score.svg"), ("-o", "played.mid"), ("--report", "no/r.tsv")])
def test_a_bad_output_harms_no_input(score, played, tmp_path, option, name):
    before = score.read_bytes(), played.read_bytes()
    assert layer("add", score, played, "--name", "x", option, tmp_path / name) == 1
    assert (score.read_bytes(), played.read_bytes()) == before


def test_list_rename_and_remove(score, played, capsys):
    before = score.read_bytes()
    layer("add", score, played, "--name", "x")
    assert layer("rename", score, "x", "expressive") == 1
    assert layer("rename", score, "x", "für Anna") == 0
    capsys.readouterr()
    layer("list", score)
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].split() == ["1.", "metronomic", "0:09", "24", "notes"]
    assert lines[2].startswith("3. für Anna") and lines[2].endswith("25 notes")
    assert layer("remove", score, "x") == 1
    assert layer("remove", score, "für Anna") == 0
    assert score.read_bytes() == before
