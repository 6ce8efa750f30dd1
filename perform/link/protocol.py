"""What the main process and the engine's process say to each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from ...model.errors import IctusError
from ..ports.kinds import Direction
from ..ports.port import PortOptions

if TYPE_CHECKING:
    from ..actions import Command
    from ..engine.compiled import CompiledLayer
    from ..engine.settings import Binding, Settings
    from ..engine.status import Move, Output, Status
    from ..ports.names import ListedPort

ClockName = Literal["real", "virtual"]
Condition = Literal["open", "blocked", "lost", "ended", "silent"]


class OpenPorts(NamedTuple):
    """Use these ports from now on, or keep the old ones if any of them fails. Answered."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    options: PortOptions


class ListPorts(NamedTuple):
    """Answered."""

    api: str | None


class MeasureJitter(NamedTuple):
    """Answered."""


class Rescue(NamedTuple):
    """Silence outputs whose engine has died, with no knowledge of what sounds. Answered."""

    outputs: tuple[str, ...]
    options: PortOptions


class Load(NamedTuple):
    """Make a piece ready, stopped at its start. Answered."""

    layer: CompiledLayer
    settings: Settings
    serial: int


class SwitchLayer(NamedTuple):
    """Answered."""

    layer: CompiledLayer
    serial: int


class Rebind(NamedTuple):
    bindings: tuple[Binding, ...]


class CarriedOut(NamedTuple):
    """The requests of a report have been dealt with. The virtual clock stands still until then."""


class Begin(NamedTuple):
    """Set the clock going from `time_ms`, unless it is already, and listen to the inputs.

    `unattended` means that nobody is at a screen: the piece starts at once, and ends when its inputs have.
    """

    clock: ClockName
    unattended: bool
    time_ms: float = 0.0


class PortState(NamedTuple):
    """`name` is the port's whole name, in a form that opens it again."""

    direction: Direction
    name: str
    condition: Condition = "open"
    remark: str = ""


class Traffic(NamedTuple):
    """A message that came in or went out at `time_ms`. The fields from `due_ms` on are those of `Output`."""

    time_ms: float
    direction: Direction
    port: int
    message: bytes
    due_ms: float | None = None
    event_id: str | None = None
    track: int | None = None
    entry: int | None = None
    score_ms: float | None = None


class Report(NamedTuple):
    """The latest state, and what has happened since the last report.

    `rows` are `Traffic` as plain tuples, which cost the engine far less to send. `dropped` counts those that are
    missing because the main process fell behind. `requests` are commands that are not the engine's to carry out.
    `serial` is that of the layer in play. `rebound_from` is what the bindings were, if the player has changed them.
    `unheard` are the player's own notes that `--no-thru` kept from the output.
    """

    serial: int
    ports: tuple[PortState, ...]
    rows: Sequence[tuple[Any, ...]]
    dropped: int
    status: Status | None = None
    finished: bool = False
    moves: Sequence[Move] = ()
    requests: Sequence[Command] = ()
    rebound_from: tuple[Binding, ...] | None = None
    unheard: Sequence[Output] = ()


class Answer(NamedTuple):
    """It follows a report of the state that the request brought about, and has the fields that it asked for."""

    error: IctusError | None = None
    ports: tuple[PortState, ...] = ()
    listed: Sequence[ListedPort] = ()
    late_ms: Sequence[float] = ()
    real_time: bool = False


class Farewell(NamedTuple):
    """The engine has silenced its outputs and is leaving. `fault` says why, unless it was asked to."""

    fault: str | None
