"""Writing a Standard MIDI File. mido's writer refuses real-time messages and all text outside Latin-1."""

import struct

from ...model import midi
from ...model.errors import Warn
from ...model.score import Score
from . import meta
from .reader import META
from .sequence import Event
from .sequencing import sequence_of, warn_of_lost_mix

_LONGEST_DELTA = (1 << 28) - 1


def export(score: Score, warn: Warn) -> bytes:
    sequence = sequence_of(score)
    warn_of_lost_mix(sequence, warn)
    header = struct.pack(">HHH", sequence.type, len(sequence.tracks), sequence.ticks_per_quarter)
    return _chunk(b"MThd", header) + b"".join(_chunk(b"MTrk", _track(track)) for track in sequence.tracks)


def _chunk(name: bytes, body: bytes) -> bytes:
    return name + len(body).to_bytes(4) + body


def _track(events: tuple[Event, ...]) -> bytes:
    body = bytearray()
    tick = 0
    for event in events:
        while event.tick - tick > _LONGEST_DELTA:
            tick += _LONGEST_DELTA
            body += _quantity(_LONGEST_DELTA) + _encoded(Event(tick, b"", meta.TEXT))
        body += _quantity(event.tick - tick) + _encoded(event)
        tick = event.tick
    return bytes(body)


def _encoded(event: Event) -> bytes:
    data = event.data
    if event.meta is not None:
        return bytes((META, event.meta)) + _quantity(len(data)) + data
    if data[0] == midi.SYSEX:
        return data[:1] + _quantity(len(data) - 1) + data[1:]
    return data if data[0] < midi.SYSEX else bytes([midi.END_OF_SYSEX]) + _quantity(len(data)) + data


def _quantity(value: int) -> bytes:
    groups = [value & 0x7F]
    while value := value >> 7:
        groups.append(value & 0x7F | 0x80)
    return bytes(reversed(groups))
