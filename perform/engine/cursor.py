"""A cursor runs through rows of the score at a rate of its own, and a batch puts what is due into sending order."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf
from operator import attrgetter

from ...model import midi
from ...model.controllers import BANKS, DATA_ENTRIES, PEDALS, SELECTORS, slot_of
from ...model.envelope import SAMPLE_STEP_MS
from ...model.timeline import ENVELOPES, NOTE_OFFS, NOTE_ONS, SWITCHES
from .compiled import NO_ROW, Rows
from .glide import Glide

SLACK_MS = 1e-6
"""Times closer than this are one instant that rounding has split."""

WORTH_SOUNDING_MS = 200
"""What must be left of a note that an early hit has overtaken, for it to be struck late rather than left out."""

Touch = Callable[[int, int, int], float]
"""Takes a noteOn's track, row and written velocity, and gives the velocity to play."""

Admits = Callable[[int], bool]
"""Whether a cursor is to play a row, or leave it to something else."""

_ORDERED_SLOTS = frozenset({*BANKS, *DATA_ENTRIES, *SELECTORS})


@dataclass(frozen=True, slots=True)
class Scaling:
    """The touch by which a note written at `reference` takes the hit's `velocity`, in `tracks` or else in all.

    A `bias` is added to the velocity, for a loudness that earlier hits have a share in.
    """

    velocity: int
    reference: int
    tracks: Sequence[int] | None = None
    bias: float = 0

    def reaches(self, track: int) -> bool:
        return self.tracks is None or track in self.tracks

    def __call__(self, track: int, row: int, written: int) -> float:
        return written * (self.velocity + self.bias) / self.reference if self.reaches(track) else written


class Batch:
    """The rows of one instant, by kind. An envelope's value comes with its row and score time."""

    __slots__ = ("note_offs", "note_ons", "switches", "values")

    def __init__(self) -> None:
        self.note_offs: list[int] = []
        self.switches: list[tuple[int, bytes]] = []
        self.values: list[tuple[int, float, bytes]] = []
        self.note_ons: list[tuple[int, Cursor]] = []


