"""The one way out. Every message passes here, so this knows each note that sounds and what each channel holds."""

from collections import deque
from collections.abc import Iterable
from math import inf

from ...model import midi
from ...model.controllers import PEDALS, default_of, slot_of, value_of
from .chase import Channels
from .compiled import NO_ROW, CompiledLayer
from .cursor import Batch, Cursor
from .mixer import Mixer
from .status import Output

MAX_OWED = 8
"""NoteOffs held back on one key before a new stroke pays them, so that they never go out in a long burst."""
MAX_UNHEARD = 4096

_SILENCERS = [
    midi.control(channel, number, 0)
    for channel in range(midi.CHANNELS)
    for number in (midi.ALL_SOUND_OFF, midi.ALL_CONTROLLERS_OFF)
]


def velocity_of(force: float, gain: float) -> int:
    return min(round(force * gain), 127) or 1


def within_range(key: int) -> int:
    """The nearest octave of a key that MIDI has."""
    return key % 12 if key < 0 else key - (key - 116) // 12 * 12 if key > 127 else key


class Note:
    """A sounding note: where it was sent, and where it came from. A `kept` note ends when a finger lets it go."""

    __slots__ = ("cursor", "end_ms", "heard", "kept", "off_row", "row", "sent")

    def __init__(self, sent: Output, row: int, off_row: int, end_ms: float, cursor: Cursor | None) -> None:
        self.sent = sent
        self.row = row
        self.off_row = off_row
        self.end_ms = end_ms
        self.cursor = cursor
        self.kept = False
        self.heard = True


