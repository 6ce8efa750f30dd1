"""A recording's messages, sorted into notes and everything else."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import NamedTuple

from ...model import midi

Timed = tuple[float, bytes]


class PlayedNote(NamedTuple):
    onset_ms: float
    end_ms: float
    key: int
    note_on: bytes
    note_off: bytes

    @property
    def channel(self) -> int:
        return self.note_on[0] & 0x0F


class Recording(NamedTuple):
    """`controls` are the pedals, programs and all else that is not a note. Both lists are in playing order."""

    notes: list[PlayedNote]
    controls: list[Timed]


def recording_of(messages: Iterable[Timed]) -> Recording:
    """A noteOff ends the oldest note on its key. A note that is never released ends with the recording."""
    notes: list[PlayedNote] = []
    controls = []
    held: defaultdict[tuple[int, int], deque[int]] = defaultdict(deque)
    time_ms = 0.0
    for time_ms, message in messages:
        channel = message[0] & 0x0F
        if midi.is_note_on(message):
            held[channel, message[1]].append(len(notes))
            notes.append(PlayedNote(time_ms, time_ms, message[1], message, midi.note_off(channel, message[1])))
        elif midi.is_note_off(message):
            if waiting := held[channel, message[1]]:
                index = waiting.popleft()
                notes[index] = notes[index]._replace(end_ms=time_ms, note_off=message)
        elif message[0] <= midi.SYSEX:
            # The other system messages, such as MIDI clock, belong to the cable and not to the music.
            controls.append((time_ms, message))
    for waiting in held.values():
        for index in waiting:
            notes[index] = notes[index]._replace(end_ms=time_ms)
    return Recording(notes, controls)
