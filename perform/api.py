"""Performing, for a composer's own programs."""

import warnings
from collections.abc import Iterable, Sequence
from os import PathLike

from ..model.composing import arguments
from ..model.composing.played import Message
from .engine.settings import MAX_SPEED, MIN_SPEED, Settings
from .link.protocol import ClockName
from .pieces import Piece
from .session.session import Session
from .session.updates import Observer, Update


def perform(
    score: str | PathLike[str],
    *,
    inputs: str | Iterable[str] = (),
    outputs: str | Iterable[str] = (),
    mode: str | None = None,
    layer: str | None = None,
    lead: str | None = None,
    start: str | None = None,
    end: str | None = None,
    speed: float = 1,
) -> None:
    """Perform a score file as `perform --headless` does, and return when it has ended. Ctrl-C leaves all silent.

    The arguments are those of the command: `start` and `end` are `--from` and `--to`.
    """
    piece = _piece(score, mode, layer, lead, start, end, speed)
    _run(piece, _ports(inputs), _ports(outputs), "real", lambda _: None)


def dry_run(
    score: str | PathLike[str],
    *,
    played: str | PathLike[str] | None = None,
    mode: str | None = None,
    layer: str | None = None,
    lead: str | None = None,
    start: str | None = None,
    end: str | None = None,
    speed: float = 1,
) -> list[Message]:
    """Everything that `perform` would send, without waiting or a port. `played` is a MIDI file for the player."""
    messages: list[Message] = []

    def keep(update: Update) -> None:
        messages.extend(
            Message(time_ms=row.time_ms, data=bytes(row.message), port=row.port, event_id=row.event_id)
            for row in update.traffic
            if row.direction == "out"
        )

    inputs = () if played is None else (f"file:{arguments.path('the played file', played)}",)
    _run(_piece(score, mode, layer, lead, start, end, speed), inputs, ("null",), "virtual", keep)
    return messages


def _piece(
    score: object, mode: object, layer: object, lead: object, start: object, end: object, speed: object
) -> Piece:
    settings = Settings(
        lead=_words("lead", lead),
        start=_words("start", start),
        end=_words("end", end),
        speed=arguments.number("the speed", speed, MIN_SPEED, MAX_SPEED),
    )
    return Piece(arguments.path("the score", score), _words("the layer", layer), _words("the mode", mode), settings)


def _words(what: str, value: object) -> str | None:
    return None if value is None else arguments.text(what, value, required=True)


def _ports(names: object) -> list[str]:
    ports = arguments.several(names)
    if not all(isinstance(name, str) for name in ports):
        arguments.refuse("the ports", names, "a name, or a list of names")
    return list(map(str, ports))


def _run(piece: Piece, inputs: Sequence[str], outputs: Sequence[str], clock: ClockName, observer: Observer) -> None:
    # Notices arrive on the session's threads, where a filter that turns warnings into errors would stop the music.
    notices: list[str] = []
    with Session([piece], inputs, outputs, warn=notices.append) as session:
        session.observe(observer)
        session.begin(clock, unattended=True)
        session.wait()
    for notice in notices:
        warnings.warn(notice, stacklevel=3)
    if session.failure:
        raise session.failure
