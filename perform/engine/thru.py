"""The player's own pedals, wheels and pressure, on their way to the voices that the player leads."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...model import midi
from ...model.controllers import BANKS, DATA_ENTRIES, PROGRAM, SELECTORS, default_of, slot_of, value_of
from .chase import Channels
from .sound import Sound

if TYPE_CHECKING:
    from ..modes.mode import Mode

_SCORES_OWN = frozenset({*BANKS, *DATA_ENTRIES, *SELECTORS, PROGRAM, *range(midi.ALL_SOUND_OFF, 128)})
"""A controller sends these when a preset is recalled; passed on, they would change the score's instruments."""


class Thru:
    """Remembers where each control stands, so that one held through a jump or a change of lead still acts."""

    def __init__(self, sound: Sound) -> None:
        self._sound = sound
        self._held: dict[int, bytes] = {}

    def take(self, message: bytes, mode: "Mode", *, send: bool) -> None:
        if message[0] & 0xF0 == midi.KEY_PRESSURE:
            if send:
                self._press_keys(message[2], mode)
            return
        slot = slot_of(message)
        if slot is None or slot in _SCORES_OWN:
            return
        if value_of(message) == default_of(slot):
            self._held.pop(slot, None)
        else:
            self._held[slot] = message
        if send:
            for (port, routed), track in dict(self._routed(message, mode)).items():
                self._sound.set(port, routed, track)

    def forget(self) -> None:
        self._held.clear()

    def lay_over(self, channels: Channels, mode: "Mode") -> None:
        for message in self._held.values():
            for (port, routed), _ in self._routed(message, mode):
                channels[port, routed[0] & 0x0F].apply(routed)

    def channels(self, mode: "Mode") -> Channels:
        """What the player alone is holding on each channel."""
        channels = Channels()
        self.lay_over(channels, mode)
        return channels

    def _routed(self, message: bytes, mode: "Mode") -> Iterator[tuple[tuple[int, bytes], int]]:
        for track, passed in mode.thru(message):
            for port, channel in self._sound.mixer.channels_of(track):
                yield (port, bytes((passed[0] & 0xF0 | channel,)) + passed[1:]), track

    def _press_keys(self, pressure: int, mode: "Mode") -> None:
        """The key under the finger is not the one that sounds, so its pressure goes to each note of the lead."""
        lead = mode.lead
        for port, (status, key, _) in {note.sent[:2]: None for note in self._sound.notes if note.sent.track in lead}:
            self._sound.send(port, bytes((midi.KEY_PRESSURE | status & 0x0F, key, pressure)))
