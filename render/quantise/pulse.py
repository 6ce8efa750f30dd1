"""Finding bars and beats in music that has none, or whose player took no notice of them.

A hidden Markov model, whose state is a place in the bar and a tempo. Tempo drifts, simple rhythms are likelier than
odd ones, and long, low and full chords are likelier on strong beats. The metre is the one whose best path is likeliest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.bars import Bar, Beat, Metre
from ...model.limits import MAX_BARS, require_at_most
from ...model.timeline import Note
from .grid import Grid, along
from .written import QUARTER

_Floats = NDArray[np.float64]

_STEPS = 24
"""Places in a quarter note."""
_BAR, _HALF_BAR, _BEAT, _EIGHTH, _TRIPLET, _SIXTEENTH, _SEXTUPLET, _THIRTY_SECOND = range(8)
_SIMPLE_BEAT = {
    0: _BEAT, 12: _EIGHTH, 8: _TRIPLET, 16: _TRIPLET, 6: _SIXTEENTH, 18: _SIXTEENTH, 4: _SEXTUPLET, 20: _SEXTUPLET,
    **dict.fromkeys((3, 9, 15, 21), _THIRTY_SECOND),
}  # fmt: skip
_COMPOUND_BEAT = {
    0: _BEAT, 12: _EIGHTH, 24: _EIGHTH, **dict.fromkeys((6, 18, 30), _SIXTEENTH),
    **dict.fromkeys(range(3, 36, 6), _THIRTY_SECOND),
}  # fmt: skip
_METRES = {Metre(4, 4): (24, _SIMPLE_BEAT), Metre(3, 4): (24, _SIMPLE_BEAT), Metre(6, 8): (36, _COMPOUND_BEAT)}

# The chance that a place has an onset: a row for the level of the last onset, a column for the level of the place.
_ONSET_CHANCES = np.array([
    [0.85, 0.80, 0.75, 0.42, 0.030, 0.12, 0.004, 0.004],
    [0.93, 0.80, 0.80, 0.45, 0.030, 0.12, 0.004, 0.004],
    [0.95, 0.90, 0.80, 0.45, 0.030, 0.12, 0.004, 0.004],
    [0.97, 0.95, 0.93, 0.80, 0.010, 0.28, 0.002, 0.006],
    [0.98, 0.98, 0.98, 0.03, 0.850, 0.0001, 0.10, 0.0001],
    [0.98, 0.98, 0.97, 0.95, 0.0001, 0.50, 0.0001, 0.03],
    [0.99, 0.99, 0.99, 0.10, 0.970, 0.0001, 0.50, 0.0001],
    [0.99, 0.99, 0.99, 0.98, 0.0001, 0.97, 0.0001, 0.50],
])  # fmt: skip
_SPARSENESS = 0.3
_ACCENTS = np.array([1.0, 0.6, 0.25, -0.25, -0.35, -0.5, -0.6, -0.6])
_FEATURE_WEIGHTS = np.array([1.0, 0.8, 0.4, 0.3])
"""For a chord's length, depth, fullness and loudness."""
_QUARTERS_MS = np.geomspace(230, 1900, 36)
_USUAL_BEAT_MS, _SLOWEST_BEAT_MS = 650, 1600
_TEMPO_PULL = 0.15
_TEMPO_DRIFT = 0.045
_TIMING_SHARE, _TIMING_MS = 0.12, 14
_STRAY_SHARE = 0.06
_GRACE_CHANCE, _GRACE_MS = 0.05, 60
_TOGETHER_MS = 40
_ONSETS_FOR_THE_METRE = 300


class _Onset(NamedTuple):
    first_ms: int
    last_ms: int
    weight: float


@dataclass(frozen=True)
class _Path:
    """The place of each onset, in steps from the start of the first bar."""

    likelihood: float
    places: list[int]