class Cursor:
    """It is at `score_ms` at `time_ms` and moves on at `rate`, up to but not into `limit_ms`.

    Every deadline is reckoned from that one anchor, so lateness never adds up. The playhead is a cursor over all
    rows; a *strand* is one over part of one `track`, which ends at its limit and then releases those of its notes
    that are written to end by `release_ms`.
    """

    __slots__ = (
        "_rows", "glides", "index", "limit_ms", "rate", "release_ms", "score_ms", "sequence", "time_ms", "touch",
        "track",
    )  # fmt: skip

    def __init__(self, rows: Rows, sequence: Sequence[int], time_ms: float, score_ms: float, rate: float) -> None:
        self._rows = rows
        self.sequence = sequence
        self.index = 0
        self.time_ms = time_ms
        self.score_ms = score_ms
        self.rate = rate
        self.limit_ms = inf
        self.release_ms = -inf
        self.glides: list[Glide] = []
        self.touch: Touch | None = None
        self.track: int | None = None

    def position(self, now_ms: float) -> float:
        return min(self.score_ms + max(now_ms - self.time_ms, 0) * self.rate, self.limit_ms)

    def time_of(self, score_ms: float) -> float:
        return self.time_ms + max(score_ms - self.score_ms, 0) / self.rate

    def due_at(self, score_ms: float) -> float:
        """When something at a score time is due; never, if it lies at or beyond the limit."""
        return self.time_of(score_ms) if score_ms < self.limit_ms else inf

    def set_rate(self, rate: float, now_ms: float) -> None:
        self.score_ms, self.time_ms, self.rate = self.position(now_ms), max(now_ms, self.time_ms), rate

    @property
    def next_row_ms(self) -> float:
        return self._rows.times[self.sequence[self.index]] if self.index < len(self.sequence) else inf

    @property
    def next_value_ms(self) -> float:
        return min([glide.next_ms for glide in self.glides]) if self.glides else inf

    def collect(self, score_ms: float, batch: Batch, admits: Admits | None = None) -> None:
        """Add to the batch all that lies up to and at a score time."""
        rows, sequence, index = self._rows, self.sequence, self.index
        times, kinds, end = rows.times, rows.kinds, len(sequence)
        score_ms = min(score_ms + SLACK_MS * self.rate, self.limit_ms - SLACK_MS)
        while index < end and times[row := sequence[index]] <= score_ms:
            index += 1
            if admits is None or admits(row):
                kind = kinds[row]
                if kind == NOTE_ONS:
                    batch.note_ons.append((row, self))
                elif kind == NOTE_OFFS:
                    batch.note_offs.append(row)
                elif kind == SWITCHES:
                    batch.switches.append((row, rows.messages[rows.codes[row]]))
                else:
                    self.glides.append(Glide(row, rows.envelope(row), times[row]))
        self.index = index
        if self.glides:
            self._sample(score_ms, batch)

    def _sample(self, score_ms: float, batch: Batch) -> None:
        self.glides.sort(key=attrgetter("row"))
        for glide in self.glides:
            if (due_ms := glide.next_ms) <= score_ms and (message := glide.sample(SAMPLE_STEP_MS * self.rate)):
                batch.values.append((glide.row, due_ms, message))
        self.glides = [glide for glide in self.glides if glide.next_ms < inf]

    def hurry(self, score_ms: float, batch: Batch, admits: Admits | None = None, *, going_on: bool = False) -> None:
        """Pass over all that lies before a score time, and send of each controller only where it ends up.

        Notes are left out, except that music `going_on` from there gets those with most of their length still to come.
        """
        rows, sequence = self._rows, self.sequence
        settings: list[tuple[float, int, bytes]] = []
        while self.index < len(sequence) and rows.times[row := sequence[self.index]] < score_ms:
            self.index += 1
            kind = rows.kinds[row]
            if admits is not None and not admits(row):
                continue
            if kind == NOTE_ONS:
                off_row = rows.partners[row]
                left_ms = inf if off_row == NO_ROW else rows.times[off_row] - score_ms
                if going_on and left_ms >= max(score_ms - rows.times[row], WORTH_SOUNDING_MS):
                    batch.note_ons.append((row, self))
            elif kind == NOTE_OFFS:
                batch.note_offs.append(row)
            elif kind == ENVELOPES:
                self.glides.append(Glide(row, rows.envelope(row), rows.times[row]))
            else:
                settings.append((rows.times[row], row, rows.message(row)))
        if self.glides:
            for glide in self.glides:
                if glide.next_ms < score_ms and (message := glide.seek(score_ms, SAMPLE_STEP_MS * self.rate)):
                    settings.append((rows.times[glide.row], glide.row, message))
            self.glides = [glide for glide in self.glides if glide.next_ms < inf]
        if settings:
            batch.switches += _collapsed(sorted(settings))

    def join_glides(self, rows: Iterable[int], score_ms: float) -> None:
        """Take up, part of the way through, the envelopes at these rows."""
        self.glides = [Glide(row, self._rows.envelope(row), self._rows.times[row]) for row in rows]
        for glide in self.glides:
            glide.seek(score_ms, SAMPLE_STEP_MS * self.rate)


def _collapsed(settings: list[tuple[float, int, bytes]]) -> list[tuple[int, bytes]]:
    """The last message for each controller. A pedal also keeps its last lift, or the harmony would blur."""
    last: dict[object, tuple[int, bytes]] = {}
    for _, row, message in settings:
        slot = slot_of(message)
        key: object = row
        if message[0] & 0xF0 == midi.KEY_PRESSURE:
            continue
        if slot is not None and slot not in _ORDERED_SLOTS:
            key = message[0], slot, slot in PEDALS and message[2] >= 64
        last.pop(key, None)
        last[key] = row, message
    return list(last.values())
