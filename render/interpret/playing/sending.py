"""The MIDI messages of one desk: its set-up, notes, programs, bends and expression."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby, pairwise
from math import sqrt

from ....model import midi
from ....model.track_builder import TrackBuilder
from ..channels import Desk
from ..written import Voice
from .clock import Clock
from .curve import Curve
from .strokes import Stroke

_BEND_RANGE_SEMITONES = 2
_SET_BEND_RANGE = (
    *((midi.RPN, 0), (midi.RPN_FINE, 0)),
    *((midi.DATA_ENTRY, _BEND_RANGE_SEMITONES), (midi.DATA_ENTRY_FINE, 0)),
    *((midi.RPN, 127), (midi.RPN_FINE, 127)),
)


def set_up(desk: Desk, builder: TrackBuilder) -> None:
    part = desk.parts[0]
    mix = [(number, value) for number, value in ((midi.VOLUME, part.volume), (midi.PAN, part.pan)) if value is not None]
    for channel in desk.channels:
        builder.message(0, midi.program(channel, desk.program))
        for number, value in (*mix, *(_SET_BEND_RANGE if desk.bends else ())):
            builder.message(0, midi.control(channel, number, value))
    if not desk.channels:
        builder.message(0, midi.program(midi.DRUM_CHANNEL, 0))


def choose_channels(desk: Desk, strokes: list[Stroke], builders: Mapping[Voice, TrackBuilder]) -> None:
    """Put each stroke, in order of onset, on a channel that has its program and bend, or on the longest idle one."""
    tuning = dict.fromkeys(desk.channels, (desk.program, 0.0))
    busy_until = dict.fromkeys(desk.channels, -1.0)
    for stroke in strokes:
        program, cents = stroke.note.program, stroke.note.cents
        if program is None:
            stroke.channel = midi.DRUM_CHANNEL
            continue
        channel = desk.channels[0]
        if len(desk.channels) > 1:
            channel = min(desk.channels, key=lambda at: (tuning[at] != (program, cents), busy_until[at]))
            busy_until[channel] = max(busy_until[channel], stroke.end_ms)
        if tuning[channel][0] != program:
            builders[stroke.voice].message(stroke.onset_ms, midi.program(channel, program))
        if desk.bends:
            bend = midi.BEND_CENTRE + round(cents / 100 / _BEND_RANGE_SEMITONES * midi.BEND_CENTRE)
            builders[stroke.voice].message(stroke.onset_ms, midi.bend(channel, bend))
        stroke.channel, tuning[channel] = channel, (program, cents)


def swell(desk: Desk, strokes: list[Stroke], levels: Curve, clock: Clock, builder: TrackBuilder) -> None:
    """Share the written loudness evenly between velocity and expression, so that held notes follow it too.

    General MIDI gives the two the same curve, so their product is what is heard, and that stays as it was.
    """
    for stroke in strokes:
        if stroke.note.program is not None:
            # The range above the written level is fitted into what is left, so that accents are not clipped.
            shading = stroke.velocity - stroke.level
            base = _expression(stroke.level)
            stroke.velocity = base + shading * (
                (127 - base) / max(127 - stroke.level, 1) if shading > 0 else 127 / base
            )
    paths = _expression_paths(levels, clock)
    for channel in desk.channels:
        for path in paths:
            builder.curve(midi.CONTROL | channel, midi.EXPRESSION, path)


def _expression_paths(levels: Curve, clock: Clock) -> list[list[tuple[float, int]]]:
    """A line for each gradual change and a point for each sudden one, so that steady stretches need no envelope."""
    paths: list[list[tuple[float, int]]] = []
    before = None
    for position, group in groupby(zip(levels.positions, levels.values, strict=True), key=lambda point: point[0]):
        values = [_expression(level) for _, level in group]
        time_ms = round(clock.onset_ms(position)) if position else 0
        if before is not None and values[0] != before[1]:
            paths.append([before, (max(time_ms - (values[0] != values[-1]), before[0]), values[0])])
        if before is None or values[0] != values[-1]:
            paths.append([(time_ms, values[-1])])
        before = time_ms, values[-1]
    return paths


def _expression(level: float) -> int:
    return max(round(sqrt(127 * level)), 1)


def send_notes(strokes: list[Stroke], builders: Mapping[Voice, TrackBuilder]) -> None:
    """Send the strokes of one port, which are in order of onset.

    A noteOff silences its key whoever struck it, so voices that overlap on a key all let go when the last does.
    """
    by_key: defaultdict[tuple[int, int], list[Stroke]] = defaultdict(list)
    for stroke in strokes:
        stroke.onset_ms = round(stroke.onset_ms)
        stroke.end_ms = max(round(stroke.end_ms), stroke.onset_ms + 1)
        by_key[stroke.channel, stroke.key].append(stroke)
    for same_key in by_key.values():
        if any(later.onset_ms < earlier.end_ms for earlier, later in pairwise(same_key)):
            _end_at_restrikes(same_key)
            _end_together(same_key)
    for stroke in strokes:
        velocity = min(max(round(stroke.velocity), 1), 127)
        builders[stroke.voice].note(stroke.onset_ms, stroke.end_ms, stroke.channel, stroke.key, velocity)


def _end_at_restrikes(strokes: list[Stroke]) -> None:
    latest: dict[Voice, Stroke] = {}
    for stroke in strokes:
        earlier = latest.get(stroke.voice)
        if earlier is not None and earlier.onset_ms < stroke.onset_ms < earlier.end_ms:
            earlier.end_ms, stroke.end_ms = stroke.onset_ms, max(stroke.end_ms, earlier.end_ms)
        latest[stroke.voice] = stroke


def _end_together(strokes: list[Stroke]) -> None:
    groups: list[list[Stroke]] = []
    ends: list[float] = []
    for stroke in strokes:
        if not ends or stroke.onset_ms >= ends[-1]:
            groups.append([])
            ends.append(0)
        groups[-1].append(stroke)
        ends[-1] = max(ends[-1], stroke.end_ms)
    for group, end_ms in zip(groups, ends, strict=True):
        for stroke in group:
            stroke.end_ms = end_ms
