"""What the engine reports: the messages to send, the playhead's moves, and a snapshot for a screen."""

from typing import Literal, NamedTuple

from ..actions import Command
from .settings import Settings

Transport = Literal["stopped", "counting", "playing", "waiting", "paused", "ended"]
"""`waiting` is for the player's next hit, and `counting` is the count-in."""


class Output(NamedTuple):
    """A message to send now. `time_ms` is when it was due.

    `entry` indexes the entries of the layer's track, and so names the pass; `score_ms` is the message's own time in
    the layer. Both are None for a message that is not the score's. `track` is also None for a reset, click or clock.
    """

    port: int
    message: bytes
    time_ms: float
    event_id: str | None = None
    track: int | None = None
    entry: int | None = None
    score_ms: float | None = None


class Move(NamedTuple):
    """At `time_ms` the playhead went from `from_ms` to `to_ms`, and on from there at `rate` score ms per ms.

    Between moves it runs straight, but never beyond the next move's `from_ms`. The music in between was hurried
    through, unless this is a `jump`. Moves tell when anything in the layer was passed, even if it is silent.
    """

    time_ms: float
    from_ms: float
    to_ms: float
    rate: float
    jump: bool


class TrackStatus(NamedTuple):
    """`keys` sound now. `notes` counts the noteOns sent so far and `velocity` is the last one's, for a meter."""

    name: str
    muted: bool
    solo: bool
    audible: bool
    volume: float
    lead: bool
    port: int
    channel: int | None
    keys: tuple[int, ...]
    notes: int
    velocity: int


class Position(NamedTuple):
    """A time in the layer, in a musician's terms. `beat` counts from 1; `bpm` is as written."""

    bar: str | None = None
    pass_number: int = 1
    beat: int | None = None
    beats: int = 0
    mark: str | None = None
    movement: str | None = None
    bpm: float | None = None


class Status(NamedTuple):
    """A snapshot. `settings` are the live ones: mode, lead, speed, transposition, mix, click, bindings and so on.

    `place` is a PLACE from which to resume in this layer. `rate` is the live tempo as a factor of the layer's, and
    `bpm` the same in beats. `next_ids` are the symbols that the next hit sounds, and `next_keys` the keys that an
    input voice asks for. `loop` and `vamp` are spans of score time. `notices` counts, so that a repeated one shows.
    """

    transport: Transport
    settings: Settings
    layer: str
    score_ms: float
    duration_ms: int
    place: str
    position: Position
    rate: float
    bpm: float | None
    current_ids: tuple[str, ...]
    next_ids: tuple[str, ...]
    next_keys: tuple[int, ...]
    tracks: tuple[TrackStatus, ...]
    hits: int
    ignored_hits: int
    loop: tuple[int, int] | None
    vamp: tuple[int, int] | None
    leaving_vamp: bool
    cruising: bool
    learning: Command | None
    notice: str
    notices: int

    @property
    def mode(self) -> str:
        return self.settings.mode
