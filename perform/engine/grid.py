"""A layer's bars and beats as flat arrays, and the sums that turn time into beats and back."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate
from math import ceil
from operator import attrgetter

from ...model.score import Layer
from .settings import NOTE_VALUES
from .status import Position

UNMETRED_QUARTER_MS = 500
_SLACK = 1e-6
_onset = attrgetter("onset_ms")


class Grid:
    """Bars and beats are numbered from 0 in playing order. A bar's beats are `bar_beats[bar] : bar_beats[bar + 1]`."""

    def __init__(self, layer: Layer) -> None:
        bars = layer.bars
        self.bar_numbers = tuple(bar.number for bar in bars)
        self.bar_indexes = array("i", [bar.index for bar in bars])
        self.bar_passes = array("i", [bar.pass_number for bar in bars])
        self.bar_onsets = array("i", [bar.onset_ms for bar in bars])
        self.bar_ends = array("i", [bar.end_ms for bar in bars])
        self.bar_beats = array("i", accumulate([len(bar.beats) for bar in bars], initial=0))
        self.metre_quarters = array("d", [4 * bar.metre.beats / bar.metre.unit if bar.metre else 0 for bar in bars])
        beats = [beat for bar in bars for beat in bar.beats]
        self.beat_onsets = array("i", [beat.onset_ms for beat in beats])
        self.beat_ends = array(
            "i", [end for bar in bars if bar.beats for end in (*[beat.onset_ms for beat in bar.beats[1:]], bar.end_ms)]
        )
        self.beat_starts = array(
            "d", accumulate([beat.quarters.numerator / beat.quarters.denominator for beat in beats], initial=0)
        )
        self.fermatas = array("i", [index for index, beat in enumerate(beats) if beat.fermata])
        self.marks = layer.marks
        self.movements = layer.movements

    def bar_at(self, score_ms: float) -> int:
        """The bar at a time, or -1 before the first."""
        return bisect_right(self.bar_onsets, score_ms) - 1

    def beat_at(self, score_ms: float) -> int:
        return bisect_right(self.beat_onsets, score_ms) - 1

    def has_fermata(self, from_ms: float, to_ms: float) -> bool:
        """Whether a beat with a fermata lies in a span, wholly or in part."""
        index = bisect_right(self.fermatas, from_ms, key=self.beat_ends.__getitem__)
        return index < len(self.fermatas) and self.beat_onsets[self.fermatas[index]] < to_ms

    def beat_quarters(self, beat: int) -> float:
        return self.beat_starts[beat + 1] - self.beat_starts[beat]

    def quarter_ms(self, beat: int) -> float:
        return max(self.beat_ends[beat] - self.beat_onsets[beat], 1) / max(self.beat_quarters(beat), _SLACK)

    def full_beat_quarters(self, beat: int) -> float:
        """The length of a beat that is not cut short, judged by its neighbours."""
        return max(map(self.beat_quarters, range(max(beat - 1, 0), min(beat + 2, len(self.beat_onsets)))))

    def quarters_at(self, score_ms: float) -> float:
        """Quarter notes from the start. Music without beats is taken at 120 to the minute."""
        if not self.beat_onsets:
            return score_ms / UNMETRED_QUARTER_MS
        beat = max(self.beat_at(score_ms), 0)
        return max(self.beat_starts[beat] + (score_ms - self.beat_onsets[beat]) / self.quarter_ms(beat), 0)

    def time_of(self, quarters: float) -> float:
        if not self.beat_onsets:
            return quarters * UNMETRED_QUARTER_MS
        beat = min(bisect_right(self.beat_starts, quarters + _SLACK), len(self.beat_onsets)) - 1
        return self.beat_onsets[beat] + max(quarters - self.beat_starts[beat], 0) * self.quarter_ms(beat)

    def missing_quarters(self, bar: int) -> float:
        """How much of its metre an upbeat lacks at its start. Other short bars lack their end, and give 0."""
        if bar > 0 and self._shortfall(bar - 1) < _SLACK:
            return 0
        return self._shortfall(bar)

    def _shortfall(self, bar: int) -> float:
        quarters = self.beat_starts[self.bar_beats[bar + 1]] - self.beat_starts[self.bar_beats[bar]]
        return max(self.metre_quarters[bar] - quarters, 0)

    def taps_from(self, score_ms: float, unit: str) -> Iterator[int]:
        """The times of a conductor's taps from `score_ms` on."""
        for bar in range(max(self.bar_at(score_ms), 0), len(self.bar_onsets)):
            taps = self.taps_in(bar, unit)
            yield from taps[bisect_left(taps, score_ms) :]

    def taps_in(self, bar: int, unit: str) -> list[int]:
        first, end = self.bar_beats[bar], self.bar_beats[bar + 1]
        if unit == "bar" or first == end:
            return [self.bar_onsets[bar]]
        if unit == "beat":
            return self.beat_onsets[first:end].tolist()
        value, start = NOTE_VALUES[unit], self.beat_starts[first]
        origin = start - self.missing_quarters(bar) % value
        count = ceil((self.beat_starts[end] - origin) / value - _SLACK)
        return [round(self.time_of(max(origin + tap * value, start))) for tap in range(count)]

    def position(self, score_ms: float) -> Position:
        marks = bisect_right(self.marks, score_ms, key=_onset)
        movements = bisect_right(self.movements, score_ms, key=_onset)
        position = Position(
            mark=self.marks[marks - 1].name if marks else None,
            movement=self.movements[movements - 1].title if movements else None,
        )
        if not self.bar_onsets:
            return position
        bar = max(self.bar_at(score_ms), 0)
        position = position._replace(bar=self.bar_numbers[bar], pass_number=self.bar_passes[bar])
        first, end = self.bar_beats[bar], self.bar_beats[bar + 1]
        if first == end:
            return position
        beat = max(self.beat_at(score_ms), first)
        bpm = 60_000 / max(self.quarter_ms(beat) * self.full_beat_quarters(beat), 1)
        # An upbeat is counted as the end of a whole bar.
        first -= int(self.missing_quarters(bar) / max(self.full_beat_quarters(end - 1), _SLACK) + _SLACK)
        return position._replace(beat=beat - first + 1, beats=end - first, bpm=bpm)
