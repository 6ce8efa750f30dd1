"""The bars and beats that a sequence's signatures and tempo map imply."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import NamedTuple, TypeVar

from ...formats.smf import meta
from ...formats.smf.sequence import Event, Sequence, TempoMap
from ...model import midi
from ...model.bars import Bar, Beat, Metre
from ...model.limits import MAX_BARS, MAX_EVENTS, require_at_most
from ...model.tally import Tally

_COMMON_TIME = Metre(4, 4)
_NAMES = {meta.SET_TEMPO: "tempo", meta.TIME_SIGNATURE: "time signature", meta.KEY_SIGNATURE: "key signature"}

_Value = TypeVar("_Value")


class _Span(NamedTuple):
    """A bar in quarters. An upbeat lacks the start of its metre."""

    start: Fraction
    end: Fraction
    metre: Metre
    upbeat: bool = False


def bars_of(sequence: Sequence, tally: Tally) -> tuple[Bar, ...]:
    """SMPTE time has no bars. The tracks of type 2 each have their own, numbered afresh."""
    if sequence.ticks_per_quarter is None:
        for event in (event for track in sequence.tracks for event in track if event.meta in _NAMES):
            tally.add("tempos and signatures are left out, since the file runs on SMPTE time", f"tick {event.tick}")
        return ()
    pieces = [[track] for track in sequence.tracks] if sequence.type == 2 else [list(sequence.tracks)]
    bars: list[Bar] = []
    beat_count = 0
    for tracks, tempo_map in zip(pieces, sequence.tempo_maps(), strict=False):
        events = [event for track in tracks for event in track]
        followed = tracks is not pieces[-1]
        for bar in _bars(events, tempo_map, sequence.ticks_per_quarter, followed, tally):
            beat_count += len(bar.beats)
            require_at_most(len(bars) + 1, MAX_BARS, "bars")
            require_at_most(beat_count, MAX_EVENTS, "beats")
            bars.append(replace(bar, index=len(bars)))
    return tuple(bar for bar in bars if bar.duration_ms)


def _bars(events: list[Event], tempo_map: TempoMap, resolution: int, followed: bool, tally: Tally) -> Iterator[Bar]:
    def time_ms(quarters: Fraction) -> int:
        return round(tempo_map.time_ms(float(quarters * resolution)))

    _changes(events, meta.SET_TEMPO, meta.tempo_in, resolution, tally)
    metres = {Fraction(0): _COMMON_TIME} | _changes(events, meta.TIME_SIGNATURE, meta.metre_in, resolution, tally)
    keys = _changes(events, meta.KEY_SIGNATURE, meta.key_in, resolution, tally)
    key_places = list(keys)
    last_tick = max((event.tick for event in events), default=0)
    end = Fraction(last_tick, resolution) if followed else _end_of_music(events, resolution)
    number = 0
    for span in _spans(metres, end, cut_short=followed):
        number += not (span.upbeat and span.start == 0)
        onset_ms, end_ms = time_ms(span.start), time_ms(span.end)
        beats = {time_ms(start): quarters for start, quarters in _beats(span)}
        key = bisect_right(key_places, span.start + (span.end - span.start) / 2) - 1
        fifths, minor = keys[key_places[key]] if key >= 0 else (None, False)
        yield Bar(
            str(number),
            0,
            1,
            onset_ms,
            end_ms - onset_ms,
            span.metre,
            tuple(Beat(beat_ms, quarters) for beat_ms, quarters in beats.items() if beat_ms < end_ms),
            key_fifths=fifths,
            minor=minor,
        )


def _end_of_music(events: list[Event], resolution: int) -> Fraction:
    """In quarters. A release or a pedal that comes just after a bar line does not begin another bar."""
    last = Fraction(max((event.tick for event in events), default=0), resolution)
    struck = (event.tick for event in events if event.meta is None and midi.is_note_on(event.data))
    return max(last - Fraction(1, 4), Fraction(max(struck, default=0) + 1, resolution))


def _changes(
    events: list[Event], kind: int, read: Callable[[bytes], _Value | None], resolution: int, tally: Tally
) -> dict[Fraction, _Value]:
    changes = {}
    for tick, data, _ in sorted((event for event in events if event.meta == kind), key=lambda event: event.tick):
        if (value := read(data)) is None:
            tally.add(f"a {_NAMES[kind]} that MIDI cannot mean is left out", f"tick {tick}")
        else:
            changes[Fraction(tick, resolution)] = value
    return changes


def _spans(metres: dict[Fraction, Metre], end: Fraction, cut_short: bool) -> Iterator[_Span]:
    """A new signature begins a new bar. A short first bar before a longer metre is that metre's upbeat."""
    changes = [(start, metre) for start, metre in metres.items() if start < end]
    for index, (start, metre) in enumerate(changes):
        stop, following = changes[index + 1] if index + 1 < len(changes) else (end, None)
        length = _quarters(metre)
        if index == 0 and following and stop <= length and stop < _quarters(following):
            yield _Span(start, stop, following, upbeat=True)
            continue
        bar_count = ceil((stop - start) / length)
        require_at_most(bar_count, MAX_BARS, "bars")
        for count in range(bar_count):
            bar_start = start + count * length
            yield _Span(
                bar_start, min(bar_start + length, stop) if following or cut_short else bar_start + length, metre
            )


def _beats(span: _Span) -> Iterator[tuple[Fraction, Fraction]]:
    length = Fraction(4 * span.metre.units_per_beat, span.metre.unit)
    start = span.start - (span.start - span.end) % length if span.upbeat else span.start
    while start < span.end:
        yield max(start, span.start), min(start + length, span.end) - max(start, span.start)
        start += length


def _quarters(metre: Metre) -> Fraction:
    return Fraction(4 * metre.beats, metre.unit)
