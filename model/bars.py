"""The landmarks of a layer: bars, beats, rehearsal marks, movements and texts, all in playing order."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple


class Beat(NamedTuple):
    """A conductor's beat: a dotted quarter in 6/8. `quarters` is its written length, cut short in a partial bar."""

    onset_ms: int
    quarters: Fraction
    fermata: bool = False


class Metre(NamedTuple):
    beats: int
    unit: int

    @property
    def units_per_beat(self) -> int:
        """Three in a compound metre such as 6/8 or 6/4, and otherwise one."""
        return 3 if self.beats > 3 and self.beats % 3 == 0 else 1

    def __str__(self) -> str:
        return f"{self.beats}/{self.unit}"


@dataclass(frozen=True, slots=True)
class Bar:
    """One pass through a written bar.

    `number` is what the page calls the bar, and may recur in another movement. `index` counts written bars from 0
    through the whole piece, so `(index, pass_number)` finds the same place in every layer, and a step in `index`
    other than +1 is a repeat or a jump. A score without a metre, such as Moritz's, has bars but no beats.
    """

    number: str
    index: int
    pass_number: int
    onset_ms: int
    duration_ms: int
    metre: Metre | None = None
    beats: tuple[Beat, ...] = ()
    key_fifths: int | None = None
    minor: bool = False

    @property
    def end_ms(self) -> int:
        return self.onset_ms + self.duration_ms


class Mark(NamedTuple):
    """A rehearsal mark. It is listed again each time the music passes it."""

    name: str
    onset_ms: int


class Movement(NamedTuple):
    title: str
    onset_ms: int


TextKind = Literal["text", "copyright", "instrument", "lyric", "cue", "program", "device"]


class Text(NamedTuple):
    """Words at a point in time that belong to no symbol, as MIDI files have them. `track` counts from 0."""

    kind: TextKind
    text: str
    onset_ms: int
    track: int = 0
