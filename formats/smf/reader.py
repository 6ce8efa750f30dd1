"""Reading a Standard MIDI File. mido's reader refuses ordinary files: unknown chunks, running status after sysex."""

import struct
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from pathlib import Path

from ...model import midi
from ...model.errors import IctusError, Warn
from ...model.limits import MAX_MIDI_EVENTS, require_at_most, require_playable_length
from ...model.tally import Tally
from ..decoding import is_foreign
from ..files import read_bytes
from . import meta
from .packets import Packets
from .sequence import Event, Sequence, smpte_ticks_per_second

META = 0xFF

_EXPORT_AGAIN = "Export or copy the file again."


def read_timed_messages(path: Path, warn: Warn = lambda _: None) -> list[tuple[float, bytes]]:
    """A file's MIDI messages, each with its time in milliseconds, in playing order."""
    try:
        sequence = parse_smf(read_bytes(path), warn)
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


def parse_smf(data: bytes, warn: Warn) -> Sequence:
    start = data.find(b"MThd") if is_smf(data) else -1
    if start < 0:
        raise IctusError("this is not a MIDI file", "Give a Standard MIDI File (.mid).")
    header, position = _chunk(data, start)
    if len(header) < 6:
        raise IctusError("the MIDI file's header is too short", _EXPORT_AGAIN)
    file_type, track_count, division = struct.unpack_from(">HHH", header)
    if not division or (division & 0x8000 and not division & 0xFF):
        raise IctusError("the MIDI file's time division is zero", _EXPORT_AGAIN)
    tally = Tally()
    if file_type > 2:
        tally.add(f"there is no MIDI file type {file_type}, so it is read as type 1", "the header")
    tracks = tuple(_tracks(data, position, track_count, tally))
    tally.report(warn)
    if division & 0x8000:
        return Sequence(file_type, tracks, None, smpte_ticks_per_second(256 - (division >> 8), division & 0xFF))
    return Sequence(file_type, tracks, division)


def _tracks(data: bytes, position: int, promised: int, tally: Tally) -> Iterator[tuple[Event, ...]]:
    found = event_count = 0
    while (is_track := data.startswith(b"MTrk", position)) or found < promised:
        place = f"byte {position}"
        body, position = _chunk(data, position)
        if is_track:
            found += 1
            if found > promised:
                tally.add("the header does not count this track, but it is read", place)
            reader = _TrackReader(body, position - len(body), found, tally)
            # A sysex in packets is whole only after the events that lie between them.
            events = sorted(islice(reader.events(), MAX_MIDI_EVENTS + 1 - event_count), key=itemgetter(0))
            event_count += len(events)
            yield tuple(events)
        else:
            tally.add("a chunk that is not a track is left out", place)
        event_count += 1
        require_at_most(event_count, MAX_MIDI_EVENTS, "MIDI events")
    if data[position:].strip(b"\0\x1a\r\n"):
        tally.add("what follows the last track is left out", f"byte {position}")


def _chunk(data: bytes, position: int) -> tuple[bytes, int]:
    """A chunk's body, and where the next chunk starts."""
    end = position + 8 + int.from_bytes(data[position + 4 : position + 8])
    if end > len(data):
        raise IctusError(f"the MIDI file is cut off at byte {len(data)}", _EXPORT_AGAIN)
    return data[position + 8 : end], end


class _TrackReader:
    def __init__(self, body: bytes, offset: int, number: int, tally: Tally) -> None:
        self._body = body
        self._offset = offset
        self._number = number
        self._tally = tally
        self._position = 0

    def events(self) -> Iterator[Event]:
        tick = running_status = 0
        packets = Packets(self._tally)
        while self._position < len(self._body):
            tick += self._quantity()
            status = self._take(1)[0]
            if status < midi.NOTE_OFF:
                status = running_status
                self._position -= 1
            if status == META:
                kind = self._take(1)[0]
                content = self._take(self._quantity())
                if meta.TEXT <= kind <= meta.CUE_POINT and is_foreign(content):
                    self._tally.add("text that is neither UTF-8 nor Windows-1252 is shown wrongly", self._place(tick))
                yield Event(tick, content, kind)
                if kind == meta.END_OF_TRACK:
                    break
            elif status == midi.SYSEX:
                yield from packets.begin(tick, self._take(self._quantity()), self._place(tick))
            elif status == midi.END_OF_SYSEX:
                yield from packets.go_on(tick, self._take(self._quantity()), self._place(tick))
            else:
                message = bytes([status]) + self._take(midi.length_of(status) - 1)
                if midi.fault_in(message):
                    raise self._damage()
                running_status = status if status < midi.SYSEX else running_status
                yield Event(tick, message)
        yield from packets.finish()
        if self._body[self._position :].strip(b"\0"):
            self._tally.add("what follows the end of the track is left out", self._place(tick))

    def _take(self, count: int) -> bytes:
        if self._position + count > len(self._body):
            raise self._damage()
        self._position += count
        return self._body[self._position - count : self._position]

    def _quantity(self) -> int:
        value = 0
        for _ in range(4):
            byte = self._take(1)[0]
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value
        raise self._damage()

    def _place(self, tick: int) -> str:
        return f"track {self._number}, tick {tick}"

    def _damage(self) -> IctusError:
        return IctusError(f"track {self._number} is damaged at byte {self._offset + self._position}", _EXPORT_AGAIN)
