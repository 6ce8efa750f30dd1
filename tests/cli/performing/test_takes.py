import gzip
import shutil
from pathlib import Path

import mido
import pytest
from lxml import etree

from ictus.cli.performing.takes import recording
from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.model.timeline import notes_of
from ictus.perform.pieces import Piece
from ictus.perform.recording.journal import journal_folder
from ictus.perform.session.session import Session
from support.commands import SCORES
from support.performances import dry_run, performing, tune
from support.waiting import wait_until

MINUET = SCORES / "minuet.musicxml"


@pytest.fixture
def score(tmp_path):
    return tune(tmp_path / "tune.svg")


def assert_plays_again(folder, score, *flags):
    result, played = dry_run(folder, score, "--record", "mine", *flags)
    assert result.returncode == 0, result.stderr
    assert check_score(open_score_file(score)) == []
    _, again = dry_run(folder, score, "--layer", "mine")
    assert len(again) == len(played) > 0
    for first, second in zip(
        *(sorted(each, key=lambda e: (e["bytes"], e["t"])) for each in (played, again)), strict=True
    ):
        assert (second["bytes"], second["event"]) == (first["bytes"], first["event"])
        assert second["t"] == pytest.approx(first["t"], abs=1)


def test_a_take_becomes_a_layer_that_plays_it_again(tmp_path, score):
    first = open_score_file(score).layer()
    assert_plays_again(tmp_path, score, "--speed", "1.3")
    assert open_score_file(score).layer() == first
    assert list(journal_folder().iterdir()) == []


def test_a_packed_score_stays_packed(tmp_path, score):
    (packed := tmp_path / "tune.svgz").write_bytes(gzip.compress(score.read_bytes()))
    assert_plays_again(tmp_path, packed)
    assert b'name="mine"' in gzip.decompress(packed.read_bytes())


def test_a_take_in_follow_mode_holds_the_notes_that_were_not_passed_on(tmp_path, score):
    events = [("note_on", 60, 0), ("note_off", 60, 48), ("note_on", 62, 48), ("note_off", 62, 48)]
    track = mido.MidiTrack(mido.Message(kind, note=key, velocity=33, time=ticks) for kind, key, ticks in events)
    mido.MidiFile(tracks=[track]).save(played := tmp_path / "played.mid")
    _, heard = dry_run(tmp_path, score, "--mode", "follow", "--no-thru", "--in", f"file:{played}", "--record", "mine")
    file = open_score_file(score)
    assert (heard, check_score(file), file.layer("mine").followed) == ([], [], True)
    assert [note[:4] for note in notes_of(file.layer("mine"))[:2]] == [(0, 50, 60, 33), (100, 150, 62, 33)]


def test_a_moritz_score_takes_a_layer_and_keeps_its_graphics(tmp_path, corpus):
    score = Path(shutil.copyfile(corpus / "moritz" / "study-1.svg", tmp_path / "study.svg"))

    def paths():
        return [dict(each.attrib) for each in etree.parse(score).iter("{*}path", "{*}line", "{*}text")]

    before = paths()
    assert_plays_again(tmp_path, score, "--speed", "0.9")
    assert paths() == before


def test_a_name_that_is_taken_or_a_read_only_score_is_refused_before_the_music(tmp_path, score):
    before = score.read_bytes()
    result, played = dry_run(tmp_path, score, "--record", "metronomic")
    assert (result.returncode, played, "already a layer" in result.stderr) == (1, [], True)
    score.chmod(0o444)
    result, played = dry_run(tmp_path, score, "--record", "mine")
    assert (result.returncode, played, "cannot be saved" in result.stderr) == (1, [], True)
    assert score.read_bytes() == before


def test_the_takes_of_a_source_go_to_a_score_beside_it(tmp_path):
    source = Path(shutil.copy(MINUET, tmp_path))
    for name in ("one", "two"):
        assert dry_run(tmp_path, source, "--record", name, "--to", "2")[0].returncode == 0
    assert open_score_file(source.with_suffix(".svg")).layer_names[-2:] == ("one", "two")


def test_a_take_is_recovered_after_a_kill(tmp_path):
    score = tune(tmp_path / "long.svg", note_ms=200_000)
    with performing(score, "--out", "null", "--record", "mine") as process:
        wait_until(lambda: any(b"903c50" in path.read_bytes() for path in journal_folder().iterdir()))
        process.kill()
    result, played = dry_run(tmp_path, score, "--layer", "mine")
    assert "recovered" in result.stderr
    assert [line["bytes"][1] for line in played] == [60, 62, 64, 65]


@pytest.mark.parametrize(("before", "after"), [("record", "record"), ("record", "stop"), (None, "keep_take")])
def test_keys_keep_a_take_and_it_can_be_played_at_once(score, before, after):
    with Session([Piece(score, mode="step")]) as session, recording(session, [score], None):
        session.begin()
        if before:
            session.act(before)
            wait_until(lambda: session.recording == "take")
        session.act("hit")
        wait_until(lambda: session.status.hits)
        session.act(after)
        wait_until(lambda: "take" in session.piece.file.layer_names)
        assert bool(session.recording) == (after == "stop")
        session.act("layer", "take")
        wait_until(lambda: session.status.layer == "take")
    assert [note.key for note in notes_of(open_score_file(score).layer("take"))] == [60, 62, 64, 65]
