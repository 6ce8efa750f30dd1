"""Reads normalised MEI, movement by movement: first the bars and their events, then what points at them."""

from collections.abc import Iterator

from ....formats import hints
from ....formats.mei.tree import MEI
from ....formats.xml import Element, local_name
from ....model.limits import MAX_BARS, require_at_most
from ....model.text import one_line
from ..omissions import Omissions
from ..written import SAME_PLACE, Ending, Piece, Tempo, WrittenBar, WrittenMovement
from .attachments import ATTACHMENTS, attach_attributes, carry_tied_accidentals
from .directions import DIRECTIONS, DirectionReader, stated_bpm
from .events import Content, read_content
from .expansions import Router, check_expansion
from .inner_repeats import divide_at_inner_repeats
from .page import Measure, Page
from .repeat_signs import fill_repeat_signs
from .rhythm import Rhythms
from .signs import read_bar_lines, read_ending
from .staves import Staves, TimeSignature
from .techniques import follow_noteheads
from .values import integer, number, real

_NOT_PLAYED = {
    "harm": "chord symbols and figured bass are not played",
    "gliss": "a glissando is played as its first and last notes only",
    "bend": "a bend is not played",
    "ornam": "an ornament of an unknown kind is not played",
    "harpPedal": "a harp pedal diagram is not played",
    "ossia": "an ossia is not played",
    "cpMark": "a colla parte or copy mark is not played",
    "lv": "a let-ring tie is not played",
}
_SPOKEN = {"arpeg": "an arpeggio", "phrase": "a phrase mark", "breath": "a breath mark"}
_LONGEST_BAR_QUARTERS = 100_000
_SLIVER_QUARTERS = 1 / 64
_STAFF = f"{MEI}staff"
_IN_STAFF = [MEI + name for name in (*DIRECTIONS, *ATTACHMENTS)]


def read_piece(mei: Element, omissions: Omissions, expansion: str | None) -> Piece:
    if expansion is not None:
        check_expansion(mei, expansion)
    staves = Staves()
    scores = mei.findall(f"{MEI}music/{MEI}body/{MEI}mdiv/{MEI}score")
    movements: list[WrittenMovement] = []
    bars_before = 0
    for count, score in enumerate(scores, 1):
        where = f" of movement {count}" if len(scores) > 1 else ""
        measures = _MeasureReader(score, staves, omissions, bars_before, where).measures
        if not measures:
            continue
        page = Page(measures, staves)
        label = one_line(next(score.iterancestors()).get("label", ""))
        _read_controls(page, omissions, label)
        divide_at_inner_repeats(measures)
        bars = [bar for measure in measures for bar in measure.bars]
        route = Router(score, {measure.element: measure.bars for measure in measures}, expansion, omissions).route()
        movements.append(WrittenMovement(label or f"Movement {count}", bars, route))
        bars_before += len(bars)
    return Piece(staves.parts, movements)


class _MeasureReader:
    def __init__(self, score: Element, staves: Staves, omissions: Omissions, bars_before: int, where: str) -> None:
        self.measures: list[Measure] = []
        self._staves = staves
        self._omissions = omissions
        self._rhythms = Rhythms(score)
        self._index = bars_before
        self._where = where
        self._start = 0.0
        self._defined_tempo: float | None = None
        self._opening = score.find(f"{MEI}scoreDef")
        self._read(score, None)
        read_bar_lines(self.measures)
        _find_upbeats([bar for measure in self.measures for bar in measure.bars])

    def _read(self, parent: Element, ending: Ending | None) -> None:
        for element in parent:
            match local_name(element):
                case "scoreDef" | "staffDef":
                    self._staves.define(element, opening=element is self._opening)
                    self._defined_tempo = stated_bpm(element, self._time().metre) or self._defined_tempo
                case "measure":
                    self._measure(element, ending)
                case "section" if element.find(f"{MEI}staff") is not None:
                    self._measure(element, ending)
                case "section":
                    self._read(element, ending)
                case "ending":
                    self._read(element, read_ending(element))

    def _time(self) -> TimeSignature:
        return next((staff.time for staff in self._staves.by_number.values() if staff.time.metre), TimeSignature())

    def _measure(self, element: Element, ending: Ending | None) -> None:
        for definition in element.iter(f"{MEI}staffDef"):
            self._staves.define(definition)
        tempos = [
            (number(mark.get("tstamp")) or 1, stated_bpm(mark, self._time().metre))
            for mark in element.iter(f"{MEI}tempo")
        ]
        opening = [bpm for stamp, bpm in tempos if bpm and stamp <= 1]
        self._rhythms.bpm = next(iter(opening), self._defined_tempo or self._rhythms.bpm)
        content = read_content(element, self._staves, self._rhythms)
        self._rhythms.bpm = next((bpm for _, bpm in reversed(tempos) if bpm), self._rhythms.bpm)
        quarters = real(element.get(hints.QUARTERS)) or self._length(element, content)
        require_at_most(quarters, _LONGEST_BAR_QUARTERS, "quarter notes in one bar", element.sourceline)
        count = _bars_in(content)
        require_at_most(self._index + count, MAX_BARS, "bars", element.sourceline)
        bars = [self._bar(element.get("n"), offset, quarters, ending) for offset in range(count)]
        _fit_rests(content, quarters)
        for event in content.whole_bar:
            event.onset, event.end = 0, quarters * count
        bars[0].events = sorted(content.events, key=lambda event: event.onset)
        if self._defined_tempo:
            bars[0].directions.append(Tempo(self._defined_tempo))
            self._defined_tempo = None
        self.measures.append(Measure(element, bars, content))

    def _length(self, measure: Element, content: Content) -> float:
        """A bar is as long as its fullest voice, except that rests alone do not make it longer than its metre."""
        metre = self._time().quarters
        filled = max(content.filled, default=metre or 4)
        if metre is None or filled < metre - SAME_PLACE or measure.get("metcon") == "false":
            return filled
        if content.sounded <= metre + SAME_PLACE:
            return metre
        place = f"bar {measure.get('n', self._index + 1)}{self._where}"
        self._omissions.add("longer than its metre, and played as it is written", place)
        return filled

    def _bar(self, stated: str | None, offset: int, quarters: float, ending: Ending | None) -> WrittenBar:
        if stated and not offset:
            name = one_line(stated)
        elif stated and stated.isdecimal():
            name = str((integer(stated) or 0) + offset)
        else:
            previous = integer(self.measures[-1].bars[-1].number) if self.measures else 0
            name = str((self._index if previous is None else previous + offset) + 1)
        time = self._time()
        # The key of the piece is that of an instrument in C.
        staves = sorted(
            self._staves.by_number.values(), key=lambda staff: staff.percussion or staff.transposition % 12 != 0
        )
        fifths = staves[0].key.fifths if staves else None
        place = f"bar {name}{self._where}"
        bar = WrittenBar(name, place, self._index, self._start, quarters, time.metre, time.pulse, fifths)
        bar.minor, bar.signs.ending = bool(staves) and staves[0].minor, ending
        self._index += 1
        self._start += quarters
        return bar


