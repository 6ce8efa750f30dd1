"""A movement's events by id and by place, for finding what a control event points at."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ....formats import hints
from ....formats.xml import XML_ID, Element
from ..written import SAME_PLACE, Event, Note, WrittenBar
from .events import Content
from .pitches import Spelt
from .staves import Staves
from .values import integer, number, reference

_SPAN = re.compile(r"\s*(?:(\d{1,6})m\s*\+?)?\s*([\d.]*)\s*")
_FINEST_TUPLET = 48
_NEAR = 0.02


class Placed(NamedTuple):
    """An event, and where it starts on the page, in quarters from the start of the movement."""

    position: float
    event: Event
    bar: WrittenBar

    @property
    def end(self) -> float:
        return self.bar.start + self.event.end


class Measure(NamedTuple):
    """An MEI measure. It is several bars if it is a multi-bar rest."""

    element: Element
    bars: list[WrittenBar]
    content: Content


class Page:
    def __init__(self, measures: list[Measure], staves: Staves) -> None:
        self.measures = measures
        self.bars = [bar for measure in measures for bar in measure.bars]
        self.spelling: dict[Note, Spelt] = {}
        self._staves = staves
        self._index_of = {measure.bars[0]: index for index, measure in enumerate(measures)}
        self._by_id: dict[str, Placed] = {}
        self._by_staff: defaultdict[int, list[Placed]] = defaultdict(list)
        for _, (bar, *_), content in measures:
            self.spelling.update((spelt.note, spelt) for spelt in content.notes)
            for event in bar.events:
                placed = self._by_id[content.events[event].get(XML_ID, "")] = Placed(
                    bar.start + event.onset, event, bar
                )
                self._by_id.update((note.note_id, placed) for note in event.notes)
                self._by_staff[event.voice.staff].append(placed)

    def find(self, element_id: str) -> Placed | None:
        return self._by_id.get(element_id) if element_id else None

    def notes_beside(self, note: Note) -> list[Spelt]:
        """All the notes of a note's bar, in order of onset."""
        return self.measures[self._index_of[self._by_id[note.note_id].bar]].content.notes

    def bar_at(self, position: float) -> WrittenBar:
        return self.bars[max(bisect_right(self.bars, position + SAME_PLACE, key=lambda bar: bar.start) - 1, 0)]

    def staves_of(self, control: Element) -> frozenset[int]:
        known = self._staves.by_number
        named = frozenset(known[name].index for name in control.get("staff", "").split() if name in known)
        anchor = self.find(reference(control, "startid"))
        return named or frozenset(() if anchor is None else (anchor.event.voice.staff,))

    def start_of(self, control: Element, bar: WrittenBar) -> float:
        if (onset := number(control.get(hints.ONSET))) is not None:
            return bar.start + min(max(float(onset), 0), bar.quarters)
        if anchor := self.find(reference(control, "startid")):
            return anchor.position
        return _position(bar, control.get("tstamp"))

    def end_of(self, control: Element, bar: WrittenBar) -> float | None:
        """Where a line stops: at the onset of its last event, or at a time stamp."""
        if anchor := self.find(reference(control, "endid")):
            return anchor.position
        found = _SPAN.fullmatch(control.get("tstamp2", "-"))
        if found is None:
            return None
        index = self._index_of[bar] + int(found[1] or 0)
        if index >= len(self.measures):
            return self.bars[-1].start + self.bars[-1].quarters
        return _position(self.measures[index].bars[0], found[2])

    def anchors(self, control: Element, bar: WrittenBar, *, at_end: bool = False) -> list[Placed]:
        """The events at which a control event starts, or ends: the one it names, or all at its time on its staves."""
        if anchor := self.find(reference(control, "endid" if at_end else "startid")):
            return [anchor]
        position = self.end_of(control, bar) if at_end else self.start_of(control, bar)
        if position is None:
            return []
        layer = integer(control.get("layer"))
        return [
            placed
            for staff in sorted(self.staves_of(control) or self._by_staff)
            for placed in self._at(staff, position)
            if layer in (None, placed.event.voice.layer)
        ]

    def between(self, staff: int, start: float, end: float) -> Iterator[Placed]:
        """The events of a staff that begin from `start` to `end`, both included."""
        events = self._by_staff.get(staff, [])
        first = bisect_left(events, start - SAME_PLACE, key=_start)
        return map(events.__getitem__, range(first, bisect_right(events, end + SAME_PLACE, key=_start)))

    def _at(self, staff: int, position: float) -> list[Placed]:
        """The events that begin at a position, or else those that began last before it."""
        events = self._by_staff.get(staff, [])
        after = bisect_right(events, position + _NEAR, key=_start)
        if not after:
            return []
        latest = events[after - 1].position
        return [placed for placed in self.between(staff, latest, latest) if placed.event.grace is None]


def _start(placed: Placed) -> float:
    return placed.position


def _position(bar: WrittenBar, stamp: str | None) -> float:
    """A time stamp counts the metre's units from 1. In an upbeat, some encoders count as if the bar were full."""
    units = ((number(stamp) or Fraction(1)) - 1).limit_denominator(_FINEST_TUPLET)
    onset = float(units * 4 / (bar.metre.unit if bar.metre else 4))
    if onset > bar.quarters and onset >= bar.missing:
        onset -= bar.missing
    return bar.start + min(max(onset, 0), bar.quarters)
