"""The music as it will be written. Places and lengths are in ticks, which divide by every tuplet that is used."""

from dataclasses import dataclass, field
from typing import Final, NamedTuple

from ...model.timeline import Note

ODD_FACTORS: Final = 9 * 5 * 7
QUARTER: Final = 64 * ODD_FACTORS
EIGHTH: Final = QUARTER // 2
SIXTEENTH: Final = QUARTER // 4


@dataclass(eq=False, slots=True)
class Tone:
    """A played note. `spelling` is its place on the line of fifths, with C as 0, G as 1 and F as -1."""

    note: Note
    start: int = 0
    stop: int = 0
    spelling: int = 0
    note_id: str = ""

    @property
    def key(self) -> int:
        return self.note.key


@dataclass(eq=False, slots=True)
class Chord:
    """Tones on one stem, or a rest if there are none. `event_id` is set where the score's own id must be kept."""

    tones: list[Tone]
    start: int
    stop: int
    event_id: str | None = None
    lyric: str = ""
    graces: list["Chord"] = field(default_factory=list)
    staccato: bool = False
    ornament: str = ""

    @property
    def height(self) -> float:
        return sum(tone.key for tone in self.tones) / len(self.tones)


class Tuplet(NamedTuple):
    """`notes` in the time of `base`."""

    start: int
    stop: int
    notes: int
    base: int


@dataclass(eq=False, slots=True)
class Sign:
    """One symbol on the page: all or a tied part of a chord, or a rest. `value` is its written length."""

    start: int
    stop: int
    value: int
    chord: Chord | None = None
    tuplet: Tuplet | None = None
    grace: bool = False
    hidden: bool = False
    whole_bar: bool = False
    event_id: str = ""

    @property
    def tones(self) -> list[Tone]:
        return self.chord.tones if self.chord else []

    @property
    def opens(self) -> bool:
        return self.chord is not None and self.start == self.chord.start


@dataclass(eq=False, slots=True)
class Voice:
    """Chords that do not overlap. `track` indexes the tracks of the score; `signs` has a list for each bar."""

    track: int
    chords: list[Chord]
    signs: list[list[Sign]] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Staff:
    """`hand` is `upper` or `lower` where one track is divided between two staves."""

    name: str
    voices: list[Voice]
    program: int = 0
    drums: bool = False
    hand: str = ""
    braced_with_next: bool = False

    def chords(self) -> list[Chord]:
        """Those that have tones, grace notes included, by their place."""
        found = (each for voice in self.voices for chord in voice.chords for each in (*chord.graces, chord))
        return sorted((chord for chord in found if chord.tones), key=lambda chord: chord.start)

    def tones(self) -> list[Tone]:
        return [tone for chord in self.chords() for tone in chord.tones]
