"""What notes and brackets mean under the defaults in force."""

from collections import deque
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from .notes import Length, Note, Open
from .pen import Pen
from .settings import Accents
from .song import Key, Pitch, Position
from .tuning import Tuning, pitch_at


@dataclass(frozen=True)
class Defaults:
    """`local_length` lasts for one bar, beat or bracket. `scale` shortens the notes of a tuplet."""

    octave: int = 4
    length: Length = field(default_factory=Length)
    local_length: Length = field(default_factory=Length)
    dots: int = 0
    scale: Fraction = Fraction(1)
    key: Key = field(default_factory=Key)
    tuning: Tuning = field(default_factory=Tuning)
    cents: float = 0
    accents: Accents | None = None


@dataclass
class _Bracket:
    outer: Defaults
    chord: bool = False
    start: Fraction = Fraction(0)
    ends: list[Fraction] = field(default_factory=list)


class Notation:
    def __init__(self, pen: Pen) -> None:
        self._pen = pen
        self._song = pen.song
        self.defaults = Defaults()
        self.brackets: list[_Bracket] = []
        self.accents_due: deque[float] = deque()

    def recall(self, defaults: Defaults) -> None:
        """Open a group that is read under other defaults."""
        self.brackets.append(_Bracket(self.defaults))
        self.defaults = defaults

    def set(self, **changes: Any) -> None:
        self.defaults = replace(self.defaults, **changes)

    def set_length(self, length: Length) -> None:
        if self._pen.bar is None:
            self.set(length=length, local_length=Length())
        else:
            self.set(local_length=length)

    def note(self, note: Note) -> None:
        position = self._pen.arrive()
        pitch = self._pitch(note)
        self._pen.part.keys.setdefault(position.bar, self.defaults.key)
        accent = None
        if pitch and self.accents_due:
            accent = self.accents_due.popleft()
        elif pitch and self.defaults.accents:
            accent = self.defaults.accents.of_beat(position.quarters // self._song.beat_quarters(position.bar) + 1)
        self._pen.write(pitch, self._quarters(note.length, position), accent)
        self._end_member()

    def _pitch(self, note: Note) -> Pitch | None:
        defaults = self.defaults
        if note.hertz:
            pitch = pitch_at(note.hertz)
        elif note.step:
            alter = defaults.key.alter(note.step) if note.alter is None else note.alter
            pitch = Pitch(note.step, alter, defaults.octave if note.octave is None else note.octave)
            pitch = pitch._replace(cents=note.cents + defaults.cents + defaults.tuning.cents(pitch.key))
        else:
            return None
        if not (12 <= pitch.key <= 127 and 0 <= pitch.key + pitch.cents / 100 <= 127):
            raise note.place.error("this note is out of range", "Keep between 0C and 9G.")
        return pitch

    def _quarters(self, own: Length, position: Position) -> Fraction:
        defaults = self.defaults
        beat = self._song.beat_quarters(position.bar)
        length = next((each for each in (own, defaults.local_length, defaults.length) if each.stated), Length(beat))
        dotted = 2 - Fraction(1, 2 ** (own.dots or defaults.dots or length.dots))
        if length.ms is not None:
            return length.ms * dotted * Fraction(str(self._song.tempo(position).bpm)) * beat / 60_000
        return (length.quarters or beat) * dotted * defaults.scale

    def open(self, bracket: Open) -> None:
        if bracket.chord:
            self._pen.arrive()
            self._pen.together += 1
        self.brackets.append(_Bracket(self.defaults, bracket.chord, self._pen.quarters))
        if bracket.octave is not None:
            self.set(octave=bracket.octave)
        if bracket.length.stated:
            self.set(local_length=bracket.length)
        elif bracket.length.dots:
            self.set(dots=bracket.length.dots)

    def close(self) -> None:
        bracket = self.brackets.pop()
        self.defaults = bracket.outer
        if bracket.chord:
            self._pen.together -= 1
            # What follows a chord follows its shortest note, while the longer ones sound on.
            self._pen.quarters = min(bracket.ends, default=bracket.start)
        self._end_member()

    def _end_member(self) -> None:
        if self.brackets and (bracket := self.brackets[-1]).chord:
            bracket.ends.append(self._pen.quarters)
            self._pen.quarters = bracket.start
