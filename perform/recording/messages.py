"""A take's messages, sorted into tracks, without what belongs to the performing and not to the music."""

from collections import Counter
from collections.abc import Sequence

from ...model import midi
from ...model.controllers import slot_of
from ..engine.chase import Channels, channels_at
from ..engine.compiled import CompiledLayer
from ..engine.mixer import Mixer
from ..engine.settings import MAX_OUTPUTS, Settings
from .journal import Sent


class TakeMessages:
    """`tracks` hold times of the new layer, from `start_ms` on. Clicks, MIDI clock and idle resets are left out."""

    def __init__(self, layer: CompiledLayer, start_ms: int, track_count: int) -> None:
        self.tracks: list[list[tuple[int, bytes]]] = [[] for _ in range(track_count)]
        self.last_ms = self.last_stroke_ms = self.last_release_ms = start_ms
        self._start_ms = start_ms
        self._ports = [track.port for track in layer.tracks] + [0] * track_count
        self._channels = _channels_at(layer, start_ms)
        self._held: Counter[tuple[int, int, int]] = Counter()
        self._owners: dict[tuple[int | None, int | None], int] = {}
        for number, track in enumerate(layer.tracks):
            for channel in (*track.channels, None):
                self._own(track.port, channel, number)

    def add_all(self, sent: Sequence[Sent], shift_ms: float) -> None:
        last_note_ms = 0.0
        for each in sent:
            if each.track is not None and each.message[0] < midi.SYSEX:
                self._own(each.port, each.message[0] & 0x0F, each.track)
                last_note_ms = each.time_ms if midi.is_note_on(each.message) else last_note_ms
        for each in _without_idling(sent, self._start_ms - shift_ms):
            track = self._owner_of(each, last_note_ms) if each.track is None else each.track
            if track is not None:
                self.add(track, max(round(each.time_ms + shift_ms), self._start_ms), each.message)

    def add(self, track: int, time_ms: int, message: bytes) -> None:
        """The noteOff of a note that began before the take is passed over."""
        channel = message[0] & 0x0F
        if midi.is_note_on(message):
            self._held[track, channel, message[1]] += 1
            self.last_stroke_ms = time_ms
        elif midi.is_note_off(message):
            if not self._held[track, channel, message[1]]:
                return
            self._held[track, channel, message[1]] -= 1
            self.last_release_ms = time_ms
        elif message[0] < midi.SYSEX:
            self._channels[self._ports[track], channel].apply(message)
        self.tracks[track].append((time_ms, message))
        self.last_ms = max(time_ms, self.last_ms)

    def end_notes(self, time_ms: int) -> None:
        for track, channel, key in list(self._held.elements()):
            self.add(track, time_ms, midi.note_off(channel, key))

    def bring_to(self, layer: CompiledLayer, score_ms: int, time_ms: int) -> None:
        """Leave the controllers as a layer has them, for it to go on from there."""
        wanted = _channels_at(layer, score_ms)
        for place in sorted(self._channels.keys() | wanted.keys()):
            if place in self._owners:
                for message in self._channels[place].messages_to(wanted[place]):
                    self.add(self._owners[place], time_ms, message)

    def _own(self, port: int, channel: int | None, track: int) -> None:
        """With fewer outputs than ports, a message's output is not its track's port, and the channel must do."""
        self._owners.setdefault((port, channel), track)
        self._owners.setdefault((None, channel), track)

    def _owner_of(self, sent: Sent, last_note_ms: float) -> int | None:
        """The track for a message that the engine made up, such as the controllers that it restores at a jump."""
        message, kind = sent.message, sent.message[0] & 0xF0
        if message[0] > midi.SYSEX or kind in (midi.NOTE_ON, midi.NOTE_OFF):
            return None
        channel = None if message[0] == midi.SYSEX else message[0] & 0x0F
        track = self._owners.get((sent.port, channel), self._owners.get((None, channel)))
        if track is None or channel is None or kind != midi.CONTROL:
            return track
        if message[1] == midi.ALL_CONTROLLERS_OFF:
            return track if self.tracks[track] and sent.time_ms <= last_note_ms else None
        return None if message[1] in midi.SILENCERS else track


def _without_idling(sent: Sequence[Sent], start_ms: float) -> list[Sent]:
    """Of what the player's pedals and wheels did during the wait for the first note, only where they ended up."""
    kept: dict[object, Sent] = {}
    for index, each in enumerate(sent):
        is_players = each.track is not None and each.entry is None and each.time_ms < start_ms
        slot = slot_of(each.message) if is_players else None
        key = index if slot is None else (each.port, each.message[0], slot)
        kept.pop(key, None)
        kept[key] = each
    return list(kept.values())


def _channels_at(layer: CompiledLayer, score_ms: int) -> Channels:
    return channels_at(layer, Mixer(layer, Settings(outputs=MAX_OUTPUTS)), score_ms, score_ms)
