"""Reading a Standard MIDI File. mido's reader refuses ordinary files: unknown chunks, running status after sysex."""

import struct
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

from ...model import midi
from ...model.errors import IctusError
from ...model.limits import MAX_EVENTS, require_at_most, require_playable_length
from ..files import read_bytes
from .sequence import END_OF_TRACK, META, Event, Sequence

_EXPORT_AGAIN = "Export or copy the file again."
_DROP_FRAME_RATE = 30000 / 1001
_LONGEST_SYSEX = 1 << 20


def read_timed_messages(path: Path) -> list[tuple[float, bytes]]:
    """A file's MIDI messages, each with its time in milliseconds, in playing order."""
    try:
        sequence = parse_smf(read_bytes(path))
        timed = [
            (tempo_map.time_ms(event.tick), event.data)
            for track, tempo_map in zip(sequence.tracks, sequence.tempo_maps(), strict=True)
            for event in track
            if event.meta is None
        ]
        timed.sort(key=itemgetter(0))
        require_playable_length(timed[-1][0] if timed else 0)
    except IctusError as error:
        raise error.within(path) from None
    return timed


def is_smf(data: bytes) -> bool:
    return data.startswith(b"MThd") or (data.startswith(b"RIFF") and data[8:12] == b"RMID")


def parse_smf(data: bytes) -> Sequence:
    start = data.find(b"MThd") if is_smf(data) else -1
    if start < 0:
        raise IctusError("this is not a MIDI file", "Give a Standard MIDI File (.mid).")
    header, position = _chunk(data, start)
    if len(header) < 6:
        raise IctusError("the MIDI file's header is too short", _EXPORT_AGAIN)
    file_type, track_count, division = struct.unpack_from(">HHH", header)
    tracks: list[tuple[Event, ...]] = []
    event_count = 0
    while len(tracks) < track_count:
        is_track = data.startswith(b"MTrk", position)
        body, position = _chunk(data, position)
        if is_track:
            tracks.append(_track(body, position - len(body), len(tracks) + 1, event_count))
            event_count += len(tracks[-1])
    if not division & 0x7FFF or (division & 0x8000 and not division & 0xFF):
        raise IctusError("the MIDI file's time division is zero", _EXPORT_AGAIN)
    if division & 0x8000:
        frames = 256 - (division >> 8)
        return Sequence(
            file_type, tuple(tracks), None, (_DROP_FRAME_RATE if frames == 29 else frames) * (division & 0xFF)
        )
    return Sequence(file_type, tuple(tracks), division)


def _chunk(data: bytes, position: int) -> tuple[bytes, int]:
    """A chunk's body, and where the next chunk starts."""
    end = position + 8 + int.from_bytes(data[position + 4 : position + 8])
    if end > len(data):
        raise IctusError(f"the MIDI file is cut off at byte {len(data)}", _EXPORT_AGAIN)
    return data[position + 8 : end], end


def _track(body: bytes, offset: int, number: int, events_so_far: int) -> tuple[Event, ...]:
    reader = _TrackReader(body)
    events = []
    try:
        for event in reader.events():
            events.append(event)
            require_at_most(events_so_far + len(events), MAX_EVENTS, "MIDI events")
    except (IndexError, ValueError):
        raise IctusError(f"track {number} is damaged at byte {offset + reader.position}", _EXPORT_AGAIN) from None
    return tuple(events)


class _TrackReader:
    """Raises IndexError or ValueError, with `position` at the damage."""

    def __init__(self, body: bytes) -> None:
        self._body = body
        self.position = 0

    def events(self) -> Iterator[Event]:
        tick = running_status = 0
        sysex: Event | None = None
        while self.position < len(self._body):
            tick += self._quantity()
            status = self._take(1)[0] if self._body[self.position] >= 0x80 else running_status
            if status == META:
                kind = self._take(1)[0]
                yield Event(tick, self._take(self._quantity()), kind)
                if kind == END_OF_TRACK:
                    return
            elif status in (midi.SYSEX, midi.END_OF_SYSEX):
                # F7 goes on with a sysex that was sent in packets, or else wraps a message of any kind.
                packet = self._take(self._quantity())
                if status == midi.SYSEX:
                    sysex = Event(tick, bytes([status]))
                event = sysex._replace(data=sysex.data + packet) if sysex else Event(tick, packet)
                whole = midi.fault_in(event.data) is None
                sysex = event if sysex and not whole and len(event.data) < _LONGEST_SYSEX else None
                if whole:
                    yield event
            else:
                message = bytes([status]) + self._take(midi.length_of(status) - 1)
                if midi.fault_in(message):
                    raise ValueError
                running_status = status if status < midi.SYSEX else running_status
                yield Event(tick, message)

    def _take(self, count: int) -> bytes:
        if self.position + count > len(self._body):
            raise IndexError
        self.position += count
        return self._body[self.position - count : self.position]

    def _quantity(self) -> int:
        value = 0
        for _ in range(4):
            byte = self._take(1)[0]
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value
        raise ValueError
