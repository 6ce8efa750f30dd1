"""From times to places: each beat gets the simplest division that its onsets fit, and each note a plain length."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from math import ceil

from .grid import EXACT_MS, Cell, Grid
from .written import EIGHTH, ODD_FACTORS, QUARTER, SIXTEENTH, Tone

# What a reader pays for each division of a simple beat and of a compound one, simplest first.
_COSTS = {
    False: {1: 0, 2: 0.8, 4: 2, 3: 2.4, 6: 5, 8: 5.5, 5: 9, 7: 12, 12: 13, 16: 14, 10: 16, 9: 17, 24: 30},
    True: {1: 0, 3: 0.8, 6: 2, 2: 3.5, 12: 5.5, 4: 7, 9: 8, 18: 12, 5: 13, 24: 14, 7: 16},
}
_SHORTEST_STEP = QUARTER // 24
_SPREAD_MS = 22
_WORST_MISS = 9
_ORNAMENT_MS, _WORST_ORNAMENT_MISS = 100, 1.5
_TOGETHER_MS = 30
_ROLL_GAP_MS, _LONGEST_ROLL_MS = 90, 400
_PLAIN_RHYTHM = 2.5
_LEGATO_SHARE = 0.72


class Rounding:
    """The places of one hand's onsets. `lengths_ms` gives the longest note at each: a brief one may be an ornament."""

    def __init__(self, grid: Grid, lengths_ms: Mapping[int, int]) -> None:
        self._grid = grid
        self._divisions: dict[Cell, int] = {}
        self.places: dict[int, int] = {}
        by_cell: defaultdict[Cell, dict[int, float]] = defaultdict(dict)
        for onset_ms in sorted(lengths_ms):
            tick = grid.tick(onset_ms)
            by_cell[grid.cell_at(tick)][onset_ms] = tick
        for cell, ticks in by_cell.items():
            shares = {onset_ms: (tick - cell.start) / cell.length for onset_ms, tick in ticks.items()}
            division = self._divisions[cell] = _best_division(cell, grid.duration_ms(cell), shares, lengths_ms)
            for onset_ms, share in shares.items():
                self.places[onset_ms] = cell.start + round(share * division) * (cell.length // division)

    def step_at(self, tick: float, wanted: float) -> tuple[int, int]:
        """The origin and the size of the coarsest steps, no longer than `wanted`, that suit the beat at a tick."""
        cell = self._grid.cell_at(tick)
        own_step = cell.length // self._divisions.get(cell, 1)
        if own_step % ODD_FACTORS:
            return cell.start, cell.length if wanted >= cell.length else own_step
        step = cell.length
        while step > wanted and step > min(own_step, SIXTEENTH):
            step //= 3 if step % 27 == 0 else 2
        return cell.start, step

    def place_after(self, tick: int, wanted: float) -> int:
        origin, step = self.step_at(tick, wanted)
        return origin + ((tick - origin) // step + 1) * step


def _best_division(cell: Cell, cell_ms: float, shares: dict[int, float], lengths_ms: Mapping[int, int]) -> int:
    def misses_ms(division: int) -> Iterable[float]:
        return (abs(share - round(share * division) / division) * cell_ms for share in shares.values())

    def cost(division: int) -> float:
        worst = (_WORST_ORNAMENT_MISS if lengths_ms[onset_ms] < _ORNAMENT_MS else _WORST_MISS for onset_ms in shares)
        missed = sum(min((miss / _SPREAD_MS) ** 2, most) for miss, most in zip(misses_ms(division), worst, strict=True))
        return costs[division] + missed + 2 * _merged(shares, division)

    costs = {
        division: price
        for division, price in _COSTS[cell.compound].items()
        if cell.length % division == 0 and cell.length // division >= _SHORTEST_STEP
    }
    for division, price in costs.items():
        # A fine division fits a few onsets by chance.
        if max(misses_ms(division)) <= EXACT_MS and (price < 8 or 3 * len(shares) >= division):
            return division
    return min(costs, key=cost)


def _merged(shares: dict[int, float], division: int) -> int:
    """How many onsets would fall on the place of one that was clearly played before them."""
    firsts: dict[int, int] = {}
    return sum(
        onset_ms - firsts.setdefault(round(share * division), onset_ms) > _TOGETHER_MS
        for onset_ms, share in shares.items()
    )


def round_tones(hands: Sequence[Sequence[Tone]], grid: Grid) -> None:
    """Give one player's tones their starts and stops. Each hand has its own divisions, but a roll may cross both."""
    written_ms: dict[int, int] = {}
    for roll in _rolls(_longest_notes([tone for tones in hands for tone in tones]), grid):
        written_ms |= dict.fromkeys(roll, min(roll, key=partial(_oddness, grid)) if roll[1:] else roll[0])
    for tones in hands:
        rounding = Rounding(grid, {written_ms[ms]: length_ms for ms, length_ms in _longest_notes(tones).items()})
        last_place = last_place_of(grid, rounding)
        starts = sorted({min(place, last_place) for place in rounding.places.values()})
        for tone in tones:
            tone.start = min(rounding.places[written_ms[tone.note.onset_ms]], last_place)
            tone.stop = min(_stop(tone, starts, grid, rounding), grid.stop)


def _longest_notes(tones: Sequence[Tone]) -> dict[int, int]:
    lengths_ms: dict[int, int] = {}
    for note in (tone.note for tone in tones):
        lengths_ms[note.onset_ms] = max(lengths_ms.get(note.onset_ms, 0), note.end_ms - note.onset_ms)
    return lengths_ms


def _rolls(lengths_ms: dict[int, int], grid: Grid) -> list[list[int]]:
    """The onsets, grouped where keys go down in quick succession and are let go together: a rolled chord."""
    rolls: list[list[int]] = []
    for onset_ms in sorted(lengths_ms):
        if not rolls or not _goes_on_rolling(rolls[-1], onset_ms, lengths_ms, grid):
            rolls.append([])
        rolls[-1].append(onset_ms)
    return rolls


def _goes_on_rolling(roll: list[int], onset_ms: int, lengths_ms: dict[int, int], grid: Grid) -> bool:
    gap_ms = onset_ms - roll[-1]
    held = roll[-1] + lengths_ms[roll[-1]] >= onset_ms + max(lengths_ms[onset_ms] / 2, gap_ms)
    if not held or gap_ms > _ROLL_GAP_MS or onset_ms - roll[0] > _LONGEST_ROLL_MS:
        return False
    # Two notes that are both just where a plain rhythm has them are meant apart, as in three against two.
    return max(_oddness(grid, onset_ms), _oddness(grid, roll[-1])) > _PLAIN_RHYTHM or gap_ms <= _TOGETHER_MS


def _oddness(grid: Grid, onset_ms: int) -> float:
    """Least for an onset that is near a simple division of its beat."""
    tick = grid.tick(onset_ms)
    cell = grid.cell_at(tick)
    share = (tick - cell.start) / cell.length
    return min(
        price + (abs(share - round(share * division) / division) * grid.duration_ms(cell) / _SPREAD_MS) ** 2
        for division, price in _COSTS[cell.compound].items()
    )


def last_place_of(grid: Grid, rounding: Rounding) -> int:
    """The last place at which something can start."""
    _, step = rounding.step_at(grid.stop - 1, 0)
    return grid.stop - step


def _stop(tone: Tone, starts: list[int], grid: Grid, rounding: Rounding) -> int:
    """A note lasts until a later onset if it ends anywhere near one, since few players hold it for all its value."""
    start = tone.start
    end = max(grid.tick(tone.note.end_ms), start + 1)
    following = bisect_right(starts, start)
    after = max(bisect_left(starts, end), following)
    next_start = starts[after] if after < len(starts) else grid.stop
    length = end - start
    # The last note of a quick run is as long as those before it.
    pace = start - starts[following - 2] if following > 1 else EIGHTH
    if grid.exact and pace <= SIXTEENTH and _LEGATO_SHARE * pace <= length <= 1.05 * pace:
        return min(rounding.place_after(start, pace), next_start)
    if after > following:
        passed = starts[after - 1]
        overlap = min((passed - start) / 4, SIXTEENTH / 2) if grid.exact else min(0.6 * (next_start - passed), EIGHTH)
        if end - passed <= overlap:
            return passed
    elif next_start - start <= (EIGHTH if grid.exact else grid.cell_at(start).length):
        return next_start
    origin, step = rounding.step_at(end, max(length / 2, EIGHTH) if length > 1.2 * SIXTEENTH else EIGHTH)
    fine_origin, fine_step = rounding.step_at(end, SIXTEENTH if length < 2 * QUARTER else EIGHTH)
    meant = fine_origin + round((end - fine_origin) / fine_step) * fine_step
    if grid.exact and meant - start >= EIGHTH and abs(grid.time_ms(meant) - tone.note.end_ms) <= EXACT_MS:
        return min(meant, next_start)
    if length >= _LEGATO_SHARE * (next_start - start) and next_start - end <= (EIGHTH if grid.exact else QUARTER):
        return next_start
    stop = origin + ceil((end - origin) / step - 0.25) * step
    return min(max(stop, rounding.place_after(start, EIGHTH)), next_start)
