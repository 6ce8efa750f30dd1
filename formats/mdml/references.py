"""Which part each `partref` means, and how large the music is with all of them written out."""

from typing import NamedTuple

from ...model.limits import MAX_MIDI_EVENTS, MAX_NESTING, require_at_most
from ...model.tally import Tally
from ..smf.fields import fault, place_of
from ..xml import Element, local_name


class _Size(NamedTuple):
    events: int
    depth: int


class References:
    """Making it refuses a cycle, or music that unfolds past the limits, before anything is unfolded."""

    def __init__(self, root: Element, tally: Tally) -> None:
        self._parts: dict[str, Element] = {}
        for part in root.iter("{*}part"):
            if (name := part.get("id")) and self._parts.setdefault(name, part) is not part:
                tally.add(f'the id "{name:.40}" is used again; it stays with its first part', place_of(part))
        for reference in root.iter("{*}partref"):
            if self.part_for(reference) is None:
                name = reference.get("ref", "")
                tally.add(f'no part has the id "{name:.40}", so this partref plays nothing', place_of(reference))
        self._sizes: dict[Element, _Size] = {}
        self._open: set[Element] = set()
        self.event_count = self._size(root).events

    def part_for(self, reference: Element) -> Element | None:
        return self._parts.get(reference.get("ref", ""))

    def _size(self, holder: Element) -> _Size:
        if holder not in self._sizes:
            self._open.add(holder)
            _require_depth(len(self._open), holder)
            events = depth = 0
            for child in holder:
                inner = self.part_for(child) if local_name(child) == "partref" else child
                if inner in self._open:
                    problem = f'the part "{child.get("ref") or child.get("id", ""):.40}" is played within itself'
                    raise fault(child, problem, "Remove one partref of the cycle.")
                size = self._size(inner) if inner is not None and len(inner) else _Size(0, 0)
                # A note is two events, and a sysex costs by its length.
                events += size.events + 1 + (local_name(child) == "note") + len(child.text or "") // 128
                depth = max(depth, size.depth)
            require_at_most(events, MAX_MIDI_EVENTS, "events when the partrefs are written out", holder.sourceline)
            _require_depth(depth + 1, holder)
            self._open.remove(holder)
            self._sizes[holder] = _Size(events, depth + 1)
        return self._sizes[holder]


def _require_depth(depth: int, holder: Element) -> None:
    require_at_most(depth, MAX_NESTING, "parts within one another", holder.sourceline)
