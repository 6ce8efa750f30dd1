"""MIDI bindings as TOML, and those that were learnt, which are kept for each controller in the user's settings."""

import json
import re
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import get_args

from ...formats.files import write_bytes
from ...formats.toml import Table, read_toml
from ...model import midi
from ...model.errors import IctusError, Warn
from ...model.text import printable
from ..actions import parse_command
from ..engine.settings import Binding, BindingKind
from ..ports.names import lasting_name
from .folders import config_folder

VERSION = 1

_KINDS: tuple[BindingKind, ...] = get_args(BindingKind)


def read_binding(table: Table) -> Binding:
    """One `[[binding]]`. Its channel counts from 1, as on the device."""
    table.allow(*_KINDS, "channel", "command")
    kinds = [kind for kind in _KINDS if kind in table]
    if len(kinds) != 1:
        table.fail("command", "needs exactly one thing to be bound to", f"Give one of {', '.join(_KINDS)}.")
    text = table.text("command")
    try:
        command = parse_command(text)
    except IctusError as error:
        table.fail("command", f"is wrong: {error.problem}", error.remedy)
    channel = table.integer("channel", 1, midi.CHANNELS) - 1 if "channel" in table else None
    return Binding(kinds[0], table.integer(kinds[0], 0, 127), command, channel)


def bindings_path(controller: str) -> Path:
    name = lasting_name(controller)
    readable = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[-60:]
    return config_folder() / "controllers" / f"{readable}-{zlib.crc32(name.encode(errors='replace')):08x}.toml"


class BindingStore:
    """A file that cannot be read is reported and then left alone, since it may only have been mistyped."""

    def __init__(self, warn: Warn) -> None:
        self._warn = warn
        self._known: dict[Path, tuple[Binding, ...]] = {}
        self._unreadable: set[Path] = set()

    def load(self, controllers: Sequence[str], fixed: Sequence[Binding]) -> tuple[Binding, ...]:
        """A show's `fixed` bindings, and each controller's own where they do not clash with those."""
        learnt = (
            binding._replace(input=number)
            for number, controller in enumerate(controllers)
            for binding in self._read(bindings_path(controller))
        )
        return (*fixed, *(binding for binding in learnt if not any(_clash(binding, other) for other in fixed)))

    def save(self, controllers: Sequence[str], before: Sequence[Binding], after: Sequence[Binding]) -> None:
        """Keep what was learnt or forgotten in going from one set of bindings to another."""
        for number, controller in enumerate(controllers):
            path = bindings_path(controller)
            old, new = (
                [each._replace(input=None) for each in side if each.input == number] for side in (before, after)
            )
            known = self._read(path)
            kept = tuple(dict.fromkeys([*(binding for binding in known if binding not in old), *new]))
            if set(kept) != set(known):
                self._known[path] = kept
                try:
                    self._write(path, controller, kept)
                except IctusError as error:
                    self._warn(str(error))

    def _read(self, path: Path) -> tuple[Binding, ...]:
        if path not in self._known:
            try:
                self._known[path] = _read_file(path) if path.is_file() else ()
            except IctusError as error:
                self._known[path] = ()
                self._unreadable.add(path)
                self._warn(str(error))
        return self._known[path]

    def _write(self, path: Path, controller: str, bindings: Sequence[Binding]) -> None:
        if path in self._unreadable:
            raise IctusError("the new binding was not saved", "Mend or remove this file.", path)
        lines = [f"version = {VERSION}", f"controller = {_quoted(lasting_name(controller))}"]
        for binding in bindings:
            lines += ["", "[[binding]]", f"{binding.kind} = {binding.number}"]
            lines += [] if binding.channel is None else [f"channel = {binding.channel + 1}"]
            lines.append(f"command = {_quoted(str(binding.command))}")
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, "\n".join([*lines, ""]).encode())


def _read_file(path: Path) -> tuple[Binding, ...]:
    table = read_toml(path)
    table.require_version(VERSION)
    table.allow("version", "controller", "binding")
    return tuple(map(read_binding, table.tables("binding")))


def _clash(one: Binding, other: Binding) -> bool:
    same_channel = None in (one.channel, other.channel) or one.channel == other.channel
    return (one.kind, one.number) == (other.kind, other.number) and same_channel


def _quoted(text: str) -> str:
    """A JSON string is a TOML string too."""
    return json.dumps(printable(text), ensure_ascii=False)
