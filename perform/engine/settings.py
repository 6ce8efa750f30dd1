"""How a piece is to be performed. Places and voices are text, as users write them, so they hold in every layer."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...model import midi
from ..actions import Command

MIN_SPEED = 0.01
MAX_SPEED = 1000.0
MAX_TRANSPOSITION = 48
MAX_VOLUME = 2.0


class Cut(NamedTuple):
    """On reaching the place `start`, the music goes on from the place `end`."""

    start: str
    end: str


class Vamp(NamedTuple):
    """On reaching `end`, the music goes back to `start`: until told to leave, or until it has played `passes`."""

    start: str
    end: str
    passes: int | None = None


class Mix(NamedTuple):
    """The mix and routing of some voices, named as for `--lead`. None leaves a value as it was.

    `volume` is a factor, 1 as written. `port` and `channel` count from 0.
    """

    voices: str
    muted: bool | None = None
    solo: bool | None = None
    volume: float | None = None
    port: int | None = None
    channel: int | None = None


BindingKind = Literal["note", "control", "program"]


class Binding(NamedTuple):
    """A key, pad, switch or knob that gives a command. `channel` and `input` count from 0, and None is any."""

    kind: BindingKind
    number: int
    command: Command
    channel: int | None = None
    input: int | None = None


@dataclass(frozen=True, slots=True)
class Settings:
    """`start` and `end` are `--from` and `--to`: the music stops on reaching `end`.

    `outputs` is the number of open output ports; a track whose port is beyond them wraps round. `clock_ports` are the
    outputs that get MIDI clock. `unit` is the conductor's beat. A key struck again within `guard_ms` has bounced.
    """

    mode: str = "play"
    lead: str | None = None
    start: str | None = None
    end: str | None = None
    speed: float = 1.0
    transposition: int = 0
    thru: bool = True
    outputs: int = 1
    mix: tuple[Mix, ...] = ()
    cuts: tuple[Cut, ...] = ()
    vamps: tuple[Vamp, ...] = ()
    bindings: tuple[Binding, ...] = ()
    clock_ports: tuple[int, ...] = ()
    count_in: bool = False
    click: bool = False
    click_port: int = 0
    click_channel: int = midi.DRUM_CHANNEL
    unit: str = "beat"
    guard_ms: float = 40.0
