"""What becomes of a take when something goes wrong. The updates are those of real performances."""

import errno
from contextlib import closing

import pytest

from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.model.timeline import notes_of
from ictus.perform.pieces import Piece
from ictus.perform.recording import journal
from ictus.perform.recording.recorder import Recorder
from ictus.perform.recording.saving import recover_takes
from ictus.perform.session.session import Session
from support.performances import tune


@pytest.fixture
def score(tmp_path):
    return tune(tmp_path / "tune.svg")


@pytest.fixture(scope="module")
def updates(tmp_path_factory):
    """The tune at half speed, with an update for each message."""
    heard = []
    with Session([Piece(tune(tmp_path_factory.mktemp("played") / "tune.svg"))], outputs=["null"]) as session:
        session.observe(heard.append)
        session.act("speed", "0.5")
        session.begin("virtual", unattended=True)
        session.wait()
    playing = heard[-1]._replace(finished=False, status=heard[-1].status._replace(transport="playing"), moves=())
    moves = [move for update in heard for move in update.moves]
    rows = [playing._replace(traffic=[row]) for update in heard for row in update.traffic]
    return [playing._replace(traffic=(), moves=moves), *rows, playing._replace(traffic=(), finished=True)]


@pytest.fixture
def told():
    return []


@pytest.fixture
def recorder(score, told):
    with closing(Recorder([score], told.append, lambda *_: None)) as recorder:
        yield recorder


def play(recorder, updates):
    for update in updates:
        recorder(update)


def onsets_ms(score, name):
    return [note.onset_ms for note in notes_of(open_score_file(score).layer(name))]


def test_each_time_through_is_a_take_of_its_own(score, recorder, updates):
    recorder.record(updates[0].piece, "mine")
    play(recorder, updates * 2)
    recorder.close()
    assert onsets_ms(score, "mine") == onsets_ms(score, "mine-2") == [0, 1000, 2000, 3000]


def test_a_take_that_nobody_asked_for_leaves_no_trace(score, recorder, updates):
    play(recorder, updates)
    recorder.close()
    assert open_score_file(score).layer_names == ("metronomic",)
    assert not journal.journal_folder().exists()


def test_a_take_can_be_kept_once_and_outlives_a_refused_name(score, recorder, updates):
    play(recorder, updates)
    with pytest.raises(IctusError, match="already a layer"):
        recorder.keep("metronomic")
    recorder.keep("mine")
    with pytest.raises(IctusError, match="no unsaved take"):
        recorder.keep("again")
    recorder.close()
    assert onsets_ms(score, "mine") == [0, 1000, 2000, 3000]


def test_a_take_that_cannot_be_saved_waits_in_its_journal(score, recorder, updates, told):
    recorder.record(updates[0].piece, "mine")
    away = score.rename(score.with_name("away.svg"))
    play(recorder, updates)
    recorder.close()
    assert told == [str(recorder.failure)]
    assert "the take was not saved" in told[0]
    recover_takes([away.rename(score)], told.append)
    assert onsets_ms(score, "mine") == [0, 1000, 2000, 3000]


def test_what_was_played_before_the_disk_filled_is_saved(score, recorder, updates, told, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    third = next(at for at, each in enumerate(updates) if any(row.message[:2] == b"\x90\x40" for row in each.traffic))
    recorder.record(updates[0].piece, "mine")
    play(recorder, updates[:third])
    monkeypatch.setattr(journal, "_line", full)
    play(recorder, updates[third:])
    recorder.close()
    assert [text for text in told if "No space left" in text] == [str(recorder.failure)]
    assert onsets_ms(score, "mine")[:2] == [0, 1000]