class Sound:
    """Messages gather in `outputs`, stamped with `now_ms`.

    A key that two notes hold is let go only when both have ended; then both noteOffs go out. `faded` are the
    channels whose volume the mix has changed, which no reset undoes. `unheard` are the player's own notes that were
    not passed on, which a take still wants.
    """

    def __init__(self, layer: CompiledLayer, mixer: Mixer, transposition: int) -> None:
        self.layer = layer
        self.mixer = mixer
        self.transposition = transposition
        self.now_ms = 0.0
        self.outputs: list[Output] = []
        self.unheard: deque[Output] = deque(maxlen=MAX_UNHEARD)
        self.notes: dict[Note, None] = {}
        self.channels = Channels()
        self.activity: dict[int, tuple[int, int]] = {}
        self.is_reset = False
        self.faded: set[tuple[int, int]] = set()
        self._by_off_row: dict[int, Note] = {}
        self._holders: dict[int, int] = {}
        self._owed: dict[int, list[Output]] = {}

    def play(self, batch: Batch) -> None:
        """Send a batch, and leave it empty."""
        if batch.note_offs:
            for row in batch.note_offs:
                self._note_off(row)
            batch.note_offs.clear()
        if batch.switches:
            for row, message in batch.switches:
                self._setting(row, self.layer.rows.times[row], message, again=True)
            batch.switches.clear()
        if batch.values:
            for row, score_ms, message in batch.values:
                self._setting(row, score_ms, message, again=False)
            batch.values.clear()
        if batch.note_ons:
            self._note_ons(batch.note_ons)
            batch.note_ons.clear()

    def send(self, port: int, message: bytes) -> None:
        """A message that leaves nothing behind on a channel."""
        self.outputs.append(Output(port, message, self.now_ms))

    def set(self, port: int, message: bytes, track: int | None = None) -> None:
        """A controller, program, pressure or bend that is not from a row of the score."""
        self.channels[port, message[0] & 0x0F].apply(message)
        self.outputs.append(Output(port, self._faded(port, message), self.now_ms, None, track))

    def play_key(
        self, port: int, message: bytes, track: int, entry: int | None, score_ms: float | None, *, heard: bool
    ) -> Note:
        """A note of the player's own, which lasts until it is released. `entry` is the symbol that it is taken for."""
        sent = Output(port, message, self.now_ms, None, track)
        if entry is not None:
            sent = self._from_row(self.layer.entries.rows[entry], port, message, score_ms)
        note = Note(sent, NO_ROW, NO_ROW, -inf, None)
        note.kept, note.heard, self.notes[note] = True, heard, None
        if heard:
            slot = port << 11 | (message[0] & 0x0F) << 7 | message[1]
            self._holders[slot] = self._holders.get(slot, 0) + 1
        self.activity[track] = self.activity.get(track, (0, 0))[0] + 1, message[2]
        (self.outputs if heard else self.unheard).append(sent)
        return note

    def release(self, notes: Iterable[Note]) -> None:
        """End notes now, whatever the score says. Those that have already ended are passed over."""
        rows = self.layer.rows
        for note in list(notes):
            if note in self.notes:
                port, message, _, event_id, track, entry, _ = note.sent
                velocity = 64 if note.off_row == NO_ROW else rows.messages[rows.codes[note.off_row]][2]
                message = bytes((message[0] ^ 0x10, message[1], velocity))
                self._end(note, Output(port, message, self.now_ms, event_id, track, entry))

    def tie(self, note: Note, row: int) -> None:
        """Make a note that of another noteOn row, or with NO_ROW cut it loose from the score as overdue."""
        if self._by_off_row.get(note.off_row) is note:
            del self._by_off_row[note.off_row]
        rows = self.layer.rows
        note.row, note.off_row = row, NO_ROW if row == NO_ROW else rows.partners[row]
        note.end_ms = -inf if row == NO_ROW else self.layer.duration_ms
        if note.off_row != NO_ROW:
            note.end_ms = rows.times[note.off_row]
            self._by_off_row[note.off_row] = note

    def lift_pedals(self, pedals: Iterable[int] = PEDALS, sparing: Channels | None = None) -> None:
        for place, controllers in self.channels.items():
            for pedal in pedals:
                if controllers.values.get(pedal) and not (sparing and sparing[place].values.get(pedal)):
                    self.set(place[0], midi.control(place[1], pedal, 0))

    def silence(self, ports: Iterable[int], *, thoroughly: bool = False) -> None:
        """Release each note, lift the pedals, and reset every channel. `thoroughly` also ends what others started."""
        self.release(self.notes)
        self.lift_pedals()
        for port in ports:
            for channel in range(midi.CHANNELS if thoroughly else 0):
                self.set(port, midi.control(channel, midi.SUSTAIN, 0))
                self.set(port, midi.control(channel, midi.ALL_NOTES_OFF, 0))
            for message in _SILENCERS:
                self.set(port, message)
        self.is_reset = True

    def bring_to(self, wanted: Channels, *, everything: bool = False) -> None:
        """Send what differs between the channels and `wanted`."""
        self.is_reset = False
        self.faded.update(self.mixer.gains)
        for place in self.faded:
            wanted[place].values.setdefault(midi.VOLUME, default_of(midi.VOLUME))
        for place in sorted(self.channels.keys() | wanted.keys()):
            if self.channels[place].values or self.channels[place].parameters or place in wanted:
                for message in self.channels[place].messages_to(wanted[place], everything=everything):
                    self.set(place[0], message)

    def start_afresh(self, port: int) -> None:
        """Reset an output without forgetting what it should hold. It may still have notes from before it was lost."""
        for message in _SILENCERS:
            self.send(port, message)

    def repeat_channels(self, port: int) -> None:
        """Send again all that an output's channels should hold, to a device that has forgotten it."""
        for place, controllers in sorted(self.channels.items()):
            if place[0] == port:
                for message in controllers.messages():
                    self.send(port, self._faded(port, message))

    def refade(self, old_gains: dict[tuple[int, int], float]) -> None:
        gains = self.mixer.gains
        self.faded.update(gains)
        for port, channel in sorted(old_gains.keys() | gains.keys()):
            if old_gains.get((port, channel)) != gains.get((port, channel)):
                volume = self.channels[port, channel].values.get(midi.VOLUME, default_of(midi.VOLUME))
                self.set(port, midi.control(channel, midi.VOLUME, volume))

    def _faded(self, port: int, message: bytes) -> bytes:
        gains = self.mixer.gains
        if gains and message[0] & 0xF0 == midi.CONTROL and message[1] == midi.VOLUME:
            return message[:2] + bytes((min(round(message[2] * gains.get((port, message[0] & 0x0F), 1)), 127),))
        return message

    def _transposed(self, key: int, written_channel: int, channel: int) -> int:
        if midi.DRUM_CHANNEL in (written_channel, channel):
            return key
        return within_range(key + self.transposition)

    def _from_row(self, row: int, port: int, message: bytes, score_ms: float | None) -> Output:
        layer = self.layer
        entry = layer.rows.entries[row]
        track = layer.entries.tracks[entry]
        ordinal = entry - layer.tracks[track].entries.start
        return Output(port, message, self.now_ms, layer.entries.event_id(entry), track, ordinal, score_ms)

    def _setting(self, row: int, score_ms: float, written: bytes, *, again: bool) -> None:
        port, message = self.mixer.routed(self.layer.track_of(row), written)
        slot = slot_of(message)
        if slot is not None:
            controllers = self.channels[port, message[0] & 0x0F]
            if not again and controllers.values.get(slot) == value_of(message):
                return
            controllers.apply(message)
        elif message[0] & 0xF0 == midi.KEY_PRESSURE:
            message = bytes((message[0], self._transposed(message[1], written[0] & 15, message[0] & 15), message[2]))
        self.outputs.append(self._from_row(row, port, self._faded(port, message), score_ms))

    def _note_ons(self, strokes: list[tuple[int, Cursor]]) -> None:
        layer, rows, holders = self.layer, self.layer.rows, self._holders
        for row, cursor in strokes:
            track = layer.entries.tracks[rows.entries[row]]
            strip = self.mixer.strips[track]
            if not strip.audible or not strip.velocity_gain:
                continue
            status, key, velocity = rows.messages[rows.codes[row]]
            channel = status & 0x0F if strip.channel is None else strip.channel
            if self.transposition:
                key = self._transposed(key, status & 0x0F, channel)
            if cursor.touch or strip.velocity_gain != 1:
                force = cursor.touch(track, row, velocity) if cursor.touch else velocity
                velocity = velocity_of(force, strip.velocity_gain)
            off_row = rows.partners[row]
            if off_row in self._by_off_row:
                self.release([self._by_off_row[off_row]])
            slot = strip.output << 11 | channel << 7 | key
            if slot in self._owed and len(self._owed[slot]) >= MAX_OWED:
                self._pay(slot)
            holders[slot] = holders.get(slot, 0) + 1
            sent = self._from_row(row, strip.output, bytes((midi.NOTE_ON | channel, key, velocity)), rows.times[row])
            note = Note(sent, row, off_row, layer.duration_ms if off_row == NO_ROW else rows.times[off_row], cursor)
            self.notes[note] = None
            if off_row != NO_ROW:
                self._by_off_row[off_row] = note
            self.activity[track] = self.activity.get(track, (0, 0))[0] + 1, velocity
            self.outputs.append(sent)

    def _note_off(self, row: int) -> None:
        rows = self.layer.rows
        written = rows.messages[rows.codes[row]]
        if note := self._by_off_row.get(row):
            if not note.kept:
                port, struck = note.sent[:2]
                message = bytes((written[0] & 0xF0 | struck[0] & 0x0F, struck[1], written[2]))
                self._end(note, self._from_row(row, port, message, rows.times[row]))
        elif rows.partners[row] == NO_ROW:
            port, message = self.mixer.routed(self.layer.track_of(row), written)
            if port << 11 | (message[0] & 0x0F) << 7 | message[1] not in self._holders:
                self.outputs.append(self._from_row(row, port, message, rows.times[row]))

    def _end(self, note: Note, note_off: Output) -> None:
        del self.notes[note]
        if not note.heard:
            self.unheard.append(note_off)
            return
        self._by_off_row.pop(note.off_row, None)
        port, message = note_off[:2]
        slot = port << 11 | (message[0] & 0x0F) << 7 | message[1]
        if others := self._holders.pop(slot) - 1:
            self._holders[slot] = others
            self._owed.setdefault(slot, []).append(note_off)
            return
        if slot in self._owed:
            self._pay(slot)
        self.outputs.append(note_off)

    def _pay(self, slot: int) -> None:
        self.outputs += [note_off._replace(time_ms=self.now_ms) for note_off in self._owed.pop(slot)]
