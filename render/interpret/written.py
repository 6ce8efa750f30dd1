"""The piece as it stands on the page. Onsets and lengths are in quarter notes, and onsets count from the bar line."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from ...model.bars import Metre

SAME_PLACE = 1e-6
"""Two positions closer than this many quarter notes are one."""


class Voice(NamedTuple):
    """Staves count from 0, from the top. `strand` parts events that overlap although one MEI layer holds them."""

    staff: int
    layer: int
    strand: int = 0


@dataclass(eq=False, slots=True)
class Part:
    """One instrument, on one or more staves. `channel` is the one that the source asks for."""

    name: str
    program: int
    staves: list[int] = field(default_factory=list)
    channel: int | None = None
    volume: int | None = None
    pan: int | None = None


class Ornament(NamedTuple):
    """`above` and `below` are the semitones from the main note to its auxiliaries, both positive."""

    kind: Literal["trill", "mordent", "turn"]
    above: int
    below: int
    upper: bool = True
    long: bool = False
    delayed: bool = False


@dataclass(eq=False, slots=True)
class Note:
    """`program` is None for a drum. `roll` is the note's place in an arpeggio, and how many notes that has.

    If it has `passes`, it sounds only on those.
    """

    note_id: str
    quarters: float
    key: int = 0
    cents: float = 0
    program: int | None = 0
    velocity: int | None = None
    silent: bool = False
    passes: frozenset[int] = frozenset()
    tie_start: bool = False
    tie_stop: bool = False
    ornament: Ornament | None = None
    roll: tuple[int, int] | None = None


class Grace(NamedTuple):
    """`share` is how much of its neighbour a grace note takes, where the source says."""

    quarters: float
    on_beat: bool
    share: float | None = None


class Tremolo(NamedTuple):
    """`strokes` is None if it is unmeasured. A tremolo between two events belongs to the first."""

    strokes: int | None
    partner: "Event | None" = None


@dataclass(eq=False, slots=True)
class Event:
    """A note, chord, rest or repeat sign. What a repeat sign stands for has no `symbol_id`.

    A grace note's onset and end are both the onset of what follows it. `slurred` joins an event to the next one.
    """

    symbol_id: str | None
    voice: Voice
    onset: float
    end: float
    notes: list[Note] = field(default_factory=list)
    is_rest: bool = False
    grace: Grace | None = None
    tremolo: Tremolo | None = None
    articulations: frozenset[str] = frozenset()
    lyric: str = ""
    slurred: bool = False
    ends_slur: bool = False
    breath: bool = False


@dataclass(slots=True)
class Direction:
    """`quarters` is its extent, where it has one. With no `staves` it is meant for all."""

    onset: float = field(default=0, kw_only=True)
    quarters: float | None = field(default=None, kw_only=True)
    staves: frozenset[int] = field(default=frozenset(), kw_only=True)


@dataclass(slots=True)
class Tempo(Direction):
    """`bpm` counts quarter notes, and with an extent it is reached gradually. `ratio` is a metric modulation.

    The rest comes from words: the `pace` of Allegro in beats a minute, the `nudge` of più mosso as a factor, and the
    `drift` of ritardando (-1) or accelerando (1).
    """

    bpm: float | None = None
    ratio: float | None = None
    pace: float | None = None
    nudge: float | None = None
    drift: int = 0
    resume: Literal["last", "first"] | None = None


@dataclass(slots=True)
class Dynamic(Direction):
    """`level` is the velocity from here on. `attack` is that of this onset alone, and a sforzando is relative."""

    level: int | None = None
    attack: int | None = None
    sforzando: bool = False


@dataclass(slots=True)
class Hairpin(Direction):
    """`slope` is 1 or -1. `target` is the velocity to reach, where the source gives one."""

    slope: int
    target: int | None = None


@dataclass(slots=True)
class Pedal(Direction):
    """To press a pedal that is already down is to change it."""

    controller: int
    depth: int


@dataclass(slots=True)
class Swing(Direction):
    """The first of two notes that together last `pair` quarters takes `share` of that time."""

    share: float
    pair: float = 1


@dataclass(slots=True)
class Fermata(Direction):
    """Holds whatever lasts from its onset through its extent. A caesura holds a silence instead."""

    caesura: bool = False


@dataclass(slots=True)
class Rehearsal(Direction):
    name: str


@dataclass(eq=False, slots=True)
class Ending:
    """One bracket, shared by the bars under it. Without `passes` it has no number that can be read."""

    passes: frozenset[int]
    closed: bool = True


class Jump(NamedTuple):
    """D.C. or D.S. `segno` is the label of the sign, empty if it has none, and None for the start."""

    segno: str | None = None
    with_repeats: bool = False
    to_coda: bool = False


@dataclass(slots=True)
class Signs:
    """What steers the order of bars. A segno or coda stands before its bar, and the other signs act after it."""

    repeat_start: bool = False
    repeat_end: bool = False
    times: int = 0
    after_jump: bool = False
    ending: Ending | None = None
    segno: str | None = None
    coda: str | None = None
    to_coda: str | None = None
    jump: Jump | None = None
    fine: bool = False
    trio: bool = False
    final: bool = False


@dataclass(eq=False, slots=True)
class WrittenBar:
    """`start` counts quarters on the page from the start of the movement. `missing` is what an upbeat bar lacks.

    `pulse` gives the lengths of the beats of a full bar. `place` is what a warning calls the bar.
    """

    number: str
    place: str
    index: int
    start: float
    quarters: float
    metre: Metre | None
    pulse: tuple[Fraction, ...]
    key_fifths: int | None
    minor: bool = False
    missing: float = 0
    closes_section: bool = False
    signs: Signs = field(default_factory=Signs)
    events: list[Event] = field(default_factory=list)
    directions: list[Direction] = field(default_factory=list)


class Leg(NamedTuple):
    """A bar on the way through a movement. If an expansion put it there, its own signs are not followed."""

    bar: WrittenBar
    expanded: bool = False


@dataclass(slots=True)
class WrittenMovement:
    title: str
    bars: list[WrittenBar]
    route: list[Leg]


@dataclass(slots=True)
class Piece:
    parts: list[Part]
    movements: list[WrittenMovement]
