"""Beams, slurs, tuplets and lyrics given only by attributes or from a distance, which Verovio does not draw."""

import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from ..xml import XML_ID, Element, local_name
from .tree import MEI, add, children, count_in, enclosing, find_all, remove, targets, with_attribute, wrap

_EVENTS = ("note", "chord", "rest", "space")
_MARK = re.compile(r"([imtf])(\d?)")
_TUPLET_LOOKS = ("num", "numbase", "num.visible", "num.place", "num.format", "bracket.visible", "bracket.place", XML_ID)


def write_out_shorthand(score: Element) -> None:
    """Every element must have its id already."""
    for first, last in _runs(score, "beam"):
        if enclosing(first, "beam") is None and (siblings := _siblings_from(first, last)):
            wrap(siblings, "beam")
    _slurs(score)
    _tuplets(score)
    _lyrics(score)


def _runs(score: Element, attribute: str) -> Iterator[tuple[Element, Element]]:
    """The first and last event of each run marked like `i1`, `m1`, `t1`. Early files also end one with `f1`."""
    opened: dict[tuple[str | None, ...], Element] = {}
    for event in with_attribute(score, attribute):
        layer, staff = enclosing(event, "layer"), enclosing(event, "staff")
        if layer is None or staff is None or enclosing(staff, "measure") is None:
            continue
        # An event may end one run and begin the next.
        for place, level in sorted(_MARK.findall(event.get(attribute, "")), key=lambda mark: mark[0] == "i"):
            key = (staff.get("n"), layer.get("n"), level or "1")
            if place == "i":
                opened[key] = event
            elif place != "m" and key in opened:
                yield opened.pop(key), event


def _siblings_from(first: Element, last: Element) -> list[Element]:
    """The siblings that hold just the events from `first` to `last`. Empty if that would cut a beam or a barline."""
    starts, ends = _holders(first, 0), _holders(last, -1)
    for start in starts:
        for end in ends:
            parent = start.getparent()
            if parent is not None and parent is end.getparent() and local_name(parent) != "chord":
                return parent[parent.index(start) : parent.index(end) + 1]
    return []


def _holders(event: Element, side: int) -> list[Element]:
    """An event, and all within its layer that it begins (side 0) or ends (side -1)."""
    holders = [event]
    for parent in event.iterancestors():
        if local_name(parent) == "layer" or (parent[side] is not holders[-1] and local_name(parent) != "chord"):
            break
        holders.append(parent)
    return holders


def _span(name: str, first: Element, last: Element) -> Element:
    staff = enclosing(first, "staff")
    measure = enclosing(first, "measure")
    assert staff is not None and measure is not None
    ends = {"startid": f"#{first.get(XML_ID)}", "endid": f"#{last.get(XML_ID)}"}
    return add(measure, name, {"staff": staff.get("n", ""), **ends})


def _slurs(score: Element) -> None:
    """A bar with slurs of its own is taken to have them all, since converters wrote both forms."""
    slurred = {slur.getparent() for slur in find_all(score, "slur", "phrase")}
    for first, last in _runs(score, "slur"):
        if enclosing(first, "measure") not in slurred:
            _span("slur", first, last)
    for event in with_attribute(score, "slur"):
        del event.attrib["slur"]


def _tuplets(score: Element) -> None:
    runs = [run for run in _runs(score, "tuplet") if enclosing(run[0], "tuplet") is None]
    spans = find_all(score, "tupletSpan")
    if not runs and not spans:
        return
    by_id = {event.get(XML_ID): event for event in find_all(score, *_EVENTS)}
    spanned = {_end(span, "startid", by_id) for span in spans}
    unplaced = {span.getparent() for span in spans if _end(span, "startid", by_id) is None}
    for first, last in runs:
        if spanned.isdisjoint([first.getparent(), *first.iter()]) and enclosing(first, "measure") not in unplaced:
            spans.append(_span("tupletSpan", first, last))
    for span in spans:
        start, end = _end(span, "startid", by_id), _end(span, "endid", by_id)
        if start is not None and end is not None:
            _as_tuplet(span, start, end)
    for tuplet in find_all(score, "tuplet"):
        if "numbase" not in tuplet.attrib:
            tuplet.attrib.update(_ratio(find_all(tuplet, *_EVENTS), count_in(tuplet, "num")))


