from importlib.metadata import version
from pathlib import Path

import pytest

from ictus.cli.main import COMMANDS, ictus, perform

LAYER_COMMANDS = [f"layer {name}" for name in ("add", "list", "rename", "remove")]


def printed_by(command, words, capsys):
    with pytest.raises(SystemExit) as stopped:
        command(words)
    assert stopped.value.code == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("command", ["", *COMMANDS, *LAYER_COMMANDS])
def test_each_help_has_an_example_of_its_own_command(command, capsys):
    assert f"{command} " in printed_by(ictus, [*command.split(), "--help"], capsys).partition("\nexamples:\n")[2]


@pytest.mark.parametrize("command", [ictus, perform])
def test_both_commands_tell_the_version(command, capsys):
    assert printed_by(command, ["--version"], capsys) == f"ictus {version('ictus')}\n"


@pytest.mark.parametrize("command", ["render", "info", "check"])
def test_a_name_that_the_system_refuses_gets_a_message(command, capsys, tmp_path):
    name = str(tmp_path / f"{'x' * 300}.svg")
    words = [str(Path(__file__).parents[2] / "scores" / "minuet.musicxml"), "-o"] if command == "render" else []
    assert ictus([command, *words, name]) == 1
    printed = capsys.readouterr()
    assert name in printed.err + printed.out


BINARY = bytes(range(256))


@pytest.mark.parametrize(
    "command, content, told",
    [
        ("info", b"PK\3\4" + BINARY, "ictus render SOURCE"),
        ("info", b"<song><bar 1>C D E</song>", "ictus render SOURCE"),
        ("render", b"%PDF-1.7\n" + BINARY, "not a source of music"),
    ],
)
def test_the_wrong_kind_of_file_is_not_taken_for_a_damaged_one(command, content, told, tmp_path, capsys):
    (tmp_path / "file").write_bytes(content)
    assert ictus([command, str(tmp_path / "file")]) == 1
    assert told in capsys.readouterr().err
