"""Bar and beat repeat signs, filled with copies of the notes that they stand for."""

from collections import Counter
from dataclasses import replace

from ....formats import hints
from ....formats.xml import Element, local_name
from ....model.limits import MAX_EVENTS, require_at_most
from ..omissions import Omissions
from ..written import SAME_PLACE, Event, Voice, WrittenBar
from .page import Page
from .values import integer

_BARS_REPEATED = {"mRpt": 1, "mRpt2": 2, "multiRpt": 2}


def fill_repeat_signs(page: Page, omissions: Omissions) -> None:
    """A sign for several bars fills the empty bars after it too."""
    running: dict[Voice, tuple[int, int]] = {}
    copied = 0
    for _, (bar, *_), content in page.measures:
        index = bar.index - page.bars[0].index
        copies: list[Event] = []
        for event, element in content.events.items():
            name = local_name(element)
            if name in _BARS_REPEATED:
                back = _bars_back(element)
                running[event.voice] = back, index + (1 if name == "mRpt" else back)
                if back > index:
                    omissions.add("a repeat sign has nothing before it to repeat", bar.place)
            elif name in ("beatRpt", "halfmRpt"):
                copies += _stretch_before(event, [*bar.events, *copies], page.bars[index - 1] if index else None)
        running = {voice: (back, stop) for voice, (back, stop) in running.items() if back <= index < stop}
        for voice, (back, _) in running.items():
            copies += _bar_copy(voice, page.bars[index - back], bar, running)
        if copies:
            copied += len(copies)
            require_at_most(copied, MAX_EVENTS, "notes in repeat signs")
            bar.events = sorted([*bar.events, *copies], key=lambda event: event.onset)


def _bars_back(sign: Element) -> int:
    stated = sign.get("num") if local_name(sign) == "multiRpt" else sign.get(hints.BARS_BACK)
    return max(integer(stated) or _BARS_REPEATED[local_name(sign)], 1)


def _bar_copy(voice: Voice, model: WrittenBar, bar: WrittenBar, signed: dict[Voice, tuple[int, int]]) -> list[Event]:
    """One sign repeats every voice of its staff that has neither notes nor a sign of its own."""
    busy = {event.voice for event in bar.events if event.notes} | (signed.keys() - {voice})
    signs_on_staff = Counter(other.staff for other in signed)[voice.staff]
    return [
        _copy(event, 0)
        for event in model.events
        if event.notes
        and event.voice.staff == voice.staff
        and event.voice not in busy
        and (event.voice == voice or signs_on_staff == 1)
        and event.onset < bar.quarters
    ]


def _stretch_before(sign: Event, events: list[Event], previous: WrittenBar | None) -> list[Event]:
    quarters = sign.end - sign.onset
    shift = quarters
    if sign.onset < quarters - SAME_PLACE and previous is not None:
        events, shift = previous.events, quarters - previous.quarters
    return [
        _copy(event, shift)
        for event in events
        if event.notes
        and event.voice == sign.voice
        and -SAME_PLACE < event.onset + shift - sign.onset < quarters - SAME_PLACE
    ]


def _copy(event: Event, shift: float) -> Event:
    notes = [replace(note) for note in event.notes]
    return replace(event, symbol_id=None, onset=event.onset + shift, end=event.end + shift, notes=notes, lyric="")
