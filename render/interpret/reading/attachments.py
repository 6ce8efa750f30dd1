"""Control events that change how particular notes are played: ties, slurs, ornaments, arpeggios, octave lines."""

from collections.abc import Callable
from typing import Literal

from ....formats.mei.tree import targets
from ....formats.xml import Element, local_name
from ..written import SAME_PLACE, Event, Fermata, Note, Ornament, Voice, WrittenBar
from .page import Measure, Page, Placed
from .pitches import auxiliary
from .values import integer, number, reference

_JUST_BEFORE = 0.01
_OCTAVES = {8: 12, 15: 24, 22: 36}
_ORNAMENTS: dict[str, Literal["trill", "mordent", "turn"]] = {"trill": "trill", "mordent": "mordent", "turn": "turn"}
_ORNAMENT_LETTERS = {
    "t": Ornament("trill", 0, 0),
    "m": Ornament("mordent", 0, 0, upper=False),
    "M": Ornament("mordent", 0, 0),
    "s": Ornament("turn", 0, 0),
    "S": Ornament("turn", 0, 0, upper=False),
}


def _named_notes(control: Element, attribute: str, anchors: list[Placed]) -> list[Note]:
    """The one note that an attribute names, or else all the notes of the anchors."""
    notes = [note for anchor in anchors for note in anchor.event.notes]
    return [note for note in notes if note.note_id == reference(control, attribute)] or notes


def _tie(control: Element, measure: Measure, page: Page) -> bool:
    bar = measure.bars[0]
    starts = _named_notes(control, "startid", page.anchors(control, bar))
    stops = _named_notes(control, "endid", page.anchors(control, bar, at_end=True))
    for start in starts:
        start.tie_start |= not stops and len(starts) == 1
        for stop in stops:
            if stop is not start and (page.spelling[start].step == page.spelling[stop].step or start.key == stop.key):
                start.tie_start = stop.tie_stop = True
    return bool(starts)


def _slur(control: Element, measure: Measure, page: Page) -> bool:
    bar = measure.bars[0]
    starts, stops = page.anchors(control, bar), page.anchors(control, bar, at_end=True)
    if not starts or not stops:
        return False
    first = starts[0]
    last = next((stop for stop in stops if stop.event.voice == first.event.voice), stops[0])
    for placed in page.between(first.event.voice.staff, first.position, last.position):
        if placed.event.voice == first.event.voice and placed.position < last.position:
            placed.event.slurred = True
    last.event.ends_slur |= first.position < last.position
    return True


def _ornament(control: Element, measure: Measure, page: Page) -> bool:
    bar = measure.bars[0]
    kind = _ORNAMENTS[local_name(control)]
    sounding = [anchor for anchor in page.anchors(control, bar) if anchor.event.notes]
    if not sounding:
        return False
    first = sounding[0]
    between_notes = page.start_of(control, bar) > first.position + 0.1
    shape = Ornament(
        kind,
        0,
        0,
        upper=control.get("form", "lower" if kind == "mordent" else "upper") == "upper",
        long=control.get("long") == "true",
        delayed=control.get("delayed") == "true" or between_notes,
    )
    mains = [_top(_named_notes(control, "startid", [first]))]
    if kind == "trill" and (end := page.end_of(control, bar)) is not None:
        end -= 0 if control.get("endid") else _JUST_BEFORE
        under_the_line = [placed.event for placed in page.between(first.event.voice.staff, first.position, end)]
        mains += [
            _top(event.notes)
            for event in under_the_line
            if event.voice == first.event.voice and event.notes and not event.grace and event is not first.event
        ]
    for main in mains:
        _decorate(main, shape, page, control if main is mains[0] else None)
    return True


def _decorate(note: Note, shape: Ornament, page: Page, control: Element | None) -> None:
    main = page.spelling[note]
    upper, lower = (None if control is None else control.get(name) for name in ("accidupper", "accidlower"))
    if shape.kind != "turn":
        # There is one auxiliary, so it does not matter on which side of the sign its accidental stands.
        upper, lower = upper or lower, lower or upper
    notes = page.notes_beside(note)
    note.ornament = shape._replace(above=auxiliary(main, 1, upper, notes), below=auxiliary(main, -1, lower, notes))


def _top(notes: list[Note]) -> Note:
    return max(notes, key=lambda note: note.key)


