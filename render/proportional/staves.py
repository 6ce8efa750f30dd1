"""Which staves a part needs, and where each key stands on them."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import accumulate
from typing import NamedTuple

from .signs import BASS, BASS_8, BASS_15, BLACK, CROSS, FLAT, PERCUSSION, SHARP, TREBLE, TREBLE_8, TREBLE_15


class Staff(NamedTuple):
    """A row is half a space, counted up from the bottom line. `lines` are rows, and a drum staff names each one.

    `bottom_step` counts the white keys from key 0 to the bottom line.
    """

    clef: str
    clef_row: float
    bottom_step: int
    lines: tuple[int, ...] = (0, 2, 4, 6, 8)
    line_names: tuple[str, ...] = ()

    def ledger_rows(self, row: int) -> range:
        return range(-2, row - 1, -2) if row < 0 else range(self.lines[-1] + 2, row + 1, 2)


class Place(NamedTuple):
    staff: int
    row: int
    accidental: str = ""
    shape: str = BLACK


_TREBLE, _BASS = Staff(TREBLE, 2, 37), Staff(BASS, 6, 25)
_HIGHEST, _LOWEST = Staff(TREBLE_15, 2, 51), Staff(BASS_15, 6, 11)
_PLAIN = (_TREBLE, _BASS)
_TRANSPOSING = (Staff(TREBLE_8, 2, 44), Staff(BASS_8, 6, 18), _HIGHEST, _LOWEST)
_STEPS = (0, 0, 1, 1, 2, 3, 3, 4, 4, 5, 5, 6)
_BLACK_KEYS = (1, 3, 6, 8, 10)
_STRAYS = 0.03
_SPELLING_REACH = 24
_DRUM_ROWS = 3
_FIRST_DRUM = 35
_DRUMS = (
    "Bass drum 2,Bass drum,Side stick,Snare,Clap,Snare 2,Low floor tom,Closed hi-hat,High floor tom,Pedal hi-hat,"
    "Low tom,Open hi-hat,Low-mid tom,High-mid tom,Crash,High tom,Ride,China,Ride bell,Tambourine,Splash,Cowbell,"
    "Crash 2,Vibraslap,Ride 2,High bongo,Low bongo,Muted conga,High conga,Low conga,High timbale,Low timbale,"
    "High agogo,Low agogo,Cabasa,Maracas,Short whistle,Long whistle,Short guiro,Long guiro,Claves,High woodblock,"
    "Low woodblock,Muted cuica,Open cuica,Muted triangle,Triangle"
)
_DRUM_NAMES = dict(enumerate(_DRUMS.split(","), _FIRST_DRUM))
_METALS = frozenset({42, 44, 46, 49, 51, 52, 53, 55, 56, 57, 59, 67, 68, 80, 81})


def pitched(keys: Sequence[int], *, keyboard: bool = False) -> tuple[tuple[Staff, ...], list[Place]]:
    """The staves, from the top down, for keys in playing order, and each key's place. A keyboard has both clefs."""
    staves = _staves_for(Counter(map(_step_of, keys)), keyboard)
    places = []
    for key, flat in zip(keys, _flats(keys), strict=True):
        step = _step_of(key) + flat
        # Two ledger lines below a staff is where the next one takes over, except that middle C goes up.
        staff = next((n for n, each in enumerate(staves) if step >= each.bottom_step - 2), len(staves) - 1)
        accidental = "" if key % 12 not in _BLACK_KEYS else FLAT if flat else SHARP
        places.append(Place(staff, step - staves[staff].bottom_step, accidental))
    return staves, places


def unpitched(keys: Collection[int]) -> tuple[tuple[Staff, ...], list[Place]]:
    """A line for each General MIDI drum that is played, with metal above skin and wood."""
    drums = sorted(set(keys), key=lambda key: (key in _METALS, key))
    rows = {key: number * _DRUM_ROWS for number, key in enumerate(drums)}
    names = tuple(_DRUM_NAMES.get(key, f"Key {key}") for key in drums)
    staff = Staff(PERCUSSION, max(rows.values()) / 2, 0, tuple(rows.values()), names)
    return (staff,), [Place(0, rows[key], shape=CROSS if key in _METALS else BLACK) for key in keys]


def _step_of(key: int) -> int:
    return key // 12 * 7 + _STEPS[key % 12]


def _staves_for(steps: Counter[int], keyboard: bool) -> tuple[Staff, ...]:
    """One staff if hardly a note needs more than three ledger lines; otherwise as many as the range fills."""

    def share(low: int, high: int) -> float:
        return sum(count for step, count in steps.items() if low <= step <= high) / max(steps.total(), 1)

    def ledger_lines(staff: Staff) -> int:
        return sum(count * len(staff.ledger_rows(step - staff.bottom_step)) for step, count in steps.items())

    for choices in () if keyboard else (_PLAIN, _TRANSPOSING):
        best = min(choices, key=ledger_lines)
        if not steps or share(best.bottom_step - 7, best.bottom_step + 16) >= 1 - _STRAYS:
            return (best,)
    needed = {
        _HIGHEST: share(_TREBLE.bottom_step + 18, 127) > 2 * _STRAYS,
        _TREBLE: keyboard or share(_BASS.bottom_step + 17, 127) > _STRAYS / 2,
        _BASS: keyboard or share(0, _TREBLE.bottom_step - 8) > _STRAYS / 2,
        _LOWEST: share(0, _BASS.bottom_step - 10) > 2 * _STRAYS,
    }
    return tuple(staff for staff, wanted in needed.items() if wanted) or _PLAIN


def _flats(keys: Sequence[int]) -> list[bool]:
    """For each key, whether it is a black one that lies nearer to its neighbours on the circle of fifths as a flat."""
    fifths = [key * 7 % 12 for key in keys]
    costs = {
        centre: list(accumulate((((fifth - centre + 6) % 12 - 6) ** 2 for fifth in fifths), initial=0))
        for centre in range(-3, 9)
    }
    flats = []
    for index, fifth in enumerate(fifths):
        if keys[index] % 12 not in _BLACK_KEYS:
            flats.append(False)
            continue
        first, last = max(index - _SPELLING_REACH, 0), min(index + _SPELLING_REACH, len(keys))
        centre = min((sums[last] - sums[first], centre) for centre, sums in costs.items())[1]
        flats.append(fifth - centre > 6)
    return flats
