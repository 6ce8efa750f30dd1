"""The way through a layer: where it starts and ends, and the cuts, vamps, loop and repeats that bend it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ..places import find_span
from .compiled import CompiledLayer
from .settings import Settings

EdgeKind = Literal["loop", "vamp", "repeat", "skip", "cut", "end"]
_PRECEDENCE = ("loop", "vamp", "repeat", "skip", "cut", "end")


@dataclass(slots=True, eq=False)
class Edge:
    """On reaching `at_ms` the music goes on from `to_ms`, `limit` times or for ever. An ending goes nowhere.

    A `planned` edge is in the settings, and is armed again by each relocation; the others are forgotten when spent.
    """

    kind: EdgeKind
    at_ms: int
    to_ms: int
    limit: int | None = None
    planned: bool = False
    taken: int = 0
    leaving: bool = False

    @property
    def span(self) -> tuple[int, int]:
        return self.to_ms, self.at_ms


class Route:
    """With `unattended` set there is nobody to end a loop or an open vamp, so none is taken."""

    def __init__(self, layer: CompiledLayer, settings: Settings) -> None:
        self.start_ms, end_ms = find_span(layer, settings.start, settings.end)
        self.last_start_ms = self.start_ms
        self.ending = Edge("end", end_ms, end_ms)
        self.unattended = False
        self.edges = [Edge("cut", *find_span(layer, *cut), planned=True) for cut in settings.cuts]
        for start, end, passes in settings.vamps:
            start_ms, end_ms = find_span(layer, start, end)
            self.edges.append(Edge("vamp", end_ms, start_ms, None if passes is None else passes - 1, planned=True))

    def edge_from(self, score_ms: float, landed_ms: float) -> Edge:
        """The next edge to act. One that leads back needs some music since `landed_ms`, or it would spin."""
        best = self.ending
        for edge in self.edges:
            ahead = edge.at_ms >= score_ms and (edge.to_ms > edge.at_ms or edge.at_ms > landed_ms)
            if ahead and self._is_armed(edge) and _order(edge) < _order(best):
                best = edge
        return best

    def _is_armed(self, edge: Edge) -> bool:
        if edge.limit is None:
            return not edge.leaving and (edge.kind == "cut" or not self.unattended)
        return not edge.leaving and edge.taken < edge.limit

    def take(self, edge: Edge) -> None:
        edge.taken += 1
        if not edge.planned and edge.taken == edge.limit:
            self.edges.remove(edge)
        for other in self.edges:
            if other is not edge and other.planned and edge.to_ms <= other.to_ms < other.at_ms <= edge.at_ms:
                other.taken, other.leaving = 0, False

    def rearm(self) -> None:
        """After a relocation the plan holds afresh, and of what was asked for on the way only the loop stays."""
        self.edges = [edge for edge in self.edges if edge.planned or edge.kind == "loop"]
        for edge in self.edges:
            edge.taken, edge.leaving = 0, False

    def find(self, kind: EdgeKind) -> Edge | None:
        return next((edge for edge in self.edges if edge.kind == kind), None)

    def vamp_at(self, score_ms: float) -> Edge | None:
        around = [edge for edge in self.edges if edge.kind == "vamp" and edge.to_ms <= score_ms <= edge.at_ms]
        return min(around, key=lambda edge: (edge.leaving, edge.at_ms), default=None)

    def replace(self, kind: EdgeKind, edge: Edge | None = None) -> None:
        """Drop the live edge of one kind, and put another in its place."""
        self.edges = [other for other in self.edges if other.planned or other.kind != kind]
        if edge and edge.at_ms != edge.to_ms:
            self.edges.append(edge)

    def retime(self, time_of: Callable[[int], int]) -> None:
        """Move every place to its time in another layer."""
        self.start_ms, self.last_start_ms = time_of(self.start_ms), time_of(self.last_start_ms)
        for edge in (*self.edges, self.ending):
            edge.at_ms, edge.to_ms = time_of(edge.at_ms), time_of(edge.to_ms)


def _order(edge: Edge) -> tuple[int, int]:
    return edge.at_ms, _PRECEDENCE.index(edge.kind)
