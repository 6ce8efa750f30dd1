"""A `performance` element of `score:temporal-information`, read and written."""

from collections.abc import Mapping, Sequence

from ...model.definition import Definition
from ...model.limits import MAX_PORT, require_playable_length
from ...model.score import Entry, Layer, Track
from ...model.text import one_line
from ..xml import Element, local_name
from .definitions import DefinitionReader, definition_markup
from .landmarks import landmarks_markup, read_bars, read_marks, read_movements, read_texts
from .markup import block, tag
from .names import children, fault, integer


class PerformanceReader:
    """Reads the layer numbered `index`, from 0. `inline` holds each symbol's `score:midi` elements by its id."""

    def __init__(self, inline: Mapping[str, Sequence[Element]], index: int) -> None:
        self._inline = inline
        self._index = index
        self._definitions = DefinitionReader()
        self._own_entries: dict[str | None, Entry] = {}

    def layer(self, performance: Element, name: str) -> Layer:
        layer = Layer(
            name,
            tuple(self._track(track, number) for number, track in enumerate(children(performance, "track"), 1)),
            read_bars(performance),
            read_marks(performance),
            read_movements(performance),
            read_texts(performance),
            performance.get("followed") == "true",
        )
        if not layer.duration_ms:
            raise fault(performance, f'the performance "{name}" is empty', "Give it a <track> of <midi-msgs>.")
        require_playable_length(layer.duration_ms, performance.sourceline)
        return layer

    def entry(self, element: Element) -> Entry:
        event_id = element.get("event-id")
        if len(element) and any(local_name(part) == "moments" for part in element):
            return Entry(event_id, self._definitions.read(element))
        if entry := self._own_entries.get(event_id):
            return entry
        if event_id is None:
            raise fault(element, "<midi-msgs> has neither an event-id nor moments", "Give it one or both.")
        own = self._inline.get(event_id, ())
        if self._index >= len(own):
            raise fault(
                element,
                f'no symbol with the id "{event_id}" has a score:midi for layer {self._index + 1}',
                "Correct the event-id, or give this <midi-msgs> moments of its own.",
            )
        entry = self._own_entries[event_id] = Entry(event_id, self._definitions.read(own[self._index]))
        return entry

    def _track(self, element: Element, number: int) -> Track:
        return Track(
            name=one_line(element.get("name", "")) or f"Track {number}",
            entries=tuple([self.entry(entry) for entry in children(element, "midi-msgs")]),
            port=integer(element, "port", 0, MAX_PORT, default=0),
            staff=integer(element, "staff", default=0) or None,
            muted=element.get("muted") == "true",
            solo=element.get("solo") == "true",
        )


def performance_markup(layer: Layer, inline: Mapping[str, Definition]) -> str:
    """A layer's `performance`. An entry is left empty where its symbol's own definition, in `inline`, is the same."""
    tracks = [
        block(
            "track",
            {"name": track.name, "port": track.port, "staff": track.staff, "muted": track.muted, "solo": track.solo},
            [_entry_markup(entry, inline) for entry in track.entries],
        )
        for track in layer.tracks
    ]
    return block("performance", {"name": layer.name, "followed": layer.followed}, tracks + landmarks_markup(layer))


def _entry_markup(entry: Entry, inline: Mapping[str, Definition]) -> str:
    own = inline.get(entry.event_id or "")
    same = own is entry.definition or own == entry.definition
    return tag("midi-msgs", {"event-id": entry.event_id}, "" if same else definition_markup(entry.definition))
