"""What a layer plays, as plain values."""

from dataclasses import dataclass

from .. import timeline
from ..score import Layer


@dataclass(frozen=True, slots=True, kw_only=True)
class Note:
    """One key, from its noteOn to its noteOff. `dataclasses.replace` makes a changed copy.

    `channel` counts from 1, and `track` from 0. `event_id` is the id of the note's symbol, if it has one, and
    `pass_number` counts the visits to that symbol from 1.
    """

    onset_ms: float
    duration_ms: float
    key: int
    velocity: float
    channel: int
    track: int
    event_id: str | None
    pass_number: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Message:
    """A MIDI message that goes to the output `port`, counted from 0. `event_id` is its symbol's id, if it has one."""

    time_ms: float
    data: bytes
    port: int
    event_id: str | None


def notes_in(layer: Layer) -> list[Note]:
    return [
        Note(
            onset_ms=note.onset_ms,
            duration_ms=max(note.end_ms - note.onset_ms, 1),
            key=note.key,
            velocity=note.velocity,
            channel=note.channel + 1,
            track=note.track,
            event_id=note.event_id,
            pass_number=note.pass_number,
        )
        for note in timeline.notes_of(layer)
    ]
