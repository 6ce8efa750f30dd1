"""The player's own notes, on their way to the output or, with `--no-thru`, only into a take."""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from ...model import midi
from ..engine.sound import Note, within_range
from .part import Onset

if TYPE_CHECKING:
    from ..engine.performance import Performance


class Keys:
    """They all sound as the first voice of the lead. `down` are the notes under the player's fingers."""

    def __init__(self, performance: "Performance") -> None:
        self.down: dict[Hashable, Note] = {}
        self._performance = performance

    @property
    def transposition(self) -> int:
        """What the player adds to the written keys. An instrument with its own sound must transpose for itself."""
        return 0 if self._performance.settings.thru else self._performance.sound.transposition

    def are_heard(self, lead: Sequence[int]) -> bool:
        strips = self._performance.sound.mixer.strips
        return self._performance.settings.thru and any(strips[track].audible for track in lead)

    def routes(self, track: int) -> Sequence[tuple[int, bytes]]:
        """For each key, the output and the first two bytes of its noteOn."""
        sound = self._performance.sound
        written = next(iter(sound.layer.tracks[track].channels), 0)
        port, (status,) = sound.mixer.routed(track, bytes((midi.NOTE_ON | written,)))
        is_drum = midi.DRUM_CHANNEL in (written, status & 0x0F)
        return _routes(port, status, 0 if is_drum else sound.transposition - self.transposition)

    def press(
        self, control: Hashable, key: int, velocity: int, lead: Sequence[int], onset: Onset | None, *, begins: bool
    ) -> None:
        """A key that is not in the onset at which the player is belongs to no symbol, unless it `begins` the onset."""
        written, entry = key - self.transposition, None
        if onset and (begins or written in onset.keys):
            entry = onset.keys[min(onset.keys, key=lambda other: abs(other - written))]
        self.release(control)
        port, start = self.routes(lead[0])[key]
        self.down[control] = self._performance.sound.play_key(
            port, start + bytes((velocity,)), lead[0], entry, onset and onset.time_ms, heard=self.are_heard(lead)
        )

    def release(self, control: Hashable) -> None:
        if note := self.down.pop(control, None):
            self._performance.sound.release([note])


@lru_cache(maxsize=16)
def _routes(port: int, status: int, semitones: int) -> tuple[tuple[int, bytes], ...]:
    return tuple((port, bytes((status, within_range(key + semitones)))) for key in range(128))