def find_pulse(notes: Sequence[Note], rests_ms: Sequence[int] = ()) -> Grid:
    """`rests_ms` are further onsets that the bars must reach to."""
    onsets = _onsets(notes) or [_Onset(0, 0, 0)]
    models = [*(_Model(metre, dense=True) for metre in _METRES), _Model(Metre(3, 4), dense=False)]
    opening = {model: model.best_path(onsets[:_ONSETS_FOR_THE_METRE]) for model in models}
    model = max(models, key=lambda model: opening[model].likelihood)
    path = opening[model] if len(onsets) <= _ONSETS_FOR_THE_METRE else model.best_path(onsets)
    end_ms = max([*rests_ms, *(note.end_ms for note in notes)], default=0)
    return _grid(model.metre, onsets, path.places, end_ms)


def _onsets(notes: Sequence[Note]) -> list[_Onset]:
    chords: list[list[Note]] = []
    for note in sorted(notes):
        if not chords or note.onset_ms - chords[-1][-1].onset_ms > _TOGETHER_MS or _is_full(chords[-1], note):
            chords.append([])
        chords[-1].append(note)
    if not chords:
        return []
    features = np.array([
        [
            np.log(max(max(note.end_ms - note.onset_ms for note in chord), 50)),
            -min(note.key for note in chord),
            np.log(len(chord)),
            max(note.velocity for note in chord),
        ]
        for chord in chords
    ])  # fmt: skip
    weights = _standardised(_standardised(features) @ _FEATURE_WEIGHTS)
    return [_Onset(c[0].onset_ms, c[-1].onset_ms, weight) for c, weight in zip(chords, weights.tolist(), strict=True)]


def _is_full(chord: list[Note], note: Note) -> bool:
    return note.onset_ms - chord[0].onset_ms > 2 * _TOGETHER_MS


def _standardised(values: _Floats) -> _Floats:
    return np.asarray(np.clip((values - values.mean(axis=0)) / (values.std(axis=0) + 0.05), -2.5, 2.5))


