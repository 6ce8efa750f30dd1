"""When each event of a voice begins and ends, once its grace notes have been given their time."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..course import Course, Played
from ..written import SAME_PLACE
from .clock import Clock

GRACE_MS = 65


@dataclass(slots=True)
class Span:
    onset_ms: float
    end_ms: float


def lead_ins(course: Course) -> dict[float, float]:
    """The time that grace notes need before the first beat of a movement, by position."""
    needed: dict[float, float] = {}
    for voice in course.voices.values():
        for graces, main in _groups(voice):
            if graces and (visit := graces[0].visit).opens and graces[0].start == visit.start:
                early = len(graces) - _leans(graces, main)
                needed[visit.start] = max(needed.get(visit.start, 0), early * GRACE_MS)
    return needed


def spans_of(voice: list[Played], clock: Clock) -> dict[Played, Span]:
    spans: dict[Played, Span] = {}
    previous: Span | None = None
    for graces, main in _groups(voice):
        if main is not None:
            start, end = clock.swung(main.start, main.visit), clock.swung(main.end, main.visit)
            spans[main] = Span(clock.onset_ms(start), clock.end_ms(end))
        if graces:
            visit = graces[0].visit
            position = clock.swung(graces[0].start, visit)
            after_the_bar = graces[0].start >= visit.end - SAME_PLACE
            beat_ms = clock.end_ms(position) if after_the_bar else clock.onset_ms(position)
            if main is not None and _leans(graces, main):
                leaning = graces.pop()
                spans[leaning] = _appoggiatura(leaning, spans[main], clock)
            spans |= _before_the_beat(graces, beat_ms, previous)
        if main is not None and (main.event.symbol_id or main.event.notes):
            previous = spans[main]
    return spans


def _groups(voice: list[Played]) -> Iterator[tuple[list[Played], Played | None]]:
    """Each event with the grace notes before it. Those that lead to nothing come with None."""
    graces: list[Played] = []
    for played in voice:
        if graces and played.start > graces[0].start + SAME_PLACE:
            yield graces, None
            graces = []
        if played.event.grace is None:
            yield graces, played
            graces = []
        else:
            graces.append(played)
    if graces:
        yield graces, None


def _leans(graces: list[Played], main: Played | None) -> bool:
    """Whether the last grace note is an appoggiatura: it stands alone, or the source gives it its time."""
    grace = graces[-1].event.grace
    if grace is None or main is None or not main.event.notes or main.visit is not graces[-1].visit:
        return False
    return grace.on_beat and (len(graces) == 1 or grace.share is not None)


def _appoggiatura(played: Played, main: Span, clock: Clock) -> Span:
    grace = played.event.grace
    assert grace is not None
    main_ms = main.end_ms - main.onset_ms
    written_ms = min(grace.quarters * clock.quarter_ms(played.start), main_ms / 2)
    span = Span(main.onset_ms, main.onset_ms + (written_ms if grace.share is None else grace.share * main_ms))
    main.onset_ms = span.end_ms
    return span


def _before_the_beat(graces: list[Played], beat_ms: float, previous: Span | None) -> dict[Played, Span]:
    """Quick grace notes take at most half of the time since the last onset."""
    if not graces:
        return {}
    room_ms = beat_ms - (0 if previous is None else previous.onset_ms)
    share = sum([played.event.grace.share or 0 for played in graces if played.event.grace])
    total_ms = min(len(graces) * GRACE_MS, room_ms)
    if previous is not None:
        total_ms = min(share, 0.95) * room_ms or min(total_ms, room_ms / 2)
        previous.end_ms = min(previous.end_ms, beat_ms - total_ms)
    each_ms = total_ms / len(graces)
    first_ms = beat_ms - total_ms
    return {played: Span(first_ms + at * each_ms, first_ms + (at + 1) * each_ms) for at, played in enumerate(graces)}
