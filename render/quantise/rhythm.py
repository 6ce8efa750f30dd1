"""A voice's chords as note values: tuplets, and the ties and rests that keep the beats of a bar visible."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, pairwise
from math import gcd, lcm

from .grid import Grid, Measure
from .written import ODD_FACTORS, QUARTER, Chord, Sign, Staff, Tuplet, Voice

VALUES = {
    8 * QUARTER * (2 + dots) // 2 >> halvings: (str(1 << halvings >> 1) if halvings else "breve", dots)
    for halvings in range(10)
    for dots in (0, 1)
    if (halvings, dots) != (9, 1)
}
"""The MEI `dur` and `dots` of each length that one symbol can have."""


@dataclass(frozen=True, slots=True)
class _Unit:
    """A stretch that the metre divides further. A bar gives its `parts`; below the beat they follow from the length."""

    length: int
    given: tuple["_Unit", ...] = ()

    @property
    def parts(self) -> tuple["_Unit", ...]:
        return self.given or _equal_parts(self.length)

    @property
    def edges(self) -> list[int]:
        return list(accumulate((part.length for part in self.parts), initial=0))


@cache
def _equal_parts(length: int) -> tuple[_Unit, ...]:
    odd = length // ODD_FACTORS
    odd //= odd & -odd or 1
    count = next((prime for prime in (7, 5, 3) if odd % prime == 0), odd if odd > 1 else 2)
    return (_Unit(length // count),) * count


@cache
def _bar_unit(beats: tuple[int, ...]) -> _Unit:
    if len(beats) == 4 and len(set(beats)) == 1:
        return _Unit(sum(beats), (_bar_unit(beats[:2]),) * 2)
    return _Unit(sum(beats), tuple(map(_Unit, beats)) if len(beats) > 1 else ())


def write_rhythms(staff: Staff, grid: Grid, bar_count: int) -> None:
    """Fill in the signs of a staff's voices."""
    for voice in staff.voices:
        voice.signs = list(_bars(voice, grid, bar_count))
    for bars in zip(*(voice.signs for voice in staff.voices), strict=True):
        busy = [signs for signs in bars if any(sign.chord for sign in signs)] or [bars[0]]
        for signs in bars:
            for sign in signs if signs not in busy else ():
                sign.hidden = True
        if len(busy) > 1:
            _hide_needless_rests(busy, grid)


def _hide_needless_rests(voices: list[list[Sign]], grid: Grid) -> None:
    """Among several voices, a rest is shown where its own enters within a beat, or once where all are silent."""
    sounding = [sign for signs in voices for sign in signs if sign.tones]
    for signs in voices:
        entries = {grid.cell_at(sign.start): sign.start for sign in signs if sign.chord}
        for rest in (sign for sign in signs if sign.chord is None and not sign.tuplet):
            covered = sum(max(min(s.stop, rest.stop) - max(s.start, rest.start), 0) for s in sounding)
            alone = signs is voices[0] and covered < rest.stop - rest.start
            rest.hidden = not alone and rest.start >= entries.get(grid.cell_at(rest.start), 0)


def _bars(voice: Voice, grid: Grid, bar_count: int) -> Iterator[list[Sign]]:
    chords: list[list[Chord]] = [[] for _ in range(bar_count)]
    for chord in voice.chords:
        for index in range(grid.measure_at(chord.start), min(grid.measure_at(chord.stop - 1) + 1, bar_count)):
            chords[index].append(chord)
    for measure, own in zip(grid.measures, chords, strict=False):
        filled = len(own) == 1 and own[0].start <= measure.start and own[0].stop >= measure.stop
        if measure.is_full and (not own or (filled and not own[0].tones)):
            yield [Sign(measure.start, measure.stop, 0, own[0] if own else None, whole_bar=True)]
        else:
            yield list(_signs(measure, own))


def _signs(measure: Measure, chords: list[Chord]) -> Iterator[Sign]:
    unit = _bar_unit(measure.beats)
    inner = {edge for chord in chords for edge in (chord.start, chord.stop) if measure.start < edge < measure.stop}
    tuplets = list(_tuplets(unit, measure.start, sorted(inner)))
    edges = {measure.start, measure.stop, *inner, *(edge for tuplet in tuplets for edge in tuplet[:2])}
    waiting = chords[::-1]
    for start, stop in pairwise(sorted(edges)):
        while waiting and waiting[-1].stop <= start:
            waiting.pop()
        chord = waiting[-1] if waiting and waiting[-1].start <= start else None
        tuplet = next((each for each in tuplets if each.start <= start < each.stop), None)
        origin, _, notes, base = tuplet or (measure.start, 0, 1, 1)
        frame = _Unit((tuplet.stop - origin) * notes // base) if tuplet else unit
        if chord and chord.start == start:
            yield from (Sign(start, start, QUARTER // 2, grace, tuplet, grace=True) for grace in chord.graces)
        written = ((start - origin) * notes // base, (stop - origin) * notes // base)
        for value in _values(frame, *written, rest=not (chord and chord.tones)):
            yield Sign(start, start + value * base // notes, value, chord, tuplet)
            start += value * base // notes


def _tuplets(unit: _Unit, start: int, edges: Sequence[int]) -> Iterator[Tuplet]:
    """Each tuplet is as short as it can be without a tie at its end."""
    inside = [edge - start for edge in edges if start < edge < start + unit.length]
    notes = lcm(*(ODD_FACTORS // gcd(edge, ODD_FACTORS) for edge in inside))
    if notes == 1:
        return
    parted = set(unit.edges[1:-1]).issubset(inside)
    even = len(unit.parts) == 2 and all(edge * notes % unit.length == 0 for edge in inside)
    if not parted and ((even and unit.length <= 4 * QUARTER) or (not unit.given and unit.length < 2 * QUARTER)):
        yield Tuplet(start, start + unit.length, notes, 1 << notes.bit_length() - 1)
        return
    for part, offset in zip(unit.parts, unit.edges, strict=False):
        yield from _tuplets(part, start + offset, edges)


def _values(unit: _Unit, start: int, stop: int, rest: bool) -> Iterator[int]:
    """The values that fill a stretch of a unit."""
    if stop - start == unit.length and unit.length in VALUES:
        yield unit.length
        return
    edges = unit.edges
    while start < stop:
        index = next(index for index, edge in enumerate(edges[1:]) if edge > start)
        ends = [end for end in (stop, *reversed(edges)) if edges[index + 1] < end <= stop]
        end = next((end for end in ends if _is_one_value(unit, start, end, rest)), None)
        if end is None:
            end = min(stop, edges[index + 1])
            yield from _values(unit.parts[index], start - edges[index], end - edges[index], rest)
        else:
            yield end - start
        start = end


def _is_one_value(unit: _Unit, start: int, stop: int, rest: bool) -> bool:
    """Whether a single symbol may cross the edges between a unit's parts."""
    if stop - start not in VALUES:
        return False
    edges, part = unit.edges, unit.parts[0].length
    on_edges = (start in edges) + (stop in edges)
    if rest:
        return on_edges == 2 and start == 0 and unit.length < 2 * QUARTER
    if on_edges == 2:
        return True
    if VALUES.get(part, ("", 1))[1] or len(set(unit.parts)) > 1:
        return False
    if on_edges == 1:
        return 2 * (stop - start) == 3 * part and (start in edges or len(unit.parts) == 2)
    return stop - start == part and 2 * (start % part) == part
