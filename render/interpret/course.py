"""The piece in playing order, which all layers share. A position counts quarter notes from the very start."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import TypeVar

from ...model.limits import MAX_BARS, MAX_EVENTS, require_at_most
from .omissions import Omissions
from .unfolding import unfold
from .written import Direction, Event, Note, Ornament, Piece, Signs, Voice, WrittenBar, WrittenMovement

Kind = TypeVar("Kind", bound=Direction)


@dataclass(eq=False, slots=True)
class Visit:
    """One pass through a bar. `run_end` is where the music next jumps or stops.

    After a jump back, `returns_to` is the position of the first pass, whose tempo, dynamics and pedal hold again.
    """

    bar: WrittenBar
    start: float
    pass_number: int
    opens: WrittenMovement | None = None
    jumped: bool = False
    returns_to: float | None = None
    run_end: float = 0

    @property
    def end(self) -> float:
        return self.start + self.bar.quarters


@dataclass(eq=False, slots=True)
class Played:
    """One pass through an event. `tones` are the notes that it strikes: neither silent, nor held by a tie."""

    event: Event
    visit: Visit
    start: float
    end: float
    tones: list["Tone"] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Tone:
    """A struck note and those tied to it. `last` is the event in which it ends.

    `later_ornament` is one that stands over a tied note, and begins only there.
    """

    note: Note
    last: Played
    end: float
    later_ornament: tuple[Played, Ornament] | None = None


class Course:
    def __init__(self, piece: Piece, omissions: Omissions) -> None:
        self.parts = piece.parts
        self.part_of = {staff: part for part in piece.parts for staff in part.staves}
        self.visits: list[Visit] = []
        for movement in piece.movements:
            self._visit(movement, _playing_order(movement, omissions))
        _require_within_limits(Counter(visit.bar for visit in self.visits))
        self.played = [
            Played(event, visit, visit.start + event.onset, visit.start + event.end)
            for visit in self.visits
            for event in visit.bar.events
        ]
        voices: defaultdict[Voice, list[Played]] = defaultdict(list)
        for played in self.played:
            voices[played.event.voice].append(played)
        self.voices = {voice: voices[voice] for voice in sorted(voices)}

    @property
    def end(self) -> float:
        return self.visits[-1].end

    def directions(self, kind: type[Kind]) -> list[tuple[float, Visit, Kind]]:
        """The directions of one kind in playing order, with their positions."""
        return [
            (visit.start + direction.onset, visit, direction)
            for visit in self.visits
            for direction in visit.bar.directions
            if isinstance(direction, kind)
        ]

    def with_restarts(self, found: list[tuple[float, Visit, Kind]]) -> list[tuple[float, Visit, Kind | None]]:
        """Some directions, with None wherever a movement opens or the music returns to an earlier bar."""
        restarts = [(visit.start, visit, None) for visit in self.visits if visit.opens or visit.returns_to is not None]
        return sorted([*restarts, *found], key=lambda item: item[1].start)

    def _visit(self, movement: WrittenMovement, bars: list[WrittenBar]) -> None:
        require_at_most(len(self.visits) + len(bars), MAX_BARS, "bars when the repeats are written out")
        passes: Counter[WrittenBar] = Counter()
        first_start: dict[WrittenBar, float] = {}
        visits: list[Visit] = []
        position = self.visits[-1].end if self.visits else 0.0
        for bar in bars:
            passes[bar] += 1
            visit = Visit(bar, position, passes[bar], None if visits else movement)
            visit.jumped = bool(visits) and bar.index != visits[-1].bar.index + 1
            if visits and bar.index <= visits[-1].bar.index:
                visit.returns_to = first_start.get(bar)
            first_start.setdefault(bar, position)
            visits.append(visit)
            position = visit.end
        for visit in reversed(visits):
            visit.run_end = position
            position = visit.start if visit.jumped else position
        self.visits += visits


def _require_within_limits(passes: Counter[WrittenBar]) -> None:
    totals: Counter[str] = Counter()
    for bar, times in passes.items():
        totals["notes and rests"] += times * sum([len(event.notes) or 1 for event in bar.events])
        totals["directions"] += times * len(bar.directions)
        totals["beats"] += times * round(bar.quarters / bar.pulse[0])
    for what, total in totals.items():
        require_at_most(total, MAX_EVENTS, f"{what} when the repeats are written out")


def _playing_order(movement: WrittenMovement, omissions: Omissions) -> list[WrittenBar]:
    route = movement.route
    signs = [Signs() if leg.expanded else leg.bar.signs for leg in route]
    order = unfold(signs, lambda problem, index: omissions.add(problem, route[index].bar.place))
    bars = [route[index].bar for index in order]
    reached = set(bars)
    for bar in movement.bars:
        if bar not in reached:
            omissions.add("never played, since the repeats, jumps or expansion pass it by", bar.place)
    return bars
