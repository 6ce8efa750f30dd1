"""A score apart from its graphics: layers of tracks whose entries point at symbols by id."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from .bars import Bar, Mark, Movement, Text
from .definition import Definition
from .input_voice import InputVoice


class Entry(NamedTuple):
    """One pass through a symbol. Without an id it is a gap in the voice, or its last noteOffs."""

    event_id: str | None
    definition: Definition


@dataclass(frozen=True, slots=True)
class Track:
    """One voice in playing order, with repeats and jumps unfolded.

    `port` picks among several outputs. `staff` counts from 1. `muted` and `solo` are the performer's starting mix.
    """

    name: str
    entries: tuple[Entry, ...]
    port: int = 0
    staff: int | None = None
    muted: bool = False
    solo: bool = False

    @property
    def duration_ms(self) -> int:
        return sum([entry.definition.duration_ms for entry in self.entries])

    def timed_entries(self) -> Iterator[tuple[int, Entry]]:
        """Each entry with its onset."""
        onset_ms = 0
        for entry in self.entries:
            yield onset_ms, entry
            onset_ms += entry.definition.duration_ms


@dataclass(frozen=True, slots=True)
class Layer:
    """One performance of the whole score.

    In a `followed` one, what lies between the player's onsets was timed before the next of them was known.
    """

    name: str
    tracks: tuple[Track, ...]
    bars: tuple[Bar, ...] = ()
    marks: tuple[Mark, ...] = ()
    movements: tuple[Movement, ...] = ()
    texts: tuple[Text, ...] = ()
    followed: bool = False

    @property
    def duration_ms(self) -> int:
        return max((track.duration_ms for track in self.tracks), default=0)


class Notehead(NamedTuple):
    """A single note of a chord: the source's id for it, and the key that it sounds."""

    note_id: str
    key: int


class Symbol(NamedTuple):
    """What the layers do not say about a symbol. A lyric ends in `-` when its word goes on."""

    noteheads: tuple[Notehead, ...] = ()
    lyric: str = ""


@dataclass(frozen=True, slots=True)
class Score:
    """The layers of a piece.

    `symbols` lists, by id, the chords, the symbols with lyrics, and any symbol that no layer plays.
    """

    title: str
    composer: str
    layers: tuple[Layer, ...]
    symbols: Mapping[str, Symbol] = field(default_factory=dict)
    input_voices: tuple[InputVoice, ...] = ()
