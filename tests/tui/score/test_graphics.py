import pytest
from textual.geometry import Size

from ictus.tui.score.graphics import Graphics, graphics_from, terminal_graphics


@pytest.mark.parametrize(
    ("answers", "graphics"),
    [
        ("\x1b[6;17;8t\x1b[?63;1;2;4;6c", Graphics("sixel", Size(8, 17))),
        ("x\x1b_Gi=1;OK\x1b\\\x1b[6;0;0t\x1b[?62;c", Graphics("kitty", Size(10, 20))),
        ("\x1b_Gi=1;ENOTSUPPORTED\x1b\\\x1b[?64;14c", None),
        ("", None),
    ],
)
def test_answers(answers, graphics):
    assert graphics_from(answers) == graphics


def test_tmux_gets_text(monkeypatch):
    monkeypatch.setenv("TMUX", "socket,1,0")
    monkeypatch.setattr("os.isatty", lambda _: True)
    assert terminal_graphics() is None
