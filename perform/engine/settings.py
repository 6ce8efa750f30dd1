"""How a piece is to be performed. Places and voices are text, as users write them, so they hold in every layer."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...model import midi
from ...model.errors import IctusError
from ...model.limits import MAX_PORT
from ..actions import Command, action_named

MIN_SPEED = 0.01
MAX_SPEED = 1000.0
MAX_TRANSPOSITION = 48
MAX_VOLUME = 2.0
MAX_GUARD_MS = 1000
MAX_OUTPUTS = MAX_PORT + 1

NOTE_VALUES = {"1/1": 4.0, "1/2.": 3.0, "1/2": 2.0, "1/4.": 1.5, "1/4": 1.0, "1/8.": 0.75, "1/8": 0.5, "1/16": 0.25}
"""In quarter notes."""
UNITS = ("beat", "bar", *NOTE_VALUES)
"""What a conductor's tap may stand for: the metre's beat, a bar, or a note value."""


def require_within(value: float, what: str, low: float, high: float) -> None:
    if not low <= value <= high:
        raise IctusError(f"{value:g} is out of range", f"Give {what} from {low:g} to {high:g}.")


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
    guard_ms: float = 35.0

    def __post_init__(self) -> None:
        require_within(self.speed, "a speed", MIN_SPEED, MAX_SPEED)
        require_within(self.transposition, "a transposition", -MAX_TRANSPOSITION, MAX_TRANSPOSITION)
        require_within(self.guard_ms, "a guard in milliseconds", 0, MAX_GUARD_MS)
        require_within(self.outputs, "a number of outputs", 1, MAX_OUTPUTS)
        require_within(self.click_channel + 1, "a channel", 1, midi.CHANNELS)
        for mix in self.mix:
            require_within(mix.volume or 0, "a volume", 0, MAX_VOLUME)
            require_within((mix.channel or 0) + 1, "a channel", 1, midi.CHANNELS)
        for binding in self.bindings:
            action_named(binding.command.action)
        if self.unit not in UNITS:
            raise IctusError(f"there is no beat unit {self.unit!r}", f"The units are: {', '.join(UNITS)}.")
