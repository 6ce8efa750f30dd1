"""Input voices: keys notated for a live player, each of which starts or stops runs of symbols in the tracks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

VelocityRule = Literal["scaled", "shared", "overridden"]
PedalRule = Literal["holdLast", "holdAll"]
StopRule = Literal["stopChord", "stopNow", "fade"]


@dataclass(frozen=True, slots=True)
class Run:
    """`count` symbols of a track, rests included, from the one at the input chord's onset (Moritz's `trkRef`).

    The other fields are its `trkOptions`, with inheritance already applied. Without `stop`, a run cannot be stopped.
    """

    track: int
    count: int
    velocity: VelocityRule | None = None
    min_velocity: int = 1
    pedal: PedalRule | None = None
    speed: float = 1.0
    stop: StopRule | None = None


@dataclass(frozen=True, slots=True)
class Cue:
    """What pressing or releasing a key does: runs to start, and tracks whose runs to stop."""

    starts: tuple[Run, ...] = ()
    stops: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class InputNote:
    key: int
    press: Cue = Cue()
    release: Cue = Cue()


@dataclass(frozen=True, slots=True)
class Controls:
    """Where the player's pressure and wheels go in one track (Moritz's `ccSettings`). None is disabled.

    `pressure` and `mod_wheel` name a controller, such as `expression`; `pitch_wheel` is `pitch`, `speed` or `pan`.
    """

    pressure: str | None = None
    mod_wheel: str | None = None
    pitch_wheel: str | None = None
    min_volume: int = 0
    max_volume: int = 127
    pitch_wheel_deviation: int = 2
    speed_deviation: float = 1.0
    pan_origin: int = 64


@dataclass(frozen=True, slots=True)
class InputChord:
    """Keys notated together. Times are those of the score's first layer.

    `controls` holds the settings, by track, that change when this chord is played.
    """

    event_id: str | None
    onset_ms: int
    duration_ms: int
    notes: tuple[InputNote, ...]
    controls: Mapping[int, Controls] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class InputVoice:
    name: str
    chords: tuple[InputChord, ...]
