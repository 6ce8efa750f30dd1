"""A MusicXML score on its way through Verovio's importer."""

from fractions import Fraction
from pathlib import Path

from lxml import etree

from ...model.errors import IctusError, Warn
from .. import hints
from ..mei.tree import MEI, add
from ..xml import XML_ID, Element, local_name
from .container import partwise_score
from .form import read_form
from .header import composer_of, title_of, write_header
from .mending import mend, withhold_form
from .parts import Part, PartBar
from .sections import regroup
from .voices import mark_home_staves

_ROUNDING_QUARTERS = Fraction(1, 48)
_EVENTS = [MEI + name for name in ("note", "rest", "space", "mRest", "mRpt")]


class MusicXmlSource:
    """What a score sounds like is read here, from the source. Verovio's import is trusted for what it looks like."""

    def __init__(self, root: Element, warn: Warn) -> None:
        mend(root, warn)
        self._warn = warn
        self._title, self._composer = title_of(root), composer_of(root)
        self._form = read_form(root.findall("part"))
        self._parts: list[Part] = []
        for part, entry in zip(root.iterfind("part"), root.iterfind("part-list/score-part"), strict=True):
            first_staff = self._parts[-1].first_staff + self._parts[-1].staves if self._parts else 1
            self._parts.append(Part(part, entry, first_staff))
        withhold_form(root)
        self._text = etree.tostring(root, encoding="unicode")

    def for_verovio(self) -> str:
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{self._text}'

    def complete(self, mei_root: Element) -> None:
        """Write into Verovio's MEI what playback needs and the import dropped or changed."""
        write_header(mei_root, self._title, self._composer)
        body = mei_root.find(f"{MEI}music/{MEI}body")
        if body is None or body.find(f"{MEI}mdiv/{MEI}score/{MEI}scoreDef") is None:
            raise IctusError("the score holds no music", "Export it as MusicXML again.")
        self._define_instruments(body)
        etree.strip_attributes(body, "midi.bpm")
        measures = {measure.get(XML_ID): measure for measure in body.iter(f"{MEI}measure")}
        for index, form in enumerate(self._form):
            if (measure := measures.get(form.measure_id)) is not None:
                self._complete_bar(measure, [part.bars[index] for part in self._parts])
        mark_home_staves(body)
        regroup(body, self._form)

    def _define_instruments(self, body: Element) -> None:
        definition = body.findall(f"{MEI}mdiv/{MEI}score/{MEI}scoreDef")[0]
        etree.strip_elements(definition, f"{MEI}instrDef")
        staves = {staff.get("n"): staff for staff in definition.iter(f"{MEI}staffDef")}
        for part in self._parts:
            staff = staves.get(str(part.first_staff))
            owner = staff if staff is None or part.staves == 1 else staff.getparent()
            if owner is not None:
                labels = sum(local_name(child) in ("grpSym", "label", "labelAbbr") for child in owner)
                owner.insert(labels, add(owner, "instrDef", part.instruments.definition()))

    def _complete_bar(self, measure: Element, bars: list[PartBar]) -> None:
        if quarters := _length_of(bars):
            measure.set(hints.QUARTERS, str(quarters))
        self._complete_events(measure, bars)
        _restore_mordent_accidentals(measure, bars)
        for superseded in measure.iterchildren(f"{MEI}pedal", f"{MEI}tie"):
            superseded.set(hints.SILENT, "true")
        if controls := [control for bar in bars for control in bar.controls]:
            holder = add(measure, "annot", {"type": hints.UNDRAWN})
            for control in controls:
                add(holder, *control)

    def _complete_events(self, measure: Element, bars: list[PartBar]) -> None:
        waiting = {note_id: found for bar in bars for note_id, found in bar.notes.items()}
        for event in measure.iter(_EVENTS):
            if event.tag == f"{MEI}mRpt":
                staff = int(next(event.iterancestors(f"{MEI}staff")).get("n", "1"))
                bar = [bar for part, bar in zip(self._parts, bars, strict=True) if part.first_staff <= staff][-1]
                event.set(hints.BARS_BACK, str(bar.bars_back or 1))
            elif found := waiting.pop(event.get(XML_ID, ""), None):
                if event.get("cue"):
                    event.set(hints.SILENT, "false")
                event.attrib.update(found)
        repeated = {note_id for bar in bars if bar.bars_back for note_id in bar.notes}
        if lost := sum("pnum" in found for note_id, found in waiting.items() if note_id not in repeated):
            self._warn(f"bar {measure.get('n')}: {lost} of its notes could not be engraved, and will not be played")


def read_musicxml(data: bytes, path: Path, warn: Warn) -> MusicXmlSource:
    """A score from the content of a .musicxml, .xml or .mxl file."""
    try:
        return MusicXmlSource(partwise_score(data, path), warn)
    except IctusError as error:
        raise error.within(path) from None


def _restore_mordent_accidentals(measure: Element, bars: list[PartBar]) -> None:
    marks = {note_id: mark for bar in bars for note_id, mark in bar.accidental_marks.items()}
    for note in measure.iter(f"{MEI}note") if marks else ():
        if mark := marks.get(note.get(XML_ID, "")):
            names = {f"#{holder.get(XML_ID)}" for holder in (note, *note.iterancestors(f"{MEI}chord"))}
            for mordent in measure.iterchildren(f"{MEI}mordent"):
                if mordent.get("startid") in names and not (mordent.get("accidupper") or mordent.get("accidlower")):
                    mordent.set("accidupper" if mordent.get("form") == "upper" else "accidlower", mark)


def _length_of(bars: list[PartBar]) -> Fraction | None:
    """A bar is as long as its fullest part. Tuplets that the divisions cannot express leave it a little off."""
    metre = bars[0].metre
    quarters = max(bar.filled for bar in bars)
    if not quarters:
        rested = max(bar.rested for bar in bars)
        return min(rested, metre) if rested and metre else rested or metre
    return metre if metre and abs(quarters - metre) <= _ROUNDING_QUARTERS else quarters
