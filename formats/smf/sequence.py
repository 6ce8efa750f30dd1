"""What a MIDI file holds, still in ticks."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

META = 0xFF
SET_TEMPO = 0x51
END_OF_TRACK = 0x2F
DEFAULT_TEMPO_US = 500_000


class Event(NamedTuple):
    """`data` is a whole MIDI message or, where `meta` gives a type, the content of a meta event."""

    tick: int
    data: bytes
    meta: int | None = None


@dataclass(frozen=True)
class Sequence:
    """Time is counted in `ticks_per_quarter` or, where that is None, in `ticks_per_second` (SMPTE)."""

    type: int
    tracks: tuple[tuple[Event, ...], ...]
    ticks_per_quarter: int | None
    ticks_per_second: float = 0

    def tempo_maps(self) -> list["TempoMap"]:
        """One for each track. Only in type 2 do they differ: each track there is a piece that follows the last."""
        if self.type != 2:
            return [TempoMap(self, (event for track in self.tracks for event in track))] * len(self.tracks)
        maps = []
        start_ms = 0.0
        for track in self.tracks:
            maps.append(TempoMap(self, track, start_ms))
            start_ms = maps[-1].time_ms(track[-1].tick if track else 0)
        return maps


class TempoMap:
    def __init__(self, sequence: Sequence, events: Iterable[Event], start_ms: float = 0) -> None:
        quarter = sequence.ticks_per_quarter
        self._ticks = [0]
        self._times_ms = [start_ms]
        self._tick_lengths_ms = [DEFAULT_TEMPO_US / 1000 / quarter if quarter else 1000 / sequence.ticks_per_second]
        if quarter:
            for tick, data, _ in sorted(
                (each for each in events if each.meta == SET_TEMPO), key=lambda each: each.tick
            ):
                if tempo_us := int.from_bytes(data[:3]):
                    self._times_ms.append(self.time_ms(tick))
                    self._ticks.append(tick)
                    self._tick_lengths_ms.append(tempo_us / 1000 / quarter)

    def time_ms(self, tick: float) -> float:
        index = bisect_right(self._ticks, tick) - 1
        return self._times_ms[index] + (tick - self._ticks[index]) * self._tick_lengths_ms[index]