def _end(span: Element, attribute: str, by_id: dict[str | None, Element]) -> Element | None:
    return by_id.get(next(targets(span, attribute), ""))


def _as_tuplet(span: Element, first: Element, last: Element) -> None:
    around = set(_holders(first, 0)).intersection(_holders(last, -1))
    if any(local_name(holder) == "tuplet" and holder.get("num") == span.get("num") for holder in around):
        remove(span)
    elif siblings := _siblings_from(first, last):
        remove(span)
        wrap(siblings, "tuplet", {name: value for name, value in span.items() if name in _TUPLET_LOOKS})
    elif "numbase" not in span.attrib and (layer := enclosing(first, "layer")) is not None:
        events = find_all(layer, *_EVENTS)
        stop = events.index(last) + 1 if last in events else None
        span.attrib.update(_ratio(events[events.index(first) : stop], count_in(span, "num")))


def _ratio(events: list[Element], stated_count: int) -> dict[str, str]:
    """The customary ratio: 3:2, 5:4, 7:4, and 2:3 or 4:3 in compound time."""
    count = stated_count or sum(map(_length, events), Fraction()).numerator
    count = max(count, 2)
    base = 1 << (count.bit_length() - 1)
    return {"num": str(count), "numbase": str(base if base != count else max(3 * count // 4, 3))}


def _length(event: Element) -> Fraction:
    if "grace" in event.attrib or enclosing(event, "chord") is not None or not count_in(event, "dur"):
        return Fraction()
    return (2 - Fraction(1, 2 ** min(count_in(event, "dots"), 4))) / count_in(event, "dur")


def _lyrics(score: Element) -> None:
    """`syl` holds the syllable, or points to one in a `lyrics` element. Others there go to the notes in turn."""
    apart = {each.get(XML_ID): each for lyrics in find_all(score, "lyrics") for each in find_all(lyrics, "syl")}
    for note in with_attribute(score, "syl"):
        words = note.attrib.pop("syl")
        if words[:1] in ("$", "#") and words[1:] in apart:
            add(note, "verse", {"n": "1"}).append(apart.pop(words[1:]))
        elif words.strip() and not find_all(note, "syl"):
            for number, text in enumerate(words.split("//"), 1):
                joined = {"con": "d", "wordpos": "i"} if text.endswith("-") else {}
                add(add(note, "verse", {"n": str(number)}), "syl", joined, text.strip("-"))
    for lyrics in find_all(score, "lyrics"):
        _underlay(lyrics)
        remove(lyrics)
    for syllable in score.findall(f".//{MEI}note/{MEI}syl"):
        number = 1 + len(list(syllable.itersiblings(MEI + "verse", preceding=True)))
        wrap([syllable], "verse", {"n": syllable.get("n", str(number))})


def _underlay(lyrics: Element) -> None:
    measure = enclosing(lyrics, "measure")
    notes: defaultdict[str | None, list[Element]] = defaultdict(list)
    for staff in [] if measure is None else children(measure, "staff"):
        for layer in children(staff, "layer")[:1]:
            notes[staff.get("n")] = [note for note in find_all(layer, "note", "chord") if _takes_a_syllable(note)]
    for number, verse in enumerate(children(lyrics, "verse") or [lyrics], 1):
        for note, syllable in zip(notes[next(targets(lyrics, "staff"), "1")], find_all(verse, "syl"), strict=False):
            syllable.tail = None
            add(note, "verse", {"n": verse.get("n", str(number))}).append(syllable)


def _takes_a_syllable(note: Element) -> bool:
    return enclosing(note, "chord") is None and "grace" not in note.attrib and note.get("tie") not in ("m", "t")