def _fit_rests(content: Content, quarters: float) -> None:
    """A rest that lies beyond the bar line is still a symbol, and gets a sliver of time before it."""
    late = [event for event in content.events if event.is_rest and event.onset > quarters - SAME_PLACE]
    for order, rest in enumerate(reversed(late), 1):
        rest.onset = max(quarters - order * _SLIVER_QUARTERS, 0)
    for event in content.events:
        if event.is_rest:
            event.end = min(event.end, quarters)


def _bars_in(content: Content) -> int:
    if any(event.notes for event in content.events):
        return 1
    rests = [element for element in content.events.values() if local_name(element) == "multiRest"]
    return max([1, *(integer(rest.get("num")) or 1 for rest in rests)])


def _find_upbeats(bars: list[WrittenBar]) -> None:
    """A short bar lacks its beginning if it opens the music or a section, or completes the short bar before it."""
    for previous, bar in zip([None, *bars], bars, strict=False):
        lacking = 4 * bar.metre.beats / bar.metre.unit - bar.quarters if bar.metre else 0
        if lacking < SAME_PLACE or (previous is None and len(bars) == 1):
            continue
        opens = previous is None or (previous.closes_section and not bar.closes_section and not bar.signs.ending)
        if opens or (previous and not previous.missing and abs(previous.quarters - lacking) < SAME_PLACE):
            bar.missing = lacking


def _read_controls(page: Page, omissions: Omissions, title: str) -> None:
    directions = DirectionReader(page, omissions, title)
    attach_attributes(page)
    for measure in page.measures:
        bar = measure.bars[0]
        for control in _controls(measure.element):
            name = local_name(control)
            if problem := _NOT_PLAYED.get(name) or control.get(hints.UNPLAYED):
                omissions.add(problem, bar.place)
            elif name in DIRECTIONS:
                directions.read(control, bar)
            elif name in ATTACHMENTS and not ATTACHMENTS[name](control, measure, page):
                omissions.add(
                    f"{_SPOKEN.get(name, f'a {name}')} that lacks its first or last note is not played", bar.place
                )
    directions.finish()
    carry_tied_accidentals(page)
    _silence_the_unplayable(page, omissions)
    follow_noteheads(page, omissions)
    fill_repeat_signs(page, omissions)
    for bar in page.bars:
        bar.directions.sort(key=lambda direction: direction.onset)


def _controls(measure: Element) -> Iterator[Element]:
    """The control events of a measure. Those that are only played come last, so that they have the last word."""
    drawn = [control for child in measure for control in (child.iter(_IN_STAFF) if child.tag == _STAFF else [child])]
    undrawn = measure.findall(f"{MEI}annot[@type='{hints.UNDRAWN}']/*")
    return (control for control in [*drawn, *undrawn] if control.get(hints.SILENT) != "true")


def _silence_the_unplayable(page: Page, omissions: Omissions) -> None:
    for _, (bar, *_), content in page.measures:
        for note in (spelt.note for spelt in content.notes):
            if note.silent:
                omissions.add("cue notes and muted notes are not played", bar.place)
            elif not 0 <= note.key <= 127:
                omissions.add("a note that has no pitch, or lies outside MIDI's range, is not played", bar.place)
                note.silent = True
