import json
import socket
import subprocess
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from ictus.perform.pieces import Piece
from ictus.perform.session.session import Session
from ictus.web.address import Address
from ictus.web.server import serving
from support.commands import BIN, run
from support.pages import PIXEL, turned_drawing
from support.performances import tune
from support.waiting import wait_until


def ask(url, route="/", query=None, method="GET"):
    parts = urlsplit(url)
    connection = HTTPConnection(parts.netloc, timeout=30)
    connection.request(method, f"{route}?{parts.query if query is None else query}")
    return closing(connection.getresponse())


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    # The picture is more than a socket holds, so a viewer that does not read really blocks.
    heavy = f'<image href="{PIXEL}{"A" * 9_000_000}"/>'
    score = turned_drawing(tmp_path_factory.mktemp("view") / "score.svg", extra=heavy)
    with Session([Piece(score)], outputs=["null"]) as session, serving(session, Address()) as url:
        session.begin()
        yield session, url


@pytest.mark.parametrize("route", ["/", "/score", "/events"])
def test_everything_needs_the_token(served, route):
    for query in ("", "token=", "token=wrong", "token=%C3%A9%FF"):
        with ask(served[1], route, query) as response:
            assert response.status == 403
    with ask(served[1], route) as response:
        assert response.status == 200
        assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")


@pytest.mark.parametrize(("method", "route", "status"), [("POST", "/events", 501), ("GET", "/start", 404)])
def test_it_only_shows(served, method, route, status):
    with ask(served[1], route, method=method) as response:
        assert response.status == status


def test_viewers_that_stall_hold_up_neither_the_music_nor_another_viewer(served):
    session, url = served
    with ExitStack() as stalled:
        stalled.enter_context(socket.create_connection(("127.0.0.1", urlsplit(url).port)))
        for route in ("/score", "/score", "/events"):
            stalled.enter_context(ask(url, route))
        session.act("go_to", "e2")
        session.act("start")
        wait_until(lambda: session.status.tracks[0].keys == (72,))
        with ask(url, "/events") as events:
            state = json.loads(events.readline().removeprefix(b"data: "))
    assert (state["transport"], state["current"]) == ("playing", [[60_000, "e2"]])
    assert not session.notices.after()


def test_the_flag_takes_no_score_for_an_address_and_each_run_has_its_own_token(tmp_path):
    command = [BIN / "perform", "--view", turned_drawing(tmp_path / "score.svg"), "--out", "null", "--headless"]
    tokens = set()
    for _ in range(2):
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            try:
                url = process.stderr.readline().removeprefix("view: ").strip()
                assert process.stderr.readline() == "ready\n"
                assert urlsplit(url).hostname == "127.0.0.1"
                with ask(url, "/score") as response:
                    assert b'id="e3"' in response.read()
            finally:
                process.terminate()
        tokens.add(urlsplit(url).query)
    assert len(tokens) == 2


def test_a_port_in_use_is_explained(served, tmp_path):
    port = urlsplit(served[1]).port
    result = run("perform", tune(tmp_path / "tune.svg"), "--out", "null", "--view-address", port)
    assert result.returncode == 1
    assert f"cannot listen on 127.0.0.1:{port}" in result.stderr


def test_a_malformed_address_is_bad_usage(tmp_path):
    assert run("perform", tune(tmp_path / "tune.svg"), "--view-address", "here:there").returncode == 2