def _arpeggio(control: Element, measure: Measure, page: Page) -> bool:
    anchors = [anchor for name in targets(control, "plist") if (anchor := page.find(name))]
    if not anchors or control.get("startid"):
        anchors += page.anchors(control, measure.bars[0])
    notes = sorted(dict.fromkeys(note for anchor in anchors for note in anchor.event.notes), key=lambda note: note.key)
    if control.get("order") != "nonarp":
        for place, note in enumerate(reversed(notes) if control.get("order") == "down" else notes):
            note.roll = place, len(notes)
    return bool(notes)


def _octave(control: Element, measure: Measure, page: Page) -> bool:
    bar = measure.bars[0]
    start, end = page.start_of(control, bar), page.end_of(control, bar)
    if end is None:
        end = bar.start + bar.quarters - _JUST_BEFORE
    elif not control.get("endid") and (number(control.get("tstamp2", "").rpartition("+")[2]) or 0) > 1:
        # A line that is stamped on a closing bar line leaves the next downbeat alone.
        end -= _JUST_BEFORE * (end - page.bar_at(end).start < SAME_PLACE)
    semitones = _OCTAVES.get(integer(control.get("dis")) or 8, 12) * (-1 if control.get("dis.place") == "below" else 1)
    layer, staves = integer(control.get("layer")), page.staves_of(control)
    # A note that crosses to the line's staff comes from the staff next to it.
    for staff in {own + step for own in staves for step in (-1, 0, 1)}:
        for placed in page.between(staff, start, end):
            for spelt in (page.spelling[note] for note in placed.event.notes):
                if spelt.shown_on in staves and not spelt.exact_octave and layer in (None, placed.event.voice.layer):
                    spelt.note.key += semitones
                    spelt.exact_octave = True
    return True


def _fermata(control: Element, measure: Measure, page: Page) -> bool:
    bar = measure.bars[0]
    if not control.get("startid") and page.start_of(control, bar) >= bar.start + bar.quarters - SAME_PLACE:
        bar.directions.append(Fermata(caesura=True, onset=bar.quarters))
        return True
    anchors = page.anchors(control, bar)
    for anchor in anchors:
        _hold(anchor.event, anchor.bar)
    return bool(anchors)


def _hold(event: Event, bar: WrittenBar) -> None:
    bar.directions.append(Fermata(onset=event.onset, quarters=min(event.end, bar.quarters) - event.onset))


def _breath(control: Element, measure: Measure, page: Page) -> bool:
    anchors = page.anchors(control, measure.bars[0])
    for _, event, bar in anchors:
        event.breath = True
        if local_name(control) == "caesura":
            bar.directions.append(Fermata(caesura=True, onset=min(event.end, bar.quarters)))
    return bool(anchors)


ATTACHMENTS: dict[str, Callable[[Element, Measure, Page], bool]] = {
    "tie": _tie,
    "slur": _slur,
    "phrase": _slur,
    **dict.fromkeys(_ORNAMENTS, _ornament),
    "arpeg": _arpeggio,
    "octave": _octave,
    "fermata": _fermata,
    "breath": _breath,
    "caesura": _breath,
}
"""By element name. Each returns whether it found the notes that it is meant for."""


def attach_attributes(page: Page) -> None:
    """Fermatas, slurs and ornaments that are written as attributes of their events."""
    open_slurs: dict[Voice, int] = {}
    for _, (bar, *_), content in page.measures:
        for event, element in content.events.items():
            holders = [element, *(page.spelling[note].element for note in event.notes if len(event.notes) > 1)]
            if any(holder.get("fermata") for holder in holders):
                _hold(event, bar)
            marks = "".join([holder.get("slur", "") for holder in holders])
            depth = open_slurs[event.voice] = max(
                open_slurs.get(event.voice, 0) + marks.count("i") - marks.count("t"), 0
            )
            event.slurred |= depth > 0
            event.ends_slur |= "t" in marks
            if event.notes and (shape := _ORNAMENT_LETTERS.get(element.get("ornam", ""))):
                _decorate(_top(event.notes), shape, page, None)


def carry_tied_accidentals(page: Page) -> None:
    """A tied note keeps its pitch over a bar line, without an accidental of its own."""
    tied: dict[tuple[int, int | None], Note] = {}
    for note, spelt in page.spelling.items():
        place = spelt.staff.index, spelt.step
        if note.tie_stop and spelt.inferred and place in tied and abs(tied[place].key - note.key) <= 3:
            note.key, note.cents = tied[place].key, tied[place].cents
        if note.tie_start:
            tied[place] = note
