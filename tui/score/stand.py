"""Which systems are in view, so that the next one is always there before it is needed."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from operator import itemgetter

from ...model.score import Layer
from ...perform.engine.status import Status

# Hands that are not quite together, and grace notes, cross the end of a system back and forth.
_SHORTEST_VISIT_MS = 150


class Itinerary:
    """The systems in the order in which a layer passes through them."""

    def __init__(self, layer: Layer, system_of: Mapping[str, int]) -> None:
        self._system_of = system_of
        onsets = sorted(
            {
                (onset_ms, system_of[entry.event_id])
                for track in layer.tracks
                for onset_ms, entry in track.timed_entries()
                if entry.event_id and entry.event_id in system_of
            }
        )
        visits = [next(run) for _, run in groupby(onsets, itemgetter(1))]
        lasting = [now for now, then in pairwise(visits) if then[0] - now[0] >= _SHORTEST_VISIT_MS]
        self._visits = lasting + visits[-1:] or [(0, 0)]

    def ahead(self, status: Status, count: int) -> list[int]:
        """The present system, then those that will be needed, `count` in all unless the piece ends first."""
        found: dict[int, None] = {}
        for system in self._coming(status):
            found[system] = None
            if len(found) == count:
                break
        return list(found)

    def _coming(self, status: Status) -> Iterator[int]:
        now = self._visit_at(status.score_ms)
        # Waiting for a hit, the playhead is already at the next onset, while the cursor is still on the last.
        current = {self._system_of.get(event_id) for event_id in status.current_ids}
        if now and self._visits[now][1] not in current and self._visits[now - 1][1] in current:
            now -= 1
        yield self._visits[now][1]
        yield from (self._system_of[event_id] for event_id in status.next_ids if event_id in self._system_of)
        span = status.loop or (None if status.leaving_vamp else status.vamp)
        if span and span[0] <= status.score_ms <= span[1]:
            yield from self._systems(now, self._visit_at(span[1] - 1) + 1)
            yield from self._systems(self._visit_at(span[0]), now)
        yield from self._systems(now, len(self._visits))

    def _systems(self, first: int, end: int) -> Iterator[int]:
        return (self._visits[visit][1] for visit in range(first, end))

    def _visit_at(self, score_ms: float) -> int:
        return max(bisect_right(self._visits, score_ms, key=itemgetter(0)) - 1, 0)


def arranged(shown: Sequence[int], ahead: Sequence[int], places: int, systems: int) -> list[int]:
    """The system for each place on the stand, given those that are there now.

    The one being played never moves under the player's eyes. When the one after it is not in view, the other places
    turn over, as when a page is turned by halves.
    """
    places = min(places, systems)
    if len(shown) != places or ahead[0] not in shown:
        first = min(ahead[0], systems - places)
        shown = range(first, first + places)
    if all(system in shown for system in ahead[:2]) or places == 1:
        return list(shown)
    here = shown.index(ahead[0])
    in_reading_order = [*shown[here:], *shown[:here]]
    turned = [*ahead, *(system for system in in_reading_order[::-1] if system not in ahead)][:places]
    turned[len(ahead) :] = turned[len(ahead) :][::-1]
    return turned[places - here :] + turned[: places - here]
