"""The tempo map and the signatures that put a sequencer's bars and beats where a layer has them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, inf
from typing import NamedTuple

from ...model.bars import Bar, Metre
from ...model.score import Layer
from . import meta
from .sequence import DEFAULT_TEMPO_US, Event

_RESOLUTIONS = (960, 1920, 3840, 7680, 15360, 30720)
_LONGEST_TICK_US = 450
_ROUNDING_US = 600
"""How far a beat may lie from its stored time: a layer holds whole milliseconds, and a tempo whole microseconds."""
_MOST_BEATS = 255
_SHORTEST_UNIT = Fraction(4, meta.FINEST_UNIT)


class _Measure(NamedTuple):
    """A bar as a sequencer has it, always as long as its metre. Each beat is an offset in quarters and a time."""

    metre: Metre
    key_signature: bytes | None
    beats: tuple[tuple[Fraction, int], ...]

    @property
    def quarters(self) -> Fraction:
        return _quarters(self.metre)


def conduct(layer: Layer) -> tuple[int, list[Event]]:
    """The ticks per quarter, which are short enough to keep every time, and the events of a conductor's track."""
    signatures: list[tuple[Fraction, bytes, int]] = []
    beats: list[tuple[Fraction, int]] = []
    position = Fraction(0)
    previous: _Measure | None = None
    for measure in _measures(layer.bars):
        if previous is None or measure.metre != previous.metre:
            signatures.append((position, meta.time_signature(measure.metre), meta.TIME_SIGNATURE))
        if measure.key_signature and (previous is None or measure.key_signature != previous.key_signature):
            signatures.append((position, measure.key_signature, meta.KEY_SIGNATURE))
        beats += [(position + offset, onset_ms) for offset, onset_ms in measure.beats]
        position += measure.quarters
        previous = measure
    if beats:
        beats.append((position, layer.bars[-1].end_ms))
    tempos = list(_tempos(beats)) or [(Fraction(0), DEFAULT_TEMPO_US)]
    slowest_us = max(tempo_us for _, tempo_us in tempos)
    resolution = next((each for each in _RESOLUTIONS if slowest_us / each <= _LONGEST_TICK_US), _RESOLUTIONS[-1])
    changes = signatures + [(start, tempo_us.to_bytes(3), meta.SET_TEMPO) for start, tempo_us in tempos]
    return resolution, [Event(round(start * resolution), data, kind) for start, data, kind in changes]


def _measures(bars: Sequence[Bar]) -> Iterator[_Measure]:
    """An upbeat has a signature of its own, while the halves of a bar that a repeat sign divides are joined again."""
    bars = [bar for bar in bars if bar.duration_ms]
    if not bars:
        return
    # What comes before the first beat, such as a grace note, needs a bar too.
    if lead_in_ms := bars[0].beats[0].onset_ms if bars[0].beats else bars[0].onset_ms:
        pace_ms = bars[0].duration_ms / _length(bars[0])
        yield _Measure(_metre_of(Fraction(max(round(4 * lead_in_ms / pace_ms), 1), 4)), None, ((Fraction(0), 0),))
    index = 0
    while index < len(bars):
        bar, pair = bars[index], bars[index : index + 2]
        halves = index > 0 and bar.metre is not None and sum(map(_length, pair)) == _quarters(bar.metre)
        yield _measure(pair if halves else [bar])
        index += 2 if halves else 1


def _measure(bars: list[Bar]) -> _Measure:
    length, stated = sum(map(_length, bars), Fraction(0)), bars[0].metre
    metre = _metre_of(length, stated.unit if stated and _can_be_stated(stated) else 4)
    stretch = _quarters(metre) / length
    beats = []
    offset = Fraction(0)
    for bar in bars:
        for onset_ms, quarters, *_ in bar.beats or [(bar.onset_ms, _length(bar))]:
            beats.append((offset * stretch, onset_ms))
            offset += quarters
    fifths = bars[0].key_fifths
    key_signature = None if fifths is None else meta.key_signature(meta.usual_fifths(fifths), bars[0].minor)
    return _Measure(metre, key_signature, tuple(beats))


def _length(bar: Bar) -> Fraction:
    """In quarters. A bar without beats or a metre gets as many as bring its tempo nearest to the default."""
    if bar.beats:
        return sum((beat.quarters for beat in bar.beats), Fraction(0))
    return _quarters(bar.metre) if bar.metre else Fraction(max(round(bar.duration_ms * 1000 / DEFAULT_TEMPO_US), 1))


def _quarters(metre: Metre) -> Fraction:
    return Fraction(4 * metre.beats, metre.unit)


def _can_be_stated(metre: Metre) -> bool:
    return metre.unit <= meta.FINEST_UNIT and metre.unit.bit_count() == 1


def _metre_of(quarters: Fraction, unit: int = 16) -> Metre:
    """The nearest signature that a MIDI file can state, in this unit if it is fine enough."""
    quarters = max(round(quarters / _SHORTEST_UNIT), 1) * _SHORTEST_UNIT
    while (quarters * unit / 4).denominator > 1:
        unit *= 2
    while unit > 1 and quarters * unit / 4 > _MOST_BEATS:
        unit //= 2
    return Metre(min(round(quarters * unit / 4), _MOST_BEATS), unit)


def _tempos(beats: list[tuple[Fraction, int]]) -> Iterator[tuple[Fraction, int]]:
    """The fewest tempos that meet every beat, so that a steady piece has one and not a jitter of roundings."""
    first, start_us = 0, 0.0
    while first < len(beats) - 1:
        start, start_ms = beats[first]
        # A tempo that begins a little off must be let stay as far off, or it would swing about the true one for ever.
        leeway_us = _ROUNDING_US + min(abs(start_us - start_ms * 1000), _ROUNDING_US)
        least, most = -inf, inf
        for index in range(first + 1, len(beats)):
            quarters, elapsed_us = float(beats[index][0] - start), beats[index][1] * 1000 - start_us
            low, high = max(least, (elapsed_us - leeway_us) / quarters), min(most, (elapsed_us + leeway_us) / quarters)
            if least > -inf and ceil(low) > floor(high):
                break
            least, most, first = low, high, index
        tempo_us = _roundest(least, most)
        yield start, tempo_us
        start_us += float(beats[first][0] - start) * tempo_us


def _roundest(least_us: float, most_us: float) -> int:
    middle_us = min(max((least_us + most_us) / 2, 1), meta.SLOWEST_TEMPO_US)
    for decimals in range(2):
        tempo_us = round(60e6 / round(60e6 / middle_us, decimals))
        if least_us <= tempo_us <= min(most_us, meta.SLOWEST_TEMPO_US):
            return tempo_us
    return round(middle_us)
