"""Repeat signs in the middle of a bar. The bar is divided there, as notation programs do, and keeps its number."""

from dataclasses import replace

from ..written import SAME_PLACE, Direction, Fermata, Signs, WrittenBar
from .page import Measure


def divide_at_inner_repeats(measures: list[Measure]) -> None:
    """For last of all, since control events count their time from the start of the whole measure."""
    first_index = measures[0].bars[0].index
    previous: WrittenBar | None = None
    starts_next = False
    for _, bars, content in measures:
        bars[0].signs.repeat_start |= starts_next
        start, starts_next = bars[0].start, False
        for onset, form in sorted(content.inner_repeats):
            cut = start + onset - bars[-1].start
            before = bars[-1] if cut > SAME_PLACE else [previous, *bars][-2]
            if cut > bars[-1].quarters - SAME_PLACE:
                starts_next |= form != "rptend"
            else:
                if cut > SAME_PLACE:
                    bars.append(_split_off(bars[-1], cut))
                bars[-1].signs.repeat_start |= form != "rptend"
            if before is not None:
                before.signs.repeat_end |= form != "rptstart"
        previous = bars[-1]
    for index, bar in enumerate((bar for measure in measures for bar in measure.bars), first_index):
        bar.index = index


def _split_off(bar: WrittenBar, cut: float) -> WrittenBar:
    """End a bar at `cut`, and give the rest of it."""
    rest = replace(bar, start=bar.start + cut, quarters=bar.quarters - cut, missing=bar.missing + cut)
    bar.signs, rest.signs = _shared_out(bar)
    bar.quarters, bar.closes_section = cut, True
    rest.events = [event for event in bar.events if event.onset > cut - SAME_PLACE]
    bar.events = bar.events[: len(bar.events) - len(rest.events)]
    for event in bar.events:
        if event.is_rest:
            event.end = min(event.end, cut)
    for event in rest.events:
        event.onset, event.end = max(event.onset - cut, 0), event.end - cut
    rest.directions = [replace(each, onset=max(each.onset - cut, 0)) for each in bar.directions if _follows(each, cut)]
    bar.directions = [each for each in bar.directions if not _follows(each, cut)]
    return rest


def _follows(direction: Direction, cut: float) -> bool:
    """A caesura belongs to what it ends."""
    is_caesura = isinstance(direction, Fermata) and direction.caesura
    return direction.onset > cut + (SAME_PLACE if is_caesura else -SAME_PLACE)


def _shared_out(bar: WrittenBar) -> tuple[Signs, Signs]:
    """Segno, Fine and the like are meant for the inner sign, unless the bar's own bar line on that side is one."""
    signs = bar.signs
    first, second = Signs(signs.repeat_start, ending=signs.ending), Signs(ending=signs.ending)
    opening, closing = first if signs.repeat_start else second, second if bar.closes_section else first
    opening.segno, opening.coda, opening.trio = signs.segno, signs.coda, signs.trio
    closing.to_coda, closing.jump, closing.fine = signs.to_coda, signs.jump, signs.fine
    closing.times, closing.after_jump = signs.times, signs.after_jump
    second.repeat_end, second.final = signs.repeat_end, signs.final
    return first, second
