"""What is written above and below the staves: tempo, rehearsal marks, words, dynamics and the pedal."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import median
from typing import NamedTuple

from ...model import midi
from ...model.score import Layer
from ...model.text import one_line
from ...model.timeline import TimedMessage
from .grid import Grid, Measure
from .rhythm import VALUES
from .staves import braces
from .written import QUARTER, SIXTEENTH, Staff

_DYNAMICS = {"ppp": 20, "pp": 36, "p": 50, "mp": 64, "mf": 78, "f": 94, "ff": 110, "fff": 124}
_NOTICED_VELOCITY = 11
_NOTICED_TEMPO = 0.04
_STEADY_BARS = 2
_LONGEST_WORDS = 48
_DRAWN_TEXTS = ("text", "cue")


class Direction(NamedTuple):
    """An MEI control event. `staff` counts from 0."""

    tick: float
    staff: int
    name: str
    attributes: dict[str, str]
    text: str = ""


def directions(layer: Layer, staves: Sequence[Staff], grid: Grid, messages: Sequence[TimedMessage]) -> list[Direction]:
    staff_of = {voice.track: index for index, staff in reversed(list(enumerate(staves))) for voice in staff.voices}
    found = list(_tempos(grid))
    for name, onset_ms in layer.marks:
        found.append(Direction(grid.tick(onset_ms), 0, "reh", {"place": "above"}, _short(name)))
    for kind, text, onset_ms, track in layer.texts:
        if kind in _DRAWN_TEXTS and (onset_ms or kind == "cue") and (words := _short(text)):
            found.append(Direction(grid.tick(onset_ms), staff_of.get(track, 0), "dir", {"place": "above"}, words))
    for first, group in braces(staves):
        found += _dynamics(first, group, grid)
        tracks = {voice.track for staff in group for voice in staff.voices}
        found += _pedal(first + len(group) - 1, [timed for timed in messages if timed.track in tracks], grid)
    return found


def small_print(layer: Layer) -> str:
    """The copyright, and the texts at the very start, which are about the file and not about its first note."""
    texts = (t.text for t in layer.texts if t.kind == "copyright" or (t.kind == "text" and not t.onset_ms))
    return " · ".join(dict.fromkeys(filter(None, map(one_line, texts))))


def _short(text: str) -> str:
    text = one_line(text)
    return text if len(text) <= _LONGEST_WORDS else f"{text[: _LONGEST_WORDS - 1]}…"


def _tempos(grid: Grid) -> Iterator[Direction]:
    """A metronome mark where a new tempo holds for some bars. Free playing gets one, for its usual tempo."""
    paces = [(m.stop - m.start) / max(grid.time_ms(m.stop) - grid.time_ms(m.start), 1) for m in grid.measures]
    if not grid.exact:
        yield _metronome_mark(grid.measures[0], median(paces), "c. ")
        return
    marked = 0.0
    for index, (measure, pace) in enumerate(zip(grid.measures, paces, strict=True)):
        ahead = paces[index : index + _STEADY_BARS]
        steady = len(ahead) == _STEADY_BARS and max(ahead) < min(ahead) * (1 + _NOTICED_TEMPO / 4)
        if index == 0 or (steady and abs(pace / marked - 1) > _NOTICED_TEMPO):
            marked = median(paces[index : index + 3]) if index == 0 and not steady else pace
            yield _metronome_mark(measure, marked, "")


def _metronome_mark(measure: Measure, ticks_per_ms: float, prefix: str) -> Direction:
    unit = 4 * QUARTER // measure.metre.unit * measure.metre.units_per_beat
    unit = unit if unit in VALUES and SIXTEENTH < unit < 4 * QUARTER else QUARTER
    dur, dots = VALUES[unit]
    bpm = max(round(ticks_per_ms * 60_000 / unit), 1)
    attributes = {"place": "above", "mm": str(bpm), "mm.unit": dur, "mm.dots": str(dots)}
    return Direction(measure.start, 0, "tempo", attributes, f" = {prefix}{bpm}")


def _dynamics(first: int, staves: list[Staff], grid: Grid) -> Iterator[Direction]:
    """A new dynamic where a bar's notes are, on the whole, clearly louder or softer than the last one."""
    chords = sorted((chord for staff in staves for chord in staff.chords()), key=lambda chord: chord.start)
    place = "above" if len(staves) == 1 and any(chord.lyric for chord in chords) else "below"
    marked, marked_velocity = "", 0.0
    for _, group in groupby(chords, key=lambda chord: grid.measure_at(chord.start)):
        in_bar = list(group)
        velocity = median(tone.note.velocity for chord in in_bar for tone in chord.tones)
        name = min(_DYNAMICS, key=lambda name: abs(_DYNAMICS[name] - velocity))
        if velocity and name != marked and (not marked or abs(velocity - marked_velocity) >= _NOTICED_VELOCITY):
            marked, marked_velocity = name, velocity
            yield Direction(in_bar[0].start, first, "dynam", {"place": place}, name)


def _pedal(staff: int, messages: list[TimedMessage], grid: Grid) -> Iterator[Direction]:
    """A player's own pedalling is too busy to read, so only a sequencer's is written. A quick change is one sign."""
    moves: list[tuple[int, str]] = []
    for timed in messages if grid.exact else ():
        if timed.message[0] & 0xF0 == midi.CONTROL and timed.message[1] == midi.SUSTAIN:
            down = timed.message[2] >= midi.PEDAL_DOWN
            tick = round(grid.tick(timed.time_ms) / SIXTEENTH) * SIXTEENTH
            if down != bool(moves and moves[-1][1] == "down"):
                if down and moves and tick - moves[-1][0] <= QUARTER:
                    moves.pop()
                moves.append((tick, "down" if down else "up"))
    yield from (Direction(tick, staff, "pedal", {"dir": move, "place": "below"}) for tick, move in moves)