class _Model:
    """All its numbers are logarithms of likelihoods. What is not `dense` moves mostly in beats, like a waltz."""

    def __init__(self, metre: Metre, dense: bool) -> None:
        self.metre = metre
        self._chances = _ONSET_CHANCES.copy()
        if not dense:
            self._chances[:_EIGHTH, _EIGHTH:] *= _SPARSENESS
        beat, levels_in_beat = _METRES[metre]
        self._bar = _STEPS * 4 * metre.beats // metre.unit
        level_at = {
            start + step: level for start in range(0, self._bar, beat) for step, level in levels_in_beat.items()
        }
        level_at |= {0: _BAR} | ({self._bar // 2: _HALF_BAR} if self._bar // beat != 3 else {})
        self._places = np.array(sorted(level_at))
        self._levels = np.array([level_at[place] for place in sorted(level_at)])
        self._lengths = (self._places[None, :] - self._places[:, None] - 1) % self._bar + 1
        self._moves = self._move_likelihoods()
        tempos = np.log(_QUARTERS_MS)
        change = np.abs(tempos[:, None] - tempos[None, :])
        self._drift = np.logaddexp(-0.5 * (change / _TEMPO_DRIFT) ** 2, -5 - change / 0.15)
        self._pull = -_TEMPO_PULL * (tempos + np.log(beat / _STEPS / _USUAL_BEAT_MS)) ** 2
        self._pull -= 0.5 * (_QUARTERS_MS * beat / _STEPS > _SLOWEST_BEAT_MS)

    def _move_likelihoods(self) -> _Floats:
        count = len(self._places)
        moves = np.zeros((count, count))
        for here, level in enumerate(self._levels):
            ahead = (here + 1 + np.arange(count)) % count
            chances = self._chances[level, self._levels[ahead]]
            passed = np.concatenate(([0], np.cumsum(np.log1p(-chances))[:-1]))
            moves[here, ahead] = np.log(chances) + passed
        return moves

    def best_path(self, onsets: list[_Onset]) -> _Path:
        count = len(self._places)
        best = self._accent(onsets[0]) + self._pull - 1.5 * np.minimum(self._levels, _SIXTEENTH)[:, None]
        trail = []
        for before, onset in pairwise(onsets):
            gap_ms = onset.first_ms - before.first_ms
            drifted = best[:, None, :] + self._drift
            tempo_from, best = drifted.argmax(axis=2), drifted.max(axis=2)
            moved = best[:, None, :] + self._moves[:, :, None] + self._timing(gap_ms)[self._lengths]
            place_from = moved.argmax(axis=0)
            moving = np.take_along_axis(moved, place_from[None], axis=0)[0] + self._accent(onset)
            staying = best + np.log(_GRACE_CHANCE / _GRACE_MS) - gap_ms / _GRACE_MS - 0.5 * onset.weight**2
            trail.append((np.where(staying > moving, count, place_from).astype(np.uint8), tempo_from.astype(np.uint8)))
            best = np.maximum(moving, staying) + self._pull
        place, tempo = divmod(int(best.argmax()), len(_QUARTERS_MS))
        lengths = []
        for (before, onset), (place_from, tempo_from) in zip(list(pairwise(onsets))[::-1], trail[::-1], strict=True):
            length = 0
            if (previous := int(place_from[place, tempo])) < count:
                length = int(self._lengths[previous, place])
                length += self._bar * int(self._empty_bars(onset.first_ms - before.first_ms)[length, tempo])
                place = previous
            tempo = int(tempo_from[place, tempo])
            lengths.append(length)
        return _Path(float(best.max()), np.cumsum([self._places[place], *lengths[::-1]]).tolist())

    def _accent(self, onset: _Onset) -> _Floats:
        return np.asarray(-0.5 * (onset.weight - _ACCENTS[self._levels])[:, None] ** 2)

    def _empty_bars(self, gap_ms: int) -> _Floats:
        """For each length up to a bar and each tempo, how many whole bars more a gap holds."""
        steps = gap_ms / _QUARTERS_MS * _STEPS
        return np.asarray(np.maximum(np.round((steps - np.arange(self._bar + 1)[:, None]) / self._bar), 0))

    def _timing(self, gap_ms: int) -> _Floats:
        """For each length and tempo. Now and then a player lingers far longer than usual."""
        empty_bars = self._empty_bars(gap_ms)
        expected_ms = (np.arange(self._bar + 1)[:, None] + empty_bars * self._bar) * _QUARTERS_MS / _STEPS
        spread_ms = np.hypot(_TIMING_SHARE * expected_ms, _TIMING_MS)
        error = (gap_ms - expected_ms) / spread_ms
        width = np.where(error > 0, 5.0, 2.0)
        stray = np.log(_STRAY_SHARE / 3.5) - np.abs(error) / width * 1.5
        return np.asarray(np.logaddexp(-0.5 * error**2, stray) - np.log(spread_ms) - 3 * (empty_bars > 0))


def _grid(metre: Metre, onsets: list[_Onset], places: list[int], end_ms: int) -> Grid:
    """The first bar begins at the beat of the first onset, and the last tempo holds to the end."""
    beat, bar = _METRES[metre][0], _STEPS * 4 * metre.beats // metre.unit
    first = places[0] // beat * beat
    knots = [(ms, place) for onset, place in zip(onsets, places, strict=True) for ms in (onset.first_ms, onset.last_ms)]
    recent = knots[max(len(knots) - 12, 0)]
    step_ms = (knots[-1][0] - recent[0]) / (places[-1] - recent[1]) if places[-1] > recent[1] else 500 / _STEPS
    last = (places[-1] + int(max(end_ms - knots[-1][0], 0) / step_ms)) // bar * bar + bar
    require_at_most(last // bar, MAX_BARS, "bars")
    knots.append((knots[-1][0] + round((last - places[-1]) * step_ms), last))
    if first < places[0]:
        knots.insert(0, (max(knots[0][0] - round((places[0] - first) * step_ms), 0), first))
    times_ms, steps = zip(*knots, strict=True)
    bars = []
    for index, start in enumerate(range(0, last, bar)):
        *beats_ms, end_ms = (round(along(steps, times_ms, s)) for s in range(max(start, first), start + bar + 1, beat))
        beats = tuple(Beat(onset_ms, Fraction(beat, _STEPS)) for onset_ms in beats_ms)
        bars.append(Bar(str(index + (not first)), index, 1, beats_ms[0], end_ms - beats_ms[0], metre, beats))
    return Grid(bars, [(time_ms, (step - first) * QUARTER // _STEPS) for time_ms, step in knots])
