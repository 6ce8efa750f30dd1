"""The MEI document around the staves: parts, signatures, bar lines and directions."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ...formats.mei.header import Credits, new_header
from ...formats.mei.tree import add, new
from ...formats.xml import Element
from ...model.score import Score
from .clefs import Clef, clefs_of
from .directions import Direction, small_print
from .grid import Grid, Measure
from .repeats import Repeats
from .staves import braces, shared_name
from .symbols import Names, StaffWriter
from .written import QUARTER, Staff

_METRONOME_NOTES = {"2": "\ueca3", "4": "\ueca5", "8": "\ueca7", "16": "\ueca9"}
_METRONOME_DOT = "\uecb7"
_LONGEST_LABEL = 24


@dataclass(frozen=True)
class Page:
    """All that is written. `signatures` has the fifths of each of the `bar_count` bars."""

    staves: list[Staff]
    grid: Grid
    bar_count: int
    signatures: Sequence[int]
    directions: list[Direction]
    repeats: Repeats


def document(score: Score, page: Page, names: Names) -> Element:
    root = new("mei", {"meiversion": "5.1"})
    root.append(new_header(Credits(score.title, composer=score.composer)))
    _BodyWriter(score, page, names).write(add(add(root, "music"), "body"))
    return root


class _BodyWriter:
    def __init__(self, score: Score, page: Page, names: Names) -> None:
        self._page = page
        self._layer = score.layers[0]
        self._writers = [StaffWriter(staff, names) for staff in page.staves]
        lower_hands = {group[-1] for _, group in braces(page.staves) if len(group) > 1}
        self._clefs = [clefs_of(staff, page.grid, page.bar_count, staff in lower_hands) for staff in page.staves]
        self._directions: defaultdict[int, list[Direction]] = defaultdict(list)
        for direction in page.directions:
            # What falls a moment short of a bar line is meant for the bar after it.
            index = page.grid.measure_at(direction.tick + QUARTER / 16)
            self._directions[min(index, page.bar_count - 1)].append(direction)

    def write(self, body: Element) -> None:
        page = self._page
        onsets_ms = [movement.onset_ms for movement in self._layer.movements]
        movements: defaultdict[int, list[int]] = defaultdict(list)
        for index in range(page.bar_count):
            if index not in page.repeats.skipped:
                movements[max(bisect_right(onsets_ms, page.grid.measures[index].bar.onset_ms) - 1, 0)].append(index)
        for number, bars in movements.items():
            label = {"label": self._layer.movements[number].title} if onsets_ms else {}
            self._movement(add(add(body, "mdiv", label), "score"), bars)

    def _movement(self, score: Element, bars: list[int]) -> None:
        self._first_definition(add(score, "scoreDef"), bars[0])
        section = add(score, "section")
        previous: Element | None = None
        for before, index in zip([bars[0], *bars], bars, strict=False):
            self._changes(section, previous, before, index)
            previous = self._measure(section, index, last=index == bars[-1])

    def _first_definition(self, definition: Element, index: int) -> None:
        page = self._page
        definition.attrib.update(_meter(page.grid.measures[index]))
        if words := small_print(self._layer):
            add(add(definition, "pgFoot"), "rend", text=words)
        groups = list(braces(page.staves))
        system = add(definition, "staffGrp")
        for first, staves in groups:
            holder = add(system, "staffGrp", {"symbol": "brace", "bar.thru": "true"}) if len(staves) > 1 else system
            name = shared_name(staves) if len(staves) > 1 else staves[0].name
            if len(groups) > 1 and len(staves) > 1:
                _label(holder, name)
            for number, staff in enumerate(staves, first):
                staff_definition = add(holder, "staffDef", {"n": str(number + 1), "lines": "5"})
                if len(groups) > 1 and len(staves) == 1:
                    _label(staff_definition, name)
                add(staff_definition, "clef", _clef(self._clefs[number][index]))
                add(staff_definition, "keySig", _key(0 if staff.drums else page.signatures[index]))

    def _changes(self, section: Element, previous: Element | None, before: int, index: int) -> None:
        """A new clef stands before the bar line, and so in the measure before."""
        page = self._page
        meter = _meter(page.grid.measures[index])
        new_meter = meter != _meter(page.grid.measures[before])
        new_key = page.signatures[index] != page.signatures[before]
        if new_meter or new_key:
            definition = add(section, "scoreDef", meter if new_meter else {})
            group = add(definition, "staffGrp") if new_key else None
            for number, staff in enumerate(page.staves, 1):
                if group is not None and not staff.drums:
                    add(add(group, "staffDef", {"n": str(number)}), "keySig", _key(page.signatures[index]))
        if previous is not None:
            if new_key and "right" not in previous.attrib:
                previous.set("right", "dbl")
            for staff_element, clefs in zip(previous, self._clefs, strict=False):
                if clefs[index] != clefs[before]:
                    add(staff_element[0], "clef", _clef(clefs[index]))

    def _measure(self, section: Element, index: int, last: bool) -> Element:
        page = self._page
        place = page.grid.measures[index]
        measure = add(section, "measure", {"n": place.bar.number})
        if not place.is_full:
            measure.set("metcon", "false")
        if index in page.repeats.starts and index:
            measure.set("left", "rptstart")
        if last or index in page.repeats.ends:
            measure.set("right", "rptend" if index in page.repeats.ends else "end")
        staves = [add(measure, "staff", {"n": str(number)}) for number in range(1, len(page.staves) + 1)]
        for staff, writer in zip(staves, self._writers, strict=True):
            writer.write(staff, measure, index, place, page.signatures[index])
        for direction in self._directions[index]:
            _add_direction(measure, direction, place)
        return measure


def _meter(measure: Measure) -> dict[str, str]:
    return {"meter.count": str(measure.metre.beats), "meter.unit": str(measure.metre.unit)}


def _key(fifths: int) -> dict[str, str]:
    return {"sig": f"{abs(fifths)}{'s' if fifths > 0 else 'f'}" if fifths else "0"}


def _clef(clef: Clef) -> dict[str, str]:
    return {"shape": clef.shape, "line": str(clef.line)} | (
        {"dis": "8", "dis.place": clef.octave} if clef.octave else {}
    )


def _label(holder: Element, name: str) -> None:
    if name:
        add(holder, "label", text=name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…")
        words = name.split()
        short = [word if len(word) <= 6 else f"{word[:3]}." for word in (words[0], *words[1:][-1:])]
        add(holder, "labelAbbr", text=name if len(name) <= _LONGEST_LABEL // 2 else " ".join(short))


def _add_direction(measure: Element, direction: Direction, place: Measure) -> None:
    offset = min(max(direction.tick, place.start), place.stop) - place.start
    beat = 1 + offset * place.metre.unit / (4 * QUARTER)
    element = add(measure, direction.name, {"staff": str(direction.staff + 1), "tstamp": f"{beat:.4g}"})
    element.attrib.update(direction.attributes)
    if direction.name == "tempo":
        glyphs = _METRONOME_NOTES[direction.attributes["mm.unit"]] + _METRONOME_DOT * int(
            direction.attributes["mm.dots"]
        )
        add(element, "rend", {"glyph.auth": "smufl"}, glyphs).tail = direction.text
    elif direction.name == "reh":
        add(element, "rend", {"rend": "box"}, direction.text)
    else:
        element.text = direction.text or None
