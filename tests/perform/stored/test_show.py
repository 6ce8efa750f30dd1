import pytest

from ictus.model.errors import IctusError
from ictus.perform.actions import Command
from ictus.perform.engine.settings import Binding, Cut, Mix, Settings, Vamp
from ictus.perform.pieces import Piece
from ictus.perform.stored.show import Show, read_show

VERSION_1 = """
version = 1
inputs = ["pad"]
outputs = ["piano", 2]
lock = true
send_clock = [2]
click_output = 2
click_channel = 16
guard_ms = 60

[[binding]]
control = 67
channel = 1
command = "go_to B"

[[piece]]
score = "songs/été.svg"
title = "Summer"
mode = "trigger"
layer = "expressive"
lead = ["Voice", 3]
from = 5
to = "40:2"
speed = 0.9
transpose = -2
thru = false
count_in = true
click = true
cuts = [{from = 9, to = "B"}]
vamps = [{from = 1, to = 3}, {from = 20, to = 21, passes = 4}]

[[piece.mix]]
voices = "staff:2"
mute = false
volume = 0.5
output = 2
channel = 3
"""


def read(folder, text):
    (folder / "show.toml").write_text(text, encoding="utf-8")
    return read_show(folder / "show.toml")


def test_version_1_is_read(tmp_path):
    settings = Settings(
        lead="Voice,3",
        start="5",
        end="40:2",
        speed=0.9,
        transposition=-2,
        thru=False,
        mix=(Mix("staff:2", muted=False, volume=0.5, port=1, channel=2),),
        cuts=(Cut("9", "B"),),
        vamps=(Vamp("1", "3"), Vamp("20", "21", 4)),
        bindings=(Binding("control", 67, Command("go_to", "B"), channel=0),),
        clock_ports=(1,),
        count_in=True,
        click=True,
        click_port=1,
        click_channel=15,
        guard_ms=60,
    )
    piece = Piece(tmp_path / "songs" / "été.svg", "expressive", "trigger", settings, "Summer")
    assert read(tmp_path, VERSION_1) == Show((piece,), ("pad",), ("piano", "2"), locked=True)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("version = 1", "version = 2", "Upgrade"),
        ("transpose", "transpos", 'Did you mean "transpose"'),
        ('"trigger"', '"tigger"', r"piece\[1\].mode .* step"),
        ("channel = 3", "channel = 0", "1 to 16"),
        ("from = 9, ", "", r"cuts\[1\].from is missing"),
        ("from = 5", "from = 1.5", "whole number"),
        ("go_to B", "fly", "no action"),
        ("control = 67", "", "exactly one"),
        ("songs/", "../", "outside"),
        ('"piano"', '"raw:notes.txt"', "command line"),
        ("[2]", '["all"]', "numbers of outputs"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, said):
    with pytest.raises(IctusError, match=f"show.toml.*{said}"):
        read(tmp_path, VERSION_1.replace(old, new))
