"""A layer made ready to perform: flat arrays that cross to another process as a few block copies.

A *row* is one message or envelope of the score. Rows are stored track by track, each track in sending order, and
`order` lists them all by time. Entries are numbered straight through the tracks. An entry that has noteOns *strikes*
at its first one, and a *step* is the entries that strike together: what one hit sounds.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final, NamedTuple

from ...model.controllers import Parameter
from ...model.envelope import Envelope, Vertex
from ...model.input_voice import Controls, Run
from .grid import Grid

if TYPE_CHECKING:
    Integers = array[int]
else:
    Integers = array

NEVER: Final = 2**31 - 1
"""The strike time of an entry without noteOns."""
NO_ROW: Final = -1
ID_SEPARATOR: Final = "\0"


class CompiledTrack(NamedTuple):
    """`steps` are those in which it strikes. A `cued` track is one that input voices start."""

    name: str
    port: int
    staff: int | None
    muted: bool
    solo: bool
    channels: tuple[int, ...]
    entries: range
    steps: Integers
    cued: bool


class History(NamedTuple):
    """The rows, in order, by which a track sets one thing on one channel. `parameter` is for data entry."""

    track: int
    parameter: Parameter | None
    rows: Integers


class CuedRun(NamedTuple):
    run: Run
    entries: range


class CuedKey(NamedTuple):
    """A notated key of an input voice: the runs that its press and release start, and the tracks that they stop."""

    key: int
    end_ms: int
    press_starts: tuple[CuedRun, ...]
    press_stops: tuple[int, ...]
    release_starts: tuple[CuedRun, ...]
    release_stops: tuple[int, ...]


class CuedChord(NamedTuple):
    """The keys of all input voices at one time, and the controls, by track, that are in force from then."""

    onset_ms: int
    event_ids: tuple[str, ...]
    keys: tuple[CuedKey, ...]
    controls: Mapping[int, Controls]


@dataclass(frozen=True, slots=True, eq=False)
class Rows:
    """`kinds` are the ranks of `model.timeline`. `codes` index `messages`, or `envelopes` for an envelope.

    `partners` joins each noteOn and its noteOff, and is NO_ROW for one that has none.
    """

    times: Integers
    kinds: bytes
    codes: Integers
    entries: Integers
    partners: Integers
    order: Integers
    messages: tuple[bytes, ...]
    envelopes: Integers

    def index_at(self, score_ms: float) -> int:
        """The place in `order` of the first row at or after a time."""
        return bisect_left(self.order, score_ms, key=self.times.__getitem__)

    def message(self, row: int) -> bytes:
        return self.messages[self.codes[row]]

    def envelope(self, row: int) -> Envelope:
        start = self.codes[row] + 3
        status, number, count = self.envelopes[start - 3 : start]
        numbers = self.envelopes[start : start + 2 * count]
        return Envelope(status, None if number < 0 else number, tuple(map(Vertex, numbers[::2], numbers[1::2])))


@dataclass(frozen=True, slots=True, eq=False)
class Entries:
    """An entry's rows are `rows[entry] : rows[entry + 1]`. `loudest` is the top velocity at its strike."""

    tracks: Integers
    onsets: Integers
    ends: Integers
    rows: Integers
    strikes: Integers
    loudest: bytes
    ids: str
    id_starts: Integers

    def event_id(self, entry: int) -> str | None:
        return self.ids[self.id_starts[entry] : self.id_starts[entry + 1] - 1] or None

    def named(self, event_id: str, among: range) -> Iterator[int]:
        """Each pass through a symbol."""
        wanted = f"{ID_SEPARATOR}{event_id}{ID_SEPARATOR}"
        found, end = self.id_starts[among.start] - 2, self.id_starts[among.stop]
        while (found := self.ids.find(wanted, found + 1, end)) >= 0:
            yield bisect_left(self.id_starts, found + 1)

    def at(self, score_ms: float, among: range) -> int | None:
        """The entry of one track that covers a time."""
        entry = bisect_right(self.onsets, score_ms, among.start, among.stop) - 1
        return entry if entry >= among.start and score_ms < self.ends[entry] else None


@dataclass(frozen=True, slots=True, eq=False)
class Steps:
    """A step's strikes lie from `times[step]` to `ends[step]`, which differ only where a performance spreads them.

    A followed layer also has each step's `written` time, or NEVER for a pass that is not written.
    """

    times: Integers
    ends: Integers
    starts: Integers
    members: Integers
    written: Integers

    def entries(self, step: int) -> Integers:
        return self.members[self.starts[step] : self.starts[step + 1]]

    def at(self, score_ms: float) -> int:
        """The last step that begins at or before a time, or -1."""
        return bisect_right(self.times, score_ms) - 1

    def snap(self, score_ms: int) -> int:
        """The time itself, or the start of the spread chord that it would split."""
        step = self.at(score_ms)
        return self.times[step] if step >= 0 and score_ms <= self.ends[step] else score_ms


@dataclass(frozen=True, slots=True, eq=False)
class CompiledLayer:
    """`last_off_ms` is when the last note ends. An `interpreted` layer has another that shows the written rhythm.

    `system_rows` are the system messages, in order. `half_selecting` lists the tracks and channels that select a
    registered parameter without ever sending the fine half of its number.
    """

    name: str
    duration_ms: int
    last_off_ms: int
    interpreted: bool
    tracks: tuple[CompiledTrack, ...]
    rows: Rows
    entries: Entries
    steps: Steps
    grid: Grid
    histories: tuple[History, ...]
    system_rows: Integers
    half_selecting: tuple[tuple[int, int], ...]
    cued_chords: tuple[CuedChord, ...]

    @property
    def has_input_voices(self) -> bool:
        return bool(self.cued_chords)

    @property
    def top_voice(self) -> tuple[int, ...]:
        """The first track that has notes, if any has: the lead, unless the player names another."""
        return next(((number,) for number, track in enumerate(self.tracks) if track.steps), ())

    def track_of(self, row: int) -> int:
        return self.entries.tracks[self.rows.entries[row]]

    def onset_from(self, score_ms: float, tracks: Iterable[int]) -> int | None:
        """The time of the first step, at or after a time, in which one of the tracks strikes."""
        first = bisect_left(self.steps.times, score_ms)
        best = NEVER
        for track in tracks:
            steps = self.tracks[track].steps
            index = bisect_left(steps, first)
            if index < len(steps) and steps[index] < best:
                best = steps[index]
                if best == first:
                    break
        return None if best == NEVER else self.steps.times[best]

    def onset_before(self, score_ms: float, tracks: Iterable[int]) -> int | None:
        end = bisect_left(self.steps.times, score_ms)
        candidates = (self.tracks[track].steps for track in tracks)
        earlier = [steps[index - 1] for steps in candidates if (index := bisect_left(steps, end))]
        return self.steps.times[max(earlier)] if earlier else None
