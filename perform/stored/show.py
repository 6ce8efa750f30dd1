"""Show files: a set list in TOML, with how each piece is to be performed."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...formats.files import beside
from ...formats.toml import Table, read_toml
from ...model import midi
from ...model.text import one_line
from ..engine.settings import (
    MAX_GUARD_MS,
    MAX_OUTPUTS,
    MAX_SPEED,
    MAX_TRANSPOSITION,
    MAX_VOLUME,
    MIN_SPEED,
    UNITS,
    Cut,
    Mix,
    Settings,
    Vamp,
)
from ..modes import MODES
from ..pieces import Piece
from ..ports.kinds import split
from .bindings import read_binding

VERSION = 1

_MAX_PASSES = 1000


class Show(NamedTuple):
    """Pieces in order, with the ports to use where the command line names none. `locked` starts the screen so."""

    pieces: tuple[Piece, ...]
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    locked: bool = False


def read_show(path: Path) -> Show:
    """Outputs and channels count from 1 in the file. The scores are not opened."""
    table = read_toml(path)
    table.require_version(VERSION)
    table.allow(
        *("version", "inputs", "outputs", "lock", "send_clock", "click_output", "click_channel", "guard_ms"),
        *("binding", "piece"),
    )
    plain = Settings()
    shared = Settings(
        bindings=tuple(map(read_binding, table.tables("binding"))),
        clock_ports=_clock_ports(table),
        click_port=table.integer("click_output", 1, MAX_OUTPUTS, plain.click_port + 1) - 1,
        click_channel=table.integer("click_channel", 1, midi.CHANNELS, plain.click_channel + 1) - 1,
        guard_ms=table.number("guard_ms", 0, MAX_GUARD_MS, plain.guard_ms),
    )
    pieces = tuple(_piece(each, shared) for each in table.tables("piece"))
    if not pieces:
        table.fail("piece", "is missing", 'Begin each piece with [[piece]] and score = "FILE.svg".')
    return Show(pieces, _ports(table, "inputs"), _ports(table, "outputs"), table.flag("lock"))


def _piece(table: Table, shared: Settings) -> Piece:
    table.allow(
        *("score", "title", "layer", "mode", "lead", "from", "to", "speed", "transpose"),
        *("thru", "count_in", "click", "unit", "cuts", "vamps", "mix"),
    )
    settings = replace(
        shared,
        lead=_words(table, "lead") if "lead" in table else None,
        start=_words(table, "from") if "from" in table else None,
        end=_words(table, "to") if "to" in table else None,
        speed=table.number("speed", MIN_SPEED, MAX_SPEED, shared.speed),
        transposition=table.integer("transpose", -MAX_TRANSPOSITION, MAX_TRANSPOSITION, shared.transposition),
        thru=table.flag("thru", shared.thru),
        count_in=table.flag("count_in", shared.count_in),
        click=table.flag("click", shared.click),
        unit=table.text("unit", shared.unit, UNITS),
        cuts=tuple(map(_cut, table.tables("cuts"))),
        vamps=tuple(map(_vamp, table.tables("vamps"))),
        mix=tuple(map(read_mix, table.tables("mix"))),
    )
    return Piece(
        beside(table.path, table.text("score")),
        _words(table, "layer") if "layer" in table else None,
        table.text("mode", choices=MODES) if "mode" in table else None,
        settings,
        one_line(table.text("title", "")),
    )


def _cut(table: Table) -> Cut:
    table.allow("from", "to")
    return Cut(_words(table, "from"), _words(table, "to"))


def _vamp(table: Table) -> Vamp:
    table.allow("from", "to", "passes")
    passes = table.integer("passes", 1, _MAX_PASSES) if "passes" in table else None
    return Vamp(_words(table, "from"), _words(table, "to"), passes)


def read_mix(table: Table) -> Mix:
    table.allow("voices", "mute", "solo", "volume", "output", "channel")
    return Mix(
        _words(table, "voices"),
        table.flag("mute") if "mute" in table else None,
        table.flag("solo") if "solo" in table else None,
        table.number("volume", 0, MAX_VOLUME) if "volume" in table else None,
        table.integer("output", 1, MAX_OUTPUTS) - 1 if "output" in table else None,
        table.integer("channel", 1, midi.CHANNELS) - 1 if "channel" in table else None,
    )


def mix_values(mix: Mix) -> dict[str, object]:
    """What `read_mix` reads as this mix."""
    output, channel = (None if number is None else number + 1 for number in (mix.port, mix.channel))
    values = {"voices": mix.voices, "mute": mix.muted, "solo": mix.solo, "volume": mix.volume}
    return {key: value for key, value in {**values, "output": output, "channel": channel}.items() if value is not None}


def _clock_ports(table: Table) -> tuple[int, ...]:
    ports = []
    for number in table.array("send_clock"):
        if type(number) is not int or not 1 <= number <= MAX_OUTPUTS:
            table.fail("send_clock", f"cannot hold {number!r:.60}", "Give numbers of outputs, such as [1].")
        ports.append(number - 1)
    return tuple(ports)


def _ports(table: Table, key: str) -> tuple[str, ...]:
    specs = _texts(table, key)
    for spec in specs:
        # A show that was sent by somebody else must not be able to read or write any file that it likes.
        if split(spec)[0] in ("raw:", "file:"):
            table.fail(key, f'cannot name a file, as "{spec}" does', "Give that port on the command line.")
    return specs


def _words(table: Table, key: str) -> str:
    """A place, layer or list of voices, as on the command line. A number needs no quotes."""
    return ",".join(_texts(table, key)) or table.text(key)


def _texts(table: Table, key: str) -> tuple[str, ...]:
    values = table.array(key)
    for value in values:
        if type(value) not in (str, int):
            table.fail(key, f"cannot be {value!r:.60}", "Give text in quotes, or a whole number.")
    return tuple(map(str, values))
