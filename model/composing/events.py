"""What a symbol does on one pass: a chord, a rest or an ornament. They are values, and can be used again and again."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from .. import midi
from ..limits import MAX_DURATION_MS
from . import arguments
from .envelopes import Envelopes, Shape, checked_envelopes

_SHORTEST = 0.001
_LONGEST_HOLD = 1000


@dataclass(frozen=True, init=False)
class Chord:
    """Keys that are struck together, or a single one.

    `duration` is the time until the voice's next symbol, and the keys stay down for `hold` times as long. `velocity` is
    one for all keys or one for each. `envelopes` last for the duration; `program` and `sysex` are sent at its start.
    """

    keys: tuple[int, ...]
    duration: float
    velocity: int | tuple[int, ...]
    hold: float
    envelopes: Mapping[str | int, Shape] = field(hash=False)
    program: int | None
    sysex: tuple[bytes, ...]

    def __init__(
        self,
        keys: int | str | Iterable[int | str],
        duration: float,
        *,
        velocity: float | Iterable[float] = 80,
        hold: float = 1,
        envelopes: Envelopes | None = None,
        program: int | None = None,
        sysex: bytes | Iterable[bytes] = (),
    ) -> None:
        checked_keys = arguments.keys(keys)
        vars(self).update(
            keys=checked_keys,
            velocity=_velocity(velocity, len(checked_keys)),
            hold=arguments.number("hold", hold, _SHORTEST, _LONGEST_HOLD),
            **_shared_fields(duration, envelopes, program, sysex),
        )


@dataclass(frozen=True, init=False)
class Rest:
    """Time in which nothing is struck. Controllers may still move, as they do in a chord."""

    duration: float
    envelopes: Mapping[str | int, Shape] = field(hash=False)
    program: int | None
    sysex: tuple[bytes, ...]

    def __init__(
        self,
        duration: float,
        *,
        envelopes: Envelopes | None = None,
        program: int | None = None,
        sysex: bytes | Iterable[bytes] = (),
    ) -> None:
        vars(self).update(_shared_fields(duration, envelopes, program, sysex))


@dataclass(frozen=True, init=False)
class Ornament:
    """Chords and rests in a row that are one symbol, and one step for a player. `envelopes` last for all of them."""

    moments: tuple[Chord | Rest, ...]
    envelopes: Mapping[str | int, Shape] = field(hash=False)

    def __init__(self, moments: Iterable[Chord | Rest], *, envelopes: Envelopes | None = None) -> None:
        given = arguments.several(moments)
        inner = tuple(each for each in given if isinstance(each, Chord | Rest))
        if len(inner) < len(given) or not any(isinstance(each, Chord) for each in inner):
            arguments.refuse("an ornament's moments", moments, "a list of chords and rests, with at least one chord")
        own = checked_envelopes(envelopes)
        if shared := [controller for each in inner for controller in each.envelopes if controller in own]:
            arguments.refuse("the controller of both an ornament and its moment", shared[0], "it in one of them only")
        vars(self).update(moments=inner, envelopes=own)

    @property
    def duration(self) -> float:
        return sum(moment.duration for moment in self.moments)


Event: TypeAlias = Chord | Rest | Ornament


def moments_of(event: Event) -> tuple[Chord | Rest, ...]:
    return event.moments if isinstance(event, Ornament) else (event,)


def checked_duration(duration: object) -> float:
    return arguments.number("a duration", duration, _SHORTEST, MAX_DURATION_MS)


def checked_program(program: object) -> int | None:
    return None if program is None else arguments.whole("a program", program, 1, 128)


def _shared_fields(duration: object, envelopes: object, program: object, sysex: object) -> dict[str, object]:
    return {
        "duration": checked_duration(duration),
        "envelopes": checked_envelopes(envelopes),
        "program": checked_program(program),
        "sysex": tuple(map(_sysex, arguments.several(sysex))),
    }


def _velocity(velocity: object, key_count: int) -> int | tuple[int, ...]:
    velocities = tuple(round(arguments.number("a velocity", each, 1, 127)) for each in arguments.several(velocity))
    if len(velocities) not in (1, key_count):
        arguments.refuse("the velocity", velocity, f"one number, or one for each key: there are {key_count}")
    return velocities[0] if len(velocities) == 1 else velocities


def _sysex(message: object) -> bytes:
    data = bytes(message) if isinstance(message, bytes | bytearray) else b""
    if midi.fault_in(data) or data[0] != midi.SYSEX:
        arguments.refuse("sysex", message, "bytes that begin with F0 and end with F7, with 00 to 7F between")
    return data
