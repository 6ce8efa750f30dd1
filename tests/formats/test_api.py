from dataclasses import replace

import pytest

from ictus.formats import open_score
from ictus.formats.svg import reader
from ictus.formats.svg.check import check_score
from ictus.model import Chord, IctusError, Rest
from ictus.model.timeline import messages_of
from ictus.render import render
from support.commands import SCORES
from support.composing import solo


@pytest.fixture
def score(tmp_path):
    events = Chord("C4 E4", 2), Rest(2, envelopes={"pedal": 127}), Chord("G4", 4, envelopes={"expression": [0, 127]})
    render(solo(*events, title="Air", tempo=120), tmp_path / "air.svg", notation="proportional")
    return open_score(tmp_path / "air.svg")


def test_reading(score):
    assert (score.title, score.layer_names, score.track_names()) == ("Air", ("written",), ("Solo",))
    last = score.notes()[-1]
    assert (last.onset_ms, last.duration_ms, last.key, last.channel, last.event_id) == (2000, 2000, 67, 1, "e3")


def test_controllers_and_bars_move_with_the_notes(score):
    slow = [replace(note, onset_ms=2 * note.onset_ms, duration_ms=2 * note.duration_ms) for note in score.notes()]
    score.add_layer("slow", slow)
    assert open_score(score.path).layer_names == ("written",)
    score.save()
    assert open_score(score.path).notes("slow") == slow
    layer = reader.open_score_file(score.path).layer("slow")
    times = {each.message: each.time_ms for each in messages_of(layer)}
    assert (times[b"\xb0\x40\x7f"], times[b"\xb0\x0b\x00"], layer.bars[1].onset_ms) == (2000, 4000, 4000)
    assert times[b"\xb0\x0b\x7f"] == pytest.approx(8000, abs=2)


def test_notes_can_be_left_out_and_added(score):
    first, _, last = score.notes()
    score.add_layer("other", [last, replace(first, key=50, onset_ms=1000, event_id=None)])
    score.save()
    assert [(note.key, note.onset_ms) for note in open_score(score.path).notes("other")] == [(50, 1000), (67, 2000)]
    assert check_score(reader.open_score_file(score.path)) == []


def test_a_copy_of_an_expressive_layer_plays_the_same_notes(tmp_path):
    with pytest.warns(UserWarning, match="not played"):
        render(SCORES / "fuer-elise.musicxml", tmp_path / "score.svg", notation="proportional")
    score = open_score(tmp_path / "score.svg")
    score.add_layer("copy", score.notes("expressive"), based_on="expressive")
    score.save(tmp_path / "copy.svg")
    assert open_score(tmp_path / "copy.svg").notes("copy") == score.notes("expressive")
    assert check_score(reader.open_score_file(tmp_path / "copy.svg")) == []


def test_a_layer_is_replaced_only_when_asked(score):
    score.add_layer("take", score.notes())
    with pytest.raises(IctusError, match="already a layer"):
        score.add_layer("take", [])
    score.add_layer("take", score.notes()[:1], replace=True)
    assert len(score.notes("take")) == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [({"key": 128}, "0 to 127"), ({"onset_ms": -1}, "from 0"), ({"track": 1}, "0 to 0"), ({"event_id": "e2"}, '"e2"')],
)
def test_a_bad_note_changes_nothing(score, change, words):
    with pytest.raises(IctusError, match=words):
        score.add_layer("bad", [replace(score.notes()[0], **change)])
    assert score.layer_names == ("written",)
