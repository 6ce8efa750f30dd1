"""Trills, mordents, turns, tremolos and arpeggios, written out in time."""

from itertools import pairwise
from typing import NamedTuple

from ..written import Ornament

_TRILL_NOTE_MS = 75
_MORDENT_NOTE_MS = 65
_TURN_NOTE_MS = 90
_UNMEASURED_STROKE_MS = 60
_FASTEST_STROKE_MS = 20
_ROLL_STEP_MS = 35


class Figure(NamedTuple):
    """One note of an ornament. `semitones` is its distance from the main note."""

    onset_ms: float
    end_ms: float
    semitones: int = 0


def written_out(ornament: Ornament, onset_ms: float, start_ms: float, end_ms: float) -> list[Figure]:
    """A note that is struck at `onset_ms`, with an ornament from `start_ms` on. It always ends on the main note."""
    length_ms = end_ms - start_ms
    up, down = ornament.above, -ornament.below
    if ornament.kind == "trill":
        shakes = max(round((length_ms / _TRILL_NOTE_MS - 1) / 2), 1 if length_ms < 5 * _UNMEASURED_STROKE_MS else 2)
        steps = [0, up] * shakes + [0]
        note_ms = length_ms / len(steps)
    elif ornament.kind == "mordent":
        steps = [0, up if ornament.upper else down] * (2 if ornament.long else 1) + [0]
        note_ms = min(_MORDENT_NOTE_MS, length_ms / len(steps))
    else:
        steps = [up, 0, down, 0] if ornament.upper else [down, 0, up, 0]
        note_ms = min(_TURN_NOTE_MS, length_ms / (2 * len(steps) if ornament.delayed else len(steps)))
        if ornament.delayed:
            start_ms = end_ms - len(steps) * note_ms
    onsets = [start_ms + index * note_ms for index in range(len(steps))]
    if start_ms > onset_ms:
        held = steps[0] == 0
        onsets, steps = [onset_ms, *onsets[held:]], [0, *steps[held:]]
    return [Figure(*times, step) for times, step in zip(pairwise([*onsets, end_ms]), steps, strict=True)]


def tremolo_strokes(strokes: int | None, onset_ms: float, end_ms: float) -> list[Figure]:
    length_ms = end_ms - onset_ms
    if strokes is None or length_ms / strokes < _FASTEST_STROKE_MS:
        strokes = 2 * max(round(length_ms / _UNMEASURED_STROKE_MS / 2), 1)
    return [Figure(*times) for times in pairwise(onset_ms + length_ms * at / strokes for at in range(strokes + 1))]


def roll_delay_ms(place: int, count: int, length_ms: float) -> float:
    """An arpeggio starts on the beat, and is over within the first half of its chord."""
    return place * min(_ROLL_STEP_MS, length_ms / 2 / count)
