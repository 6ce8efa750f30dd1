"""Every message of a layer given to one part, at a whole millisecond, and its notes paired."""

from collections import defaultdict, deque
from dataclasses import dataclass, field
from math import floor
from operator import itemgetter

from ...model import midi
from ...model.tally import Tally
from .parts import Part
from .streams import Sent, Stream, place_of


@dataclass(slots=True)
class Struck:
    """A note as the source has it. Without a `release`, `end_ms` is where something else ends it."""

    onset_ms: float
    message: bytes
    stream: int
    part: int
    end_ms: float | None = None
    release: bytes | None = None

    @property
    def key(self) -> int:
        return self.message[1]


@dataclass
class Routed:
    notes: list[Struck] = field(default_factory=list)
    others: list[tuple[float, bytes]] = field(default_factory=list)


class Router:
    """Tracks are sent in their order, so what concerns a channel or a port goes to the first part that it concerns."""

    def __init__(self, parts: list[Part]) -> None:
        self._count = len(parts)
        self._by_stream = {
            (part.stream, part.port, channel): index for index, part in enumerate(parts) for channel in part.channels
        }
        self._first: dict[tuple[int, int | None], int] = {}
        for index, part in enumerate(parts):
            for channel in (None, *part.channels):
                self._first.setdefault((part.port, channel), index)

    def route(self, streams: list[Stream], tally: Tally) -> list[Routed]:
        everything = sorted((sent for stream in streams for sent in stream.sent), key=itemgetter(0))
        routed = [Routed() for _ in range(self._count)]
        last_sysex = {
            (sent.port, round(sent.time_ms)): index
            for index, sent in enumerate(everything)
            if sent.message[0] >= midi.SYSEX
        }
        held: defaultdict[tuple[int, int], defaultdict[int, deque[Struck]]] = defaultdict(lambda: defaultdict(deque))
        for index, sent in enumerate(everything):
            time_ms, stream, port, message = sent
            channel = message[0] & 0x0F
            if midi.is_note_on(message):
                note = Struck(time_ms, message, stream, self._by_stream[stream, port, channel])
                held[port, channel][note.key].append(note)
                routed[note.part].notes.append(note)
            elif midi.is_note_off(message) and held[port, channel][message[1]]:
                _release(held[port, channel][message[1]], sent)
            else:
                # Whatever comes before a sysex must stay before it, since the sysex may be a reset.
                with_sysex = index <= last_sysex.get((port, round(time_ms)), -1)
                part = None if with_sysex else self._first.get((port, channel))
                routed[self._first[port, None] if part is None else part].others.append((time_ms, message))
                if message[0] & 0xF0 == midi.CONTROL and message[1] in midi.SILENCERS:
                    for note in (note for notes in held.pop((port, channel), {}).values() for note in notes):
                        note.end_ms = time_ms
        for note in (note for part in routed for note in part.notes):
            if note.end_ms is None:
                tally.add("a note is never released, and sounds to the end", place_of(note.stream, note.onset_ms))
            _round(note)
        return routed


def _release(held: deque[Struck], sent: Sent) -> None:
    note = next((note for note in held if note.stream == sent.stream), held[0])
    held.remove(note)
    note.end_ms, note.release = sent.time_ms, sent.message


def _round(note: Struck) -> None:
    """A note must last a millisecond, and then neither of its ends may move by more than that."""
    if note.end_ms is not None and round(note.end_ms) <= round(note.onset_ms):
        note.onset_ms = floor(note.onset_ms)
        note.end_ms = note.onset_ms + 1
    else:
        note.onset_ms = round(note.onset_ms)
