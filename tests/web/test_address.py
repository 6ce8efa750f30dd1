import pytest

from ictus.web.address import Address, parse_address


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("8765", ("127.0.0.1", 8765)),
        (":8765", ("127.0.0.1", 8765)),
        ("0.0.0.0", ("0.0.0.0", 0)),
        ("stage.local:80", ("stage.local", 80)),
        ("[::1]:8765", ("::1", 8765)),
        *((text, None) for text in ("", "70000", "host:port", "http://host", "host/path", "me@host", "[::1")),
    ],
)
def test_an_address_is_loopback_unless_it_names_a_host(text, address):
    assert parse_address(text) == address


def test_a_browser_is_given_a_name_that_it_can_reach(monkeypatch):
    monkeypatch.setattr("socket.gethostname", lambda: "stage")
    assert Address("0.0.0.0", 80).for_a_browser() == "stage.local:80"
    assert Address("::1", 80).for_a_browser() == "[::1]:80"
