"""An MML song once it is read: bars of events in parts, with all that is attached to them."""

from bisect import bisect_right, insort
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from ...model.bars import Metre
from ...model.pitch import SEMITONES, SHARPS, alteration_in_key

DEFAULT_METRE = Metre(4, 4)
DEFAULT_TEMPO = 120


class Pitch(NamedTuple):
    step: str
    alter: int
    octave: int
    cents: float = 0

    @property
    def key(self) -> int:
        return 12 * (self.octave + 1) + SEMITONES[self.step] + self.alter


class Key(NamedTuple):
    """`alters` goes with the steps in `SHARPS`."""

    alters: tuple[int, ...] = (0,) * 7
    minor: bool = False

    @classmethod
    def of_fifths(cls, fifths: int, minor: bool = False) -> "Key":
        return cls(tuple(alteration_in_key(step, fifths) for step in SHARPS), minor)

    @property
    def fifths(self) -> int:
        """The signature that is drawn. An irregular one is drawn as accidentals."""
        return sum(self.alters) if self.alters == Key.of_fifths(sum(self.alters)).alters else 0

    def alter(self, step: str) -> int:
        return self.alters[SHARPS.index(step)]


class Position(NamedTuple):
    bar: int
    quarters: Fraction


class Syllable(NamedTuple):
    text: str
    goes_on: bool
    continued: bool
    stretched: bool


@dataclass(eq=False)
class Event:
    """A note, a chord or, without pitches, a rest. `accent` is a percentage."""

    position: Position
    quarters: Fraction
    pitches: list[Pitch]
    voice: int
    accent: float | None = None
    tied_to: "Event | None" = None
    bind: int | None = None
    syllables: dict[int, Syllable] = field(default_factory=dict)

    @property
    def end(self) -> Fraction:
        return self.position.quarters + self.quarters


class Words(NamedTuple):
    position: Position
    kind: Literal["text", "mark"]
    text: str


class Tempo(NamedTuple):
    """Beats a minute, moving to `goal` by the start of bar `target`, and varied by up to the share `random`."""

    position: Position
    bpm: float
    goal: float | None = None
    target: int | None = None
    random: float = 0


@dataclass(eq=False)
class Part:
    """One staff. `events` are in the order written, and `bars` has the same events by bar number."""

    instrument: str
    program: int | None = None
    drums: bool = False
    drum_key: int | None = None
    lines: int = 5
    events: list[Event] = field(default_factory=list)
    bars: dict[int, list[Event]] = field(default_factory=dict)
    last_bar: int = 0
    keys: dict[int, Key] = field(default_factory=dict)
    clefs: dict[int, tuple[str, int]] = field(default_factory=dict)
    slurs: list[tuple[Event, Event]] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)


@dataclass
class Song:
    title: str = ""
    composer: str = ""
    parts: list[Part] = field(default_factory=list)
    tempos: list[Tempo] = field(default_factory=list)
    upbeats: set[int] = field(default_factory=set)
    _metres: list[tuple[int, Metre]] = field(default_factory=list)

    @property
    def bar_numbers(self) -> range:
        numbers = [number for part in self.parts for number in part.bars]
        return range(min(numbers), max(numbers) + 1) if numbers else range(0)

    def set_metre(self, bar: int, metre: Metre) -> None:
        insort(self._metres, (bar, metre), key=lambda change: change[0])

    def metre(self, bar: int) -> Metre:
        index = bisect_right(self._metres, bar, key=lambda change: change[0])
        return self._metres[index - 1][1] if index else DEFAULT_METRE

    def beat_quarters(self, bar: int) -> Fraction:
        return Fraction(4, self.metre(bar).unit)

    def full_quarters(self, bar: int) -> Fraction:
        return self.metre(bar).beats * self.beat_quarters(bar)

    def quarters(self, bar: int) -> Fraction:
        """How long a bar is as written. One with nothing in it is a bar's rest."""
        ends = (event.end for part in self.parts for event in part.bars.get(bar, ()))
        return max(ends, default=self.full_quarters(bar))

    def set_tempo(self, tempo: Tempo) -> None:
        insort(self.tempos, tempo, key=lambda each: each.position)

    def tempo(self, position: Position) -> Tempo:
        index = bisect_right(self.tempos, position, key=lambda each: each.position)
        return self.tempos[index - 1] if index else Tempo(position, DEFAULT_TEMPO)
