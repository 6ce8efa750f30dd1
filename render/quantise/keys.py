"""The key signature of each bar: the layer's own where it suits the notes, and else the one that they imply."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...formats.smf.meta import usual_fifths
from ...model.pitch import SEMITONES
from .grid import Grid
from .written import QUARTER, Tone

# How much of the music each degree has, from the tonic upwards.
_MAJOR = np.array([19, 0.7, 12, 0.9, 15, 10, 1.8, 19, 1.0, 10, 1.0, 9.6])
_MINOR = np.array([19, 1.2, 11, 14, 1.2, 10, 1.6, 20, 9.5, 2.2, 4.3, 6])
_SIGNATURES = (0, 1, -1, 2, -2, 3, -3, 4, -4, -5, 5, -6)
_CHANGE_COST = 45.0
_ACCIDENTAL_COST = 0.4
_DOUBT = 0.12
_WHITE_KEYS = tuple(SEMITONES.values())
_ATONAL_SHARE = 0.3


def signatures(tones: Sequence[Tone], grid: Grid) -> list[int]:
    """In fifths. Sequencers state C major unasked, so that alone is doubted if the notes speak against it."""
    weights = np.zeros((len(grid.measures), 12))
    for tone in tones:
        weights[grid.measure_at(tone.start), tone.key % 12] += min(max((tone.stop - tone.start) / QUARTER, 0.25), 2)
    stated = [measure.bar.key_fifths for measure in grid.measures]
    if any(stated):
        return [usual_fifths(fifths or 0) for fifths in stated]
    found = _likeliest(weights)
    if 0 in stated and _foreign_share(weights, [0] * len(found)) < _foreign_share(weights, found) + _DOUBT:
        return [0] * len(found)
    # Music in no key reads best with no signature.
    return found if _foreign_share(weights, found) < _ATONAL_SHARE else [0] * len(found)


def _foreign_share(weights: NDArray[np.float64], fifths: list[int]) -> float:
    scales = (np.array(_WHITE_KEYS) + 7 * np.array(fifths)[:, None]) % 12
    return float(1 - np.take_along_axis(weights, scales, axis=1).sum() / weights.sum()) if weights.any() else 0


def _likeliest(weights: NDArray[np.float64]) -> list[int]:
    """The best path through the signatures. Within one, each bar is heard as major or minor, whichever fits."""
    weights = weights * np.minimum(8 / np.maximum(weights.sum(axis=1, keepdims=True), 1), 1)
    modes = [
        weights @ np.log([np.roll(profile, 7 * fifths + tonic) / profile.sum() for fifths in _SIGNATURES]).T
        for profile, tonic in ((_MAJOR, 0), (_MINOR, 9))
    ]
    fits = np.maximum(*modes)
    best = -_ACCIDENTAL_COST * np.abs(_SIGNATURES)
    trail = []
    for fit in fits:
        changed = best.max() - _CHANGE_COST
        trail.append(np.where(best >= changed, np.arange(len(best)), best.argmax()))
        best = np.maximum(best, changed) + fit
    path = [int(best.argmax())]
    for came_from in trail[:0:-1]:
        path.append(int(came_from[path[-1]]))
    return [_SIGNATURES[index] for index in reversed(path)]
