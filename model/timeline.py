"""A layer laid out flat, as messages or as notes at absolute times."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from . import midi
from .definition import Definition
from .score import Layer

NOTE_OFFS, SWITCHES, ENVELOPES, NOTE_ONS = range(4)
"""The order in which messages go out at one instant, over all tracks."""


class TimedMessage(NamedTuple):
    time_ms: int
    rank: int
    message: bytes
    track: int
    port: int
    event_id: str | None


class Note(NamedTuple):
    """A noteOn with its noteOff. `entry` indexes the track's entries, and `pass_number` counts visits to its symbol."""

    onset_ms: int
    end_ms: int
    key: int
    velocity: int
    channel: int
    port: int
    track: int
    entry: int
    event_id: str | None
    pass_number: int


def messages_in(definition: Definition) -> Iterator[tuple[int, int, bytes]]:
    """The offset, rank and bytes of every message in a definition, envelopes sampled. Not sorted."""
    for offset_ms, moment in definition.timed_moments():
        for rank, messages in ((NOTE_OFFS, moment.note_offs), (SWITCHES, moment.switches), (NOTE_ONS, moment.note_ons)):
            for message in messages:
                yield offset_ms, rank, message
    for envelope in definition.envelopes:
        for offset_ms, message in envelope.samples():
            yield offset_ms, ENVELOPES, message


def messages_of(layer: Layer) -> list[TimedMessage]:
    """Every message of a layer in sending order, then a noteOff for each note that the layer leaves sounding."""
    timed = [
        TimedMessage(onset_ms + offset_ms, rank, message, number, track.port, event_id)
        for number, track in enumerate(layer.tracks)
        for onset_ms, (event_id, definition) in track.timed_entries()
        for offset_ms, rank, message in messages_in(definition)
    ]
    timed.sort(key=itemgetter(0, 1))
    end_ms = layer.duration_ms
    return timed + [
        TimedMessage(end_ms, NOTE_OFFS, midi.note_off(note.channel, note.key), note.track, note.port, None)
        for note in notes_of(layer)
        if note.end_ms == end_ms
    ]


def notes_of(layer: Layer) -> list[Note]:
    """The notes of a layer by onset. A noteOff ends the oldest note on its key, from its own track if it can."""
    notes: list[Note] = []
    sounding: defaultdict[tuple[int, int, int], deque[int]] = defaultdict(deque)
    end_ms = layer.duration_ms
    for time_ms, _, message, track, entry, pass_number in _note_messages(layer):
        port, channel, key = layer.tracks[track].port, message[0] & 0x0F, message[1]
        held = sounding[port, channel, key]
        if midi.is_note_on(message):
            held.append(len(notes))
            event_id = layer.tracks[track].entries[entry].event_id
            notes.append(Note(time_ms, end_ms, key, message[2], channel, port, track, entry, event_id, pass_number))
        elif held:
            ended = next((index for index in held if notes[index].track == track), held[0])
            held.remove(ended)
            notes[ended] = notes[ended]._replace(end_ms=time_ms)
    return notes


def _note_messages(layer: Layer) -> list[tuple[int, int, bytes, int, int, int]]:
    found = []
    for number, track in enumerate(layer.tracks):
        passes: Counter[str | None] = Counter()
        for entry, (onset_ms, (event_id, definition)) in enumerate(track.timed_entries()):
            passes[event_id] += 1
            for time_ms, moment in definition.timed_moments(onset_ms):
                for rank, messages in enumerate((moment.note_offs, moment.switches, moment.note_ons)):
                    for message in messages:
                        if message[0] & 0xF0 in (midi.NOTE_OFF, midi.NOTE_ON):
                            found.append((time_ms, rank, message, number, entry, passes[event_id] if event_id else 1))
    found.sort(key=itemgetter(0, 1))
    return found
