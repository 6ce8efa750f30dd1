"""The events of one MEI layer in a row, each with its length once tuplets have had their say."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from math import isclose

from ....formats import hints
from ....formats.mei.tree import MEI, enclosing
from ....formats.xml import XML_ID, Element, local_name
from .staves import Staff
from .values import note_value, positive, real, reference, tuplet_ratio, usual_ratio

SOUNDING = frozenset({"note", "chord", "tabGrp"})
WHOLE_BAR = frozenset({"mRest", "mSpace", "multiRest", "mRpt", "mRpt2", "multiRpt"})
SIGNS = frozenset({"clef", "keySig", "meterSig", "meterSigGrp", "barLine"})

_TIMED = SOUNDING | {"rest", "space", "halfmRpt", "beatRpt"}
_LEAVES = _TIMED | WHOLE_BAR | SIGNS
_ONE = Fraction(1)


@dataclass(slots=True)
class Item:
    """`value` is the written value. `quarters` is the time that it takes, which is none for a grace note.

    `grace` is the element that makes it one, and `tremolo` the bTrem or fTrem that holds it.
    """

    element: Element
    name: str
    notes: list[Element]
    scale: Fraction
    grace: Element | None
    tremolo: Element | None
    value: Fraction = Fraction(0)
    quarters: float = 0


class Rhythms:
    """Reads the layers of one movement. `bpm` is the tempo by which lengths in seconds are counted."""

    def __init__(self, score: Element) -> None:
        self.bpm = 120.0
        self._spans: defaultdict[str, list[Element]] = defaultdict(list)
        for span in score.iter(f"{MEI}tupletSpan"):
            for end in _ends(span):
                self._spans[end].append(span)

    def items(self, layer: Element, staff: Staff) -> list[Item]:
        items = list(_flattened(layer, _ONE, None, None))
        timed = [item for item in items if item.name in _TIMED]
        value = _ONE
        for item in timed:
            if item.name == "space" and item.element.get("dur") is None:
                continue
            item.value = _written_value(item, staff) or note_value(staff.default_duration) or value
            value = item.value
        if self._spans:
            self._apply_spans(timed, layer)
        timed = [item for item in timed if item.grace is None]
        _apply_bare_tuplets(timed)
        for item in timed:
            item.quarters = self._stated_quarters(item, staff) or float(item.value) * float(item.scale)
        if staff.time.quarters and not isclose(sum([item.quarters for item in timed]), staff.time.quarters):
            _find_unmarked_tuplets(timed, staff, staff.time.quarters)
        _stretch_open_space(timed, staff)
        return items

    def _stated_quarters(self, item: Item, staff: Staff) -> float | None:
        element = item.element
        if quarters := real((item.notes[0] if item.notes else element).get(hints.QUARTERS)):
            return quarters
        if seconds := real(element.get("dur.real")):
            return seconds * self.bpm / 60
        if performed := note_value(element.get("dur.ges"), element.get("dots.ges")):
            return float(performed * item.scale)
        return _ticked_quarters(item, staff) if element.get("dur") is None else None

    def _apply_spans(self, items: list[Item], layer: Element) -> None:
        reached: defaultdict[Element, dict[str, int]] = defaultdict(dict)
        for position, item in enumerate(items):
            for element in item.element.iter(f"{MEI}*"):
                for span in self._spans.get(name := element.get(XML_ID, ""), ()):
                    reached[span][name] = position
        for span, positions in reached.items():
            start, end = _ends(span)
            if start not in positions and not _is_in_bar_before(span, layer):
                continue
            covered = items[positions.get(start, 0) : positions.get(end, len(items)) + 1]
            ratio = tuplet_ratio(span)
            bracket = enclosing(covered[0].element, "tuplet") if covered else None
            if bracket is None or tuplet_ratio(bracket) != ratio:
                for item in covered:
                    item.scale *= ratio


def _ends(span: Element) -> tuple[str, str]:
    listed = [name.removeprefix("#") for name in span.get("plist", "").split()] or [""]
    return reference(span, "startid") or listed[0], reference(span, "endid") or listed[-1]


def _is_in_bar_before(span: Element, layer: Element) -> bool:
    """A tuplet may cross one bar line. An end that lies further off is a slip of the encoder."""
    own = enclosing(span, "measure")
    return own is None or next(own.itersiblings(f"{MEI}measure"), None) is enclosing(layer, "measure")


def _flattened(parent: Element, scale: Fraction, grace: Element | None, tremolo: Element | None) -> Iterator[Item]:
    for element in parent:
        name = local_name(element)
        if name in _LEAVES:
            own_scale = scale * tuplet_ratio(element) if name in SOUNDING and element.get("num") else scale
            notes = [element] if name == "note" else list(element.iter(f"{MEI}note")) if name in SOUNDING else []
            marker = next((holder for holder in (element, *notes) if holder.get("grace") is not None), grace)
            yield Item(element, name, notes, own_scale, marker, tremolo)
        elif name == "tuplet":
            yield from _flattened(element, scale * tuplet_ratio(element), grace, tremolo)
        elif name in ("bTrem", "fTrem"):
            # Each side of a fingered tremolo is written with the length of the whole.
            yield from _flattened(element, scale / 2 if name == "fTrem" else scale, grace, element)
        elif name != "annot":
            yield from _flattened(element, scale, element if name == "graceGrp" else grace, tremolo)


def _written_value(item: Item, staff: Staff) -> Fraction | None:
    element = item.element
    if item.name == "halfmRpt" and element.get("dur") is None:
        return Fraction(staff.time.quarters or 4) / 2
    if item.name == "beatRpt":
        beats = positive(element.get("beatdef"))
        return beats * 4 / (staff.time.metre.unit if staff.time.metre else 4) if beats else staff.time.pulse[0]
    for holder in (element, *item.notes):
        if duration := holder.get("dur"):
            dots = holder.get("dots") or element.get("dots") or (_dot_children(holder) if len(holder) else None)
            return note_value(duration, dots)
    return None


def _dot_children(element: Element) -> str:
    return str(len(list(element.iterchildren(f"{MEI}dot"))))


def _apply_bare_tuplets(items: list[Item]) -> None:
    """Tuplets given only by `tuplet="i1"` to `"t1"` do not state their ratio, so it is the usual one."""
    group: list[Item] = []
    for item in items:
        marks = item.element.get("tuplet", "")
        if not (marks or group) or not item.value:
            continue
        if "i" in marks:
            group = [item]
        elif group:
            group.append(item)
        if "t" in marks and len(group) > 1 and all(member.scale == 1 for member in group):
            count = sum(member.value for member in group) / min(member.value for member in group)
            for member in group:
                member.scale = usual_ratio(count.numerator)
        if "t" in marks:
            group = []


def _ticked_quarters(item: Item, staff: Staff) -> float | None:
    ticks = real(item.element.get("dur.ppq"))
    return ticks / staff.ticks_per_quarter if ticks and staff.ticks_per_quarter else None


def _find_unmarked_tuplets(items: list[Item], staff: Staff, bar_quarters: float) -> None:
    """The written values miss the bar's length. It may be met by `dur.ppq`, or by taking beamed threes as triplets."""
    if any(item.element.get("dur.ges") for item in items):
        return
    ticked = [_ticked_quarters(item, staff) or item.quarters for item in items]
    for lengths in (ticked, _with_triplets(items)):
        if isclose(sum(lengths), bar_quarters):
            for item, quarters in zip(items, lengths, strict=True):
                item.quarters = quarters
            return


def _with_triplets(items: list[Item]) -> list[float]:
    lengths: list[float] = []
    for beam, run in groupby(items, key=lambda item: enclosing(item.element, "beam")):
        group = list(run)
        stated = any(item.scale != 1 or note.get(hints.QUARTERS) for item in group for note in item.notes)
        in_threes = beam is not None and len(group) % 3 == 0 and len({item.value for item in group}) == 1
        lengths += [item.quarters * (2 / 3 if in_threes and not stated else 1) for item in group]
    return lengths


def _stretch_open_space(items: list[Item], staff: Staff) -> None:
    """A space that states no length takes what the bar has to spare."""
    space = next((item for item in items if item.name == "space" and not item.quarters), None)
    if space is not None and space is not items[-1] and staff.time.quarters:
        space.quarters = max(staff.time.quarters - sum([item.quarters for item in items]), 0)
