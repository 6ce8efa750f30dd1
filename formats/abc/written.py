"""A tune as it is written. Lengths are in quarter notes, before any tuplet acts on them."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple


class Sign(NamedTuple):
    """An MEI clef, keySig or meterSig. `accidentals` are those of an unusual key, by letter."""

    tag: str
    attributes: dict[str, str]
    accidentals: tuple[tuple[str, str], ...] = ()


@dataclass(slots=True)
class Mark:
    """An MEI control event, or an articulation. A slur or hairpin reaches to `last`."""

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    text: str = ""
    last: "Event | None" = None


@dataclass(slots=True)
class Pitch:
    letter: str
    octave: int
    accidental: str = ""
    tied_on: bool = False
    tied_back: bool = False


@dataclass(eq=False, slots=True)
class Tuplet:
    count: int
    base: int


@dataclass(eq=False, slots=True)
class Event:
    """Events with the same `beam` are written without a space between them. `verses` holds attributes and text."""

    kind: Literal["note", "rest", "space", "mRest"]
    quarters: Fraction
    pitches: list[Pitch] = field(default_factory=list)
    beam: int = 0
    tuplet: Tuplet | None = None
    slashed: bool = False
    graces: list["Event"] = field(default_factory=list)
    signs: list[Sign] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    verses: dict[int, tuple[dict[str, str], str]] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Bar:
    """`right` is MEI's name for the bar line, and `ending` the passes of an ending that begins here."""

    layers: list[list[Event]] = field(default_factory=lambda: [[]])
    repeat_start: bool = False
    right: str = ""
    times: int = 0
    ending: str = ""


@dataclass(slots=True)
class Voice:
    name: str = ""
    program: int | None = None
    semitones: int = 0
    bars: list[Bar] = field(default_factory=list)


@dataclass(slots=True)
class Tune:
    """`parts` gives the label of each part by the index of its first bar, and `order` the labels as played."""

    titles: list[str] = field(default_factory=list)
    composers: list[str] = field(default_factory=list)
    voices: list[Voice] = field(default_factory=list)
    parts: dict[int, str] = field(default_factory=dict)
    order: str = ""
