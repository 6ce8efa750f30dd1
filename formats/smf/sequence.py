"""What a MIDI file holds, still in ticks. MIDI XML and MDML are read into it and written from it too."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from . import meta

DEFAULT_TEMPO_US = 500_000

_DROP_FRAME_RATE = 30000 / 1001


class Event(NamedTuple):
    """`data` is a whole MIDI message or, where `meta` gives a type, the content of a meta event."""

    tick: int
    data: bytes
    meta: int | None = None


@dataclass(frozen=True)
class Sequence:
    """Time is counted in `ticks_per_quarter` or, where that is None, in `ticks_per_second` (SMPTE).

    Each track is in the order of its ticks. The credits and the mix, whose sets index `tracks`, are MDML's.
    """

    type: int
    tracks: tuple[tuple[Event, ...], ...]
    ticks_per_quarter: int | None
    ticks_per_second: float = 0
    title: str = ""
    composer: str = ""
    muted: frozenset[int] = frozenset()
    solo: frozenset[int] = frozenset()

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
            changes = (event for event in events if event.meta == meta.SET_TEMPO)
            for tick, data, _ in sorted(changes, key=lambda change: change.tick):
                if tempo_us := meta.tempo_in(data):
                    self._times_ms.append(self.time_ms(tick))
                    self._ticks.append(tick)
                    self._tick_lengths_ms.append(tempo_us / 1000 / quarter)

    def time_ms(self, tick: float) -> float:
        index = max(bisect_right(self._ticks, tick) - 1, 0)
        return self._times_ms[index] + (tick - self._ticks[index]) * self._tick_lengths_ms[index]

    def tick(self, time_ms: float) -> float:
        index = max(bisect_right(self._times_ms, time_ms) - 1, 0)
        return self._ticks[index] + (time_ms - self._times_ms[index]) / self._tick_lengths_ms[index]


def smpte_ticks_per_second(frame_rate: float, ticks_per_frame: int) -> float:
    """The rate 29 stands for drop-frame time code."""
    return (_DROP_FRAME_RATE if int(frame_rate) == 29 else frame_rate) * ticks_per_frame
