import json
import re
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.model.timeline import notes_of
from ictus.perform.engine.compiler import compile_layer
from ictus.perform.recording.journal import Heading, Journal, fingerprint_of, journal_folder, read_journal
from ictus.perform.recording.saving import recover_takes
from support.performances import tune

VERSION_1 = """{"version":1,"score":SCORE,"name":"first"}
{"layer":"metronomic","fingerprint":FINGERPRINT,"mode":"step","moves":[[0,0,0,1,true]],"sent":[\
[100.0,0,"903c21",100.0,0,0,0]]}
{"layer":"metronomic","fingerprint":FINGERPRINT,"mode":"step","moves":[],"sent":[[400.0,0,"803c40",400.0,0,1,500],\
[400.0,0,"903e22",400.0,0,1,500]]}
{"layer":"metronomic","fingerpr"""


@pytest.fixture
def score(tmp_path):
    return tune(tmp_path / "tune.svg")


def abandoned(score, text=VERSION_1):
    fingerprint = fingerprint_of(compile_layer(open_score_file(score).layer()))
    shutil.rmtree(journal_folder(), ignore_errors=True)
    journal_folder().mkdir(parents=True)
    path = journal_folder() / "left.jsonl"
    path.write_text(text.replace("SCORE", json.dumps(str(score.resolve()))).replace("FINGERPRINT", str(fingerprint)))
    return path


def test_a_journal_of_version_1_is_recovered_up_to_its_last_whole_line(score):
    journal, told = abandoned(score), []
    recover_takes([score], told.append)
    notes = notes_of(open_score_file(score).layer("first"))
    assert [(note.onset_ms, note.velocity) for note in notes] == [(0, 0x21), (300, 0x22), (600, 80), (1100, 80)]
    assert '"first"' in told[0]
    assert not journal.exists()


def test_a_recovered_take_leaves_a_name_that_is_wanted_free(score):
    abandoned(score)
    recover_takes([score], print, ["first"])
    assert open_score_file(score).layer_names == ("metronomic", "first-2")


def test_a_take_stays_in_its_journal_if_the_music_has_changed(score):
    journal, told = abandoned(score), []
    before = tune(score, note_ms=400).read_bytes()
    recover_takes([score], told.append)
    assert "has changed" in told[0]
    assert (score.read_bytes(), journal.exists()) == (before, True)


@given(
    st.sampled_from(list(re.finditer(r"\b[\d.]+\b", VERSION_1))),
    st.sampled_from(["-1", "0", "3", "700", "1e9", "1e999", "NaN", "null", '"x"', "[]"]),
)
def test_a_spoiled_journal_never_spoils_the_score(score, number, spoiled):
    abandoned(tune(score), VERSION_1[: number.start()] + spoiled + VERSION_1[number.end() :])
    recover_takes([score], print)
    assert check_score(open_score_file(score)) == []


def test_a_journal_that_is_still_being_written_is_left_alone(score):
    (journal := Journal()).keep(Heading(score, "live"))
    recover_takes([score], pytest.fail)
    assert journal.path.exists()
    journal.discard()


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ('"version":1', '"version":2', "later release"),
        ("903c21", "903c", "damaged"),
        ("[0,0,0,1,true]", "7", "damaged"),
    ],
)
def test_a_journal_that_cannot_be_read_is_named(score, old, new, problem):
    with pytest.raises(IctusError, match=rf"left\.jsonl.*{problem}"):
        read_journal(abandoned(score, VERSION_1.replace(old, new)))
