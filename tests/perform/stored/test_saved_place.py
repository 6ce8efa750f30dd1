from contextlib import closing

import pytest

from ictus.model.errors import IctusError
from ictus.perform.engine.settings import Mix, Settings
from ictus.perform.pieces import Piece
from ictus.perform.session.session import Session
from ictus.perform.stored.saved_place import PlaceKeeper, SavedPlace, read_place, write_place
from support.performances import drone, tune
from support.waiting import wait_until

VERSION_1 = """{"version": 1, "piece": 3, "layer": "expressive", "place": "17:2", "mode": "conduct", "transpose": 0,
"mix": [{"voices": "2", "mute": true}]}"""


def test_version_1_is_read_and_changes_only_what_was_changed(tmp_path):
    (tmp_path / "place").write_text(VERSION_1)
    saved = read_place(tmp_path / "place")
    assert (saved.piece, saved.place) == (2, "17:2")
    assert saved.applied_to(Piece(tmp_path, settings=Settings(speed=2, transposition=3))) == Piece(
        tmp_path, "expressive", "conduct", Settings(speed=2, mix=(Mix("2", muted=True),))
    )


@pytest.mark.parametrize("mix", [None, (), (Mix("1", False, True, 0.0, 255, 15), Mix("2", port=0, channel=0))])
def test_a_place_is_read_as_it_was_written(tmp_path, mix):
    saved = SavedPlace(0, "mine", "Coda", "follow", "staff:1", 0.01, -48, mix)
    write_place(tmp_path / "place", saved)
    assert read_place(tmp_path / "place") == saved


@pytest.mark.parametrize(
    "text",
    [
        *(VERSION_1[:40], "[]", '{"version": 1}', '{"version": 2}'),
        *(VERSION_1.replace(*change) for change in [("3", "0"), (": 0", ': "x"'), ("true", "7"), ("conduct", "x")]),
    ],
)
def test_a_damaged_or_newer_place_is_refused(tmp_path, text):
    (tmp_path / "place").write_text(text)
    with pytest.raises(IctusError, match="--from"):
        read_place(tmp_path / "place")


def test_quitting_keeps_the_place_and_the_live_changes(tmp_path):
    with closing(PlaceKeeper(tmp_path / "place", 1, pytest.fail)) as keeper:
        with Session([Piece(drone(tmp_path / "drone.svg"))]) as session:
            session.observe(keeper)
            session.act("go_to", "90s")
            session.act("transpose", "-2")
            session.begin(unattended=True)
            wait_until(lambda: session.status.transport == "playing")
        place = session.status.place
        assert session.status.score_ms >= 90_000
    saved = read_place(tmp_path / "place")
    assert (saved.place, saved.transposition, saved.speed) == (place, -2, None)


def test_the_end_of_the_set_list_forgets_the_place(tmp_path):
    (tmp_path / "place").write_text(VERSION_1)
    keeper = PlaceKeeper(tmp_path / "place", 1, pytest.fail)
    with closing(keeper), Session([Piece(tune(tmp_path / "tune.svg"))]) as session:
        session.observe(keeper)
        session.begin("virtual", unattended=True)
        session.wait()
    assert read_place(tmp_path / "place") is None
