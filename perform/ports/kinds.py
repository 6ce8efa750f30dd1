"""From what a user writes after `--in` or `--out` to an open port."""

from importlib import import_module
from typing import Literal, NamedTuple

from ...model.errors import IctusError
from .port import InputPort, OutputPort, PortOptions

Direction = Literal["in", "out"]


class Kind(NamedTuple):
    """`module` has `open_input(argument, options)`, `open_output(argument, options)` or both, as `directions` says."""

    module: str
    directions: tuple[Direction, ...]


BUILTIN = "builtin"

KINDS = {
    "virtual:": Kind("virtual", ("in", "out")),
    "raw:": Kind("raw", ("in", "out")),
    "file:": Kind("replay", ("in",)),
    BUILTIN: Kind("builtin", ("out",)),
    "null": Kind("null", ("out",)),
}
"""A form that ends in a colon takes an argument. Anything else is the name or number of a port of the system."""

DEFAULT_OUTPUT = "null"

_SYSTEM = Kind("system", ("in", "out"))


def split(spec: str) -> tuple[str, str]:
    """A port's form, which is empty for a port of the system, and its argument."""
    word, colon, argument = spec.partition(":")
    return (word + colon, argument) if word + colon in KINDS else ("", spec)


def open_input(spec: str, options: PortOptions) -> InputPort:
    module, argument = _resolve(spec, "in")
    port: InputPort = import_module(module, __package__).open_input(argument, options)
    return port


def open_output(spec: str, options: PortOptions) -> OutputPort:
    module, argument = _resolve(spec, "out")
    port: OutputPort = import_module(module, __package__).open_output(argument, options)
    return port


def _resolve(spec: str, direction: Direction) -> tuple[str, str]:
    form, argument = split(spec)
    kind = KINDS.get(form, _SYSTEM)
    if direction not in kind.directions:
        raise IctusError(f'"{spec}" cannot be used with --{direction}', f"Give it to --{kind.directions[0]}.")
    if not argument and (not form or form.endswith(":")):
        raise IctusError(f'the port "{spec}" has no name', "See `perform --help` for the forms that a port can take.")
    return f".{kind.module}", argument
