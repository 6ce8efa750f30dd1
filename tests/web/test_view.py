from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

from ictus.perform.pieces import Piece
from ictus.perform.session.session import Session
from ictus.web.address import Address
from ictus.web.server import serving
from support.pages import (
    ODD_TITLE,
    TURNED_CENTRES,
    active_content,
    centre_on_the_page,
    is_in_view,
    many_systems,
    turned_drawing,
)
from support.waiting import wait_until

pytestmark = pytest.mark.needs("chromium")


@contextmanager
def viewing(browser, *scores, mode=None, **options):
    with Session([Piece(score, mode=mode) for score in scores], outputs=["null"]) as session:
        session.begin()
        with serving(session, Address()) as url, browser.tab(url, **options) as tab:
            tab.wait_for_score()
            yield session, tab


def test_the_cursor_follows_through_transforms_and_resizing(browser, tmp_path):
    with viewing(browser, turned_drawing(tmp_path / "score.svg")) as (session, tab):
        session.act("start")
        for event_id, centre in TURNED_CENTRES.items():
            session.act("go_to", event_id)
            wait_until(lambda: tab.marked() == [event_id])  # noqa: B023
            assert centre_on_the_page(tab, ".ictus-current") == pytest.approx(centre, abs=2)
        tab.resize(500, 700)
        wait_until(lambda: tab.box(".ictus-sheet")["width"] <= 500)
        assert centre_on_the_page(tab, ".ictus-current") == pytest.approx(TURNED_CENTRES["e3"], abs=2)
        assert tab.text("state") == "playing"


def test_the_next_symbol_to_trigger_is_marked(browser, tmp_path):
    with viewing(browser, turned_drawing(tmp_path / "score.svg"), mode="step") as (session, tab):
        session.act("hit")
        wait_until(lambda: (tab.marked(), tab.marked("next")) == (["e1"], ["e2"]))


def test_it_scrolls_ahead_and_back_and_follows_a_change_of_piece(browser, tmp_path):
    scores = many_systems(tmp_path / "long.svg"), turned_drawing(tmp_path / "turned.svg")
    with viewing(browser, *scores) as (session, tab):
        for number in (30, 31, 2):
            session.act("go_to", f"e{number}")
            wait_until(lambda: tab.marked("cursor") == [f"e{number}"])  # noqa: B023
            wait_until(lambda: is_in_view(tab, ".ictus-cursor") and is_in_view(tab, f"#e{number + 1}"))  # noqa: B023
        assert tab.value("document.querySelectorAll('circle').length") < 12, "far systems are not kept in the page"
        session.act("next_piece")
        tab.wait_for("!document.querySelector('g.system')")
        assert tab.text("title") == "Study"


@pytest.mark.parametrize("ignoring_policy", [False, True])
def test_a_scores_scripts_do_not_run_and_its_links_do_not_load(browser, tmp_path, ignoring_policy):
    score = turned_drawing(tmp_path / "score.svg", extra=active_content("/outside"), title=ODD_TITLE)
    with viewing(browser, score, ignoring_policy=ignoring_policy) as (_, tab):
        tab.click("#link")
        assert tab.value("window.ran") is None
        assert tab.text("title") == ODD_TITLE
        assert {urlsplit(url).path for url in tab.requested()} == {"/", "/events", "/score"}


def test_a_viewer_finds_a_restarted_performer_by_itself(browser, tmp_path, monkeypatch):
    monkeypatch.setenv("ICTUS_VIEW_TOKEN", "stage left")
    with (
        Session([Piece(turned_drawing(tmp_path / "score.svg"))], outputs=["null"]) as session,
        browser.tab("about:blank") as tab,
    ):
        session.begin()
        with serving(session, Address()) as url:
            tab.call("Page.navigate", url=url)
            tab.wait_for_score()
        wait_until(lambda: tab.text("state") == "reconnecting")
        session.act("go_to", "e3")
        with serving(session, Address(port=urlsplit(url).port)):
            wait_until(lambda: tab.marked() == ["e3"])
