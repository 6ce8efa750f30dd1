"""Ways of playing that words or noteheads ask for: pizzicato, staccato, legato, harmonics and rhythm slashes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TypeVar

from ..instruments import BOWED, PIZZICATO
from ..omissions import Omissions
from ..written import SAME_PLACE, Event
from .page import Page
from .words import manner_in, plain, plucking_in

_MANNER_BARS = 8
_LONGEST_STACCATO_QUARTERS = 1
# Semitones above the stopped note: where the string is touched, and what then sounds.
_HARMONICS = {3: 31, 4: 28, 5: 24, 7: 19, 12: 12}

Way = TypeVar("Way")
_Passages = defaultdict[int, list[tuple[float, float, Way]]]
"""By staff: where each way of playing starts, and where it ends at the latest."""


class TechniqueReader:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._plucking: _Passages[bool] = defaultdict(list)
        self._manners: _Passages[str] = defaultdict(list)

    def read(self, text: str, staves: frozenset[int], start: float, end: float | None) -> bool:
        """Take note of any way of playing that some words name, and say whether they did."""
        plucked, manner = plucking_in(text), manner_in(text)
        for staff in staves:
            if plucked is not None:
                self._plucking[staff].append((start, float("inf"), plucked))
            if manner is not None:
                self._manners[staff].append((start, end or self._reach(text, start), manner))
        return plucked is not None or manner is not None

    def finish(self) -> None:
        for event, plucked in self._events(self._plucking):
            for note in event.notes if plucked else ():
                note.program = PIZZICATO if note.program in BOWED else note.program
        for event, manner in self._events(self._manners):
            if not (event.articulations or event.slurred or event.ends_slur) and event.notes:
                _play_in(manner, event)

    def _reach(self, text: str, start: float) -> float:
        """A manner wears off at a double bar or, unless it says `sempre`, after some bars."""
        bars = self._page.bars
        first = self._page.bar_at(start).index - bars[0].index
        last = len(bars) - 1 if "sempre" in plain(text) else min(first + _MANNER_BARS, len(bars)) - 1
        closing = next((bars[at] for at in range(first, last) if bars[at].closes_section), bars[last])
        return closing.start + closing.quarters

    def _events(self, passages: _Passages[Way]) -> Iterator[tuple[Event, Way]]:
        for staff, found in passages.items():
            found.sort(key=lambda passage: passage[0])
            following = [start for start, _, _ in found[1:]] + [float("inf")]
            for (start, end, way), next_start in zip(found, following, strict=True):
                for placed in self._page.between(staff, start, min(end, next_start) - 2 * SAME_PLACE):
                    yield placed.event, way


def _play_in(manner: str, event: Event) -> None:
    """Staccato is not meant for long or tied notes."""
    is_tied = any(note.tie_start or note.tie_stop for note in event.notes)
    if manner == "legato":
        event.slurred = True
    elif manner and not is_tied and event.end - event.onset <= _LONGEST_STACCATO_QUARTERS:
        event.articulations = frozenset({manner})


def follow_noteheads(page: Page, omissions: Omissions) -> None:
    for note, spelt in page.spelling.items():
        if (shape := spelt.given.get("head.shape")) is None or (placed := page.find(note.note_id)) is None:
            continue
        others = [other for other in placed.event.notes if other is not note]
        if shape == "slash" and not others:
            note.silent = True
            omissions.add("rhythm slashes are not played", placed.bar.place)
        elif shape == "diamond" and len(others) == 1 and note.program in BOWED:
            stopped = others[0]
            if (rise := _HARMONICS.get(note.key - stopped.key)) and stopped.key + rise <= 127:
                stopped.key += rise
                note.silent = True
