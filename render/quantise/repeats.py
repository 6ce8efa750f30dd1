"""Repeat signs for a score whose tracks pass through the same symbols again."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .grid import Grid
from .written import Staff


@dataclass
class Repeats:
    """Indexes of measures. Those `skipped` only repeat what is on the page already."""

    skipped: set[int] = field(default_factory=set)
    starts: set[int] = field(default_factory=set)
    ends: set[int] = field(default_factory=set)


def find_repeats(staves: Sequence[Staff], grid: Grid) -> Repeats:
    """For given voices. A bar in which any voice has something new is written out whole."""
    new: set[int] = set()
    first_bars: dict[str | None, int] = {}
    came_from: dict[int, int] = {}
    chords = [chord for staff in staves for voice in staff.voices for chord in voice.chords]
    for chord in sorted(chords, key=lambda chord: chord.event_id is None):
        bars = range(grid.measure_at(chord.start), grid.measure_at(chord.stop - 1) + 1)
        if chord.event_id is not None:
            new.update(bars)
            first_bars[chord.event_id] = bars[0]
        elif chord.tones and (origin := first_bars.get(chord.tones[0].note.event_id)) is not None:
            for offset, bar in enumerate(bars):
                came_from.setdefault(bar, origin + offset)
    repeats = Repeats(set(came_from) - new)
    for bar in repeats.skipped:
        if bar - 1 not in repeats.skipped:
            repeats.ends.add(bar - 1)
            repeats.starts.add(came_from[bar])
    return repeats
