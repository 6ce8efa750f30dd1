"""The notes, rests and marks of one voice, written as MEI."""

from fractions import Fraction
from functools import lru_cache
from itertools import groupby

from ...model.limits import MAX_EVENTS, require_at_most
from .. import hints
from ..mei.tree import add
from ..xml import XML_ID, Element
from .written import Event, Pitch, Sign

_VALUES = {
    Fraction(8, 2**power) * (2 - Fraction(1, 2**dots)): {"dur": str(2 ** (power - 1)) if power else "breve"}
    | ({"dots": str(dots)} if dots else {})
    for power in range(10)
    for dots in range(4)
}
_SHORTEST = min(_VALUES)
_SUMMANDS = [value for value in _VALUES if (value / _SHORTEST).denominator == 1]
_MOST_QUARTERS = 1000
_TIES = {(True, False): "i", (True, True): "m", (False, True): "t"}


def add_sign(parent: Element, sign: Sign) -> None:
    element = add(parent, sign.tag, sign.attributes)
    for letter, accidental in sign.accidentals:
        add(element, "keyAccid", {"pname": letter, "accid": accidental})


class EventWriter:
    """Gives ids to the events of a whole file, by which marks point at them."""

    def __init__(self) -> None:
        self._ids: dict[Event, str] = {}
        self._written = 0

    def add_layer(self, layer: Element, events: list[Event]) -> None:
        for tuplet, members in groupby(events, key=lambda event: event.tuplet):
            ratio = tuplet and {"num": str(tuplet.count), "numbase": str(tuplet.base)}
            holder = add(layer, "tuplet", ratio) if ratio else layer
            for _, run in groupby(members, key=lambda event: event.beam if _is_flagged(event) else event):
                beamed = list(run)
                for sign in beamed[0].signs:
                    add_sign(holder, sign)
                parent = add(holder, "beam") if len(beamed) > 1 else holder
                for event in beamed:
                    self._add_event(parent, event)

    def add_marks(self, measure: Element, events: list[Event]) -> None:
        """A slur or hairpin that is never closed, or closed on its first note, has nothing to show."""
        for event in events:
            for mark in event.marks:
                if mark.tag == "artic" or (mark.tag in ("slur", "hairpin") and mark.last in (None, event)):
                    continue
                ends = {"startid": f"#{self._id(event)}"} | ({"endid": f"#{self._id(mark.last)}"} if mark.last else {})
                add(measure, mark.tag, {"staff": "1", **ends, **mark.attributes}, mark.text or None)

    def _id(self, event: Event) -> str:
        return self._ids.setdefault(event, f"event-{len(self._ids) + 1}")

    def _add_event(self, parent: Element, event: Event) -> None:
        _add_graces(parent, event.graces)
        values = [{}] if event.kind == "mRest" else _values(event.quarters)
        self._written += len(values) * max(len(event.pitches), 1)
        require_at_most(self._written, MAX_EVENTS, "notes and rests")
        elements = [
            _add_value(parent, event, value, first=not index, last=index == len(values) - 1)
            for index, value in enumerate(values)
        ]
        elements[0].set(XML_ID, self._id(event))
        for mark in event.marks:
            if mark.tag == "artic" and event.pitches:
                add(elements[0], mark.tag, mark.attributes)
        for number, (attributes, text) in event.verses.items():
            add(add(elements[0], "verse", {"n": str(number)}), "syl", attributes, text)


def _is_flagged(event: Event) -> bool:
    return event.kind == "note" and event.quarters < 1


@lru_cache(maxsize=1024)
def _values(quarters: Fraction) -> list[dict[str, str]]:
    """The note values that add up to a length. One that none do, such as a third, states its length beside it."""
    require_at_most(float(quarters), _MOST_QUARTERS, "quarter notes in one note or rest")
    if (quarters / _SHORTEST).denominator > 1:
        return [_VALUES[min(_VALUES, key=lambda value: abs(value - quarters))] | {hints.QUARTERS: str(quarters)}]
    values = []
    while quarters:
        value = quarters if quarters in _VALUES else max(value for value in _SUMMANDS if value <= quarters)
        values.append(_VALUES[value])
        quarters -= value
    return values


def _add_graces(parent: Element, graces: list[Event]) -> None:
    """However they are written, they are played quickly before the beat."""
    holder = add(parent, "beam") if len(graces) > 1 else parent
    for grace in graces:
        value = {"dur": "16" if len(graces) > 1 else "8", "grace": "unacc" if grace.slashed else "unknown"}
        _add_value(holder, grace, value, first=True, last=True)


def _add_value(parent: Element, event: Event, value: dict[str, str], *, first: bool, last: bool) -> Element:
    if not event.pitches:
        return add(parent, event.kind, value)
    if len(event.pitches) == 1:
        return add(parent, "note", value | _spelt(event.pitches[0], first, last))
    chord = add(parent, "chord", {name: text for name, text in value.items() if name != hints.QUARTERS})
    exact = {name: text for name, text in value.items() if name == hints.QUARTERS}
    for pitch in event.pitches:
        add(chord, "note", exact | _spelt(pitch, first, last))
    return chord


def _spelt(pitch: Pitch, first: bool, last: bool) -> dict[str, str]:
    attributes = {"pname": pitch.letter, "oct": str(pitch.octave)}
    if pitch.accidental and first:
        attributes["accid"] = pitch.accidental
    if tie := _TIES.get((pitch.tied_on or not last, pitch.tied_back or not first)):
        attributes["tie"] = tie
    return attributes
