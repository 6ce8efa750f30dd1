import pytest

from support.screen import write_song


@pytest.fixture(scope="session")
def song_path(tmp_path_factory):
    return write_song(tmp_path_factory.mktemp("screen") / "round.svg")


@pytest.fixture(autouse=True)
def prompt_pilot(monkeypatch):
    """The pilot waits after each key until the process looks idle, which on a busy machine takes seconds."""
    monkeypatch.setattr("textual._wait.SLEEP_GRANULARITY", 0.002)
    monkeypatch.delenv("NO_COLOR", raising=False)
