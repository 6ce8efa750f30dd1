"""One part, read for what it sounds: the place, length and key of each note, and the controls between them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from ...model.pitch import SEMITONES
from .. import hints
from ..xml import Element
from .controls import (
    Control,
    bank_controls,
    barline_controls,
    hidden_controls,
    pedal_controls,
    sound_controls,
    unplayed,
    velocity,
)
from .instruments import Instruments
from .numbers import Divisions, decimal, duration, whole

_ZERO = Fraction(0)
_ACCIDENTALS = {
    "sharp": 1,
    "flat": -1,
    "double-sharp": 2,
    "sharp-sharp": 2,
    "flat-flat": -2,
    "quarter-sharp": 0.5,
    "quarter-flat": -0.5,
    "three-quarters-sharp": 1.5,
    "three-quarters-flat": -1.5,
}
_MARKS = {"sharp": "s", "flat": "f", "double-sharp": "x", "sharp-sharp": "ss", "flat-flat": "ff"}
_ARTICULATIONS = {"staccato": "stacc", "staccatissimo": "stacciss", "tenuto": "ten", "accent": "acc"}
_TYPES = ("maxima", "long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th", "256th")
_TIES = {(True, False): "i", (True, True): "m", (False, True): "t"}


@dataclass(slots=True)
class PartBar:
    """`notes` holds the MEI attributes for each note and rest, by id. `filled` does not count whole-bar rests."""

    notes: dict[str, dict[str, str]] = field(default_factory=dict)
    controls: list[Control] = field(default_factory=list)
    filled: Fraction = _ZERO
    rested: Fraction = _ZERO
    metre: Fraction | None = None
    bars_back: int = 0
    accidental_marks: dict[str, str] = field(default_factory=dict)


class Part:
    def __init__(self, part: Element, score_part: Element, first_staff: int) -> None:
        self.first_staff = first_staff
        self.staves = whole(part.findtext("measure/attributes/staves"), 1)
        self.instruments = Instruments(score_part)
        self._divisions = Fraction(1)
        self._texts: dict[Divisions, str] = {}
        self._metre: Fraction | None = None
        self._bars_back = 0
        self._transpositions: dict[int, float] = {}
        self._percussion_clef = False
        self._pedals: dict[str, str] = {}
        self._tied_alters: dict[int, float] = {}
        self._onset: Divisions = 0
        self._cursor: Divisions = 0
        self._filled: Divisions = 0
        self.bars = [self._bar(measure) for measure in part.iterchildren("measure")]
        for bar in self.bars[:1]:
            bar.controls += bank_controls(score_part)

    def _bar(self, measure: Element) -> PartBar:
        bar = PartBar()
        self._onset = self._cursor = self._filled = 0
        for element in measure:
            match element.tag:
                case "note":
                    self._note(element, bar)
                case "backup":
                    self._cursor = max(self._cursor - duration(element.findtext("duration")), 0)
                case "forward":
                    self._cursor += duration(element.findtext("duration"))
                    reached = self._cursor / self._divisions
                    bar.filled = max(bar.filled, min(reached, self._metre or reached))
                case "attributes":
                    self._attributes(element, bar)
                case "direction":
                    self._direction(element, bar)
                case "sound":
                    self._sound(element, None, bar)
                case "barline":
                    onset = (
                        _ZERO if element.get("location") == "left" else max(self._filled / self._divisions, bar.rested)
                    )
                    self._place(barline_controls(element), onset, None, bar)
        bar.filled = max(bar.filled, self._filled / self._divisions)
        bar.metre, bar.bars_back = self._metre, self._bars_back
        return bar

    def _in_quarters(self, divisions: Divisions) -> str:
        if divisions not in self._texts:
            self._texts[divisions] = str(divisions / self._divisions)
        return self._texts[divisions]

    def _attributes(self, attributes: Element, bar: PartBar) -> None:
        if (divisions := decimal(attributes.findtext("divisions"))) and divisions > 0:
            if self._cursor or self._filled:
                self._cursor *= divisions / self._divisions
                self._filled *= divisions / self._divisions
            self._divisions, self._texts = divisions, {}
        if (time := attributes.find("time")) is not None:
            self._metre = _bar_length(time)
        for transpose in attributes.iterchildren("transpose"):
            semitones = float(decimal(transpose.findtext("chromatic")) or 0)
            staff = whole(transpose.get("number"))
            for number in [staff] if staff else range(1, self.staves + 1):
                self._transpositions[number] = semitones + 12 * whole(transpose.findtext("octave-change"))
            if transpose.find("double") is not None:
                bar.controls.append(unplayed("a part's doubling at the octave is not played"))
        self._percussion_clef |= any(sign.text == "percussion" for sign in attributes.iterfind("clef/sign"))
        for repeat in attributes.iterfind("measure-style/measure-repeat"):
            self._bars_back = whole(repeat.text, 1) if repeat.get("type") == "start" else 0

    def _direction(self, direction: Element, bar: PartBar) -> None:
        if pedals := list(pedal_controls(direction, self._pedals)):
            self._place(pedals, self._moved(direction.find("offset")), direction, bar)
        for sound in direction.iterchildren("sound"):
            self._sound(sound, direction, bar)

    def _sound(self, sound: Element, direction: Element | None, bar: PartBar) -> None:
        self.instruments.change(sound)
        offset = sound.find("offset")
        if offset is None and direction is not None:
            offset = direction.find("offset[@sound='yes']")
        self._place(sound_controls(sound, direction), self._moved(offset), direction, bar)

    def _moved(self, offset: Element | None) -> Fraction:
        divisions = None if offset is None else decimal(offset.text)
        return max(self._cursor + (divisions or 0), 0) / self._divisions

    def _place(self, controls: Iterable[Control], onset: Fraction, direction: Element | None, bar: PartBar) -> None:
        for control in controls:
            staff = 1 if direction is None else max(whole(direction.findtext("staff")), 1)
            control.attributes.update({hints.ONSET: str(onset), "staff": str(self.first_staff + staff - 1)})
            bar.controls.append(control)

    def _note(self, note: Element, bar: PartBar) -> None:
        children = {str(child.tag): child for child in note}
        length: Divisions = 0
        if "grace" not in children:
            length = duration(_text(children.get("duration"))) or _written_quarters(note) * self._divisions
        if "chord" not in children:
            self._onset = self._cursor
            self._cursor += length
        found = bar.notes[note.get("id", "")] = {hints.ONSET: self._in_quarters(self._onset)}
        if length:
            found[hints.QUARTERS] = self._in_quarters(length)
        rest = children.get("rest")
        if rest is not None and not self._onset and (rest.get("measure") == "yes" or self._is_bar_rest(children)):
            bar.rested = max(bar.rested, self._cursor / self._divisions)
        elif self._cursor > self._filled:
            self._filled = self._cursor
        if rest is None:
            found |= self._sounding(children)
            found |= _manner(note, children)
            if "notations" in children or "tie" in children:
                _read_notations(note, bar)

    def _is_bar_rest(self, children: dict[str, Element]) -> bool:
        """Whether a rest at the start of a bar is a semibreve that stands for the bar, whatever its length."""
        return _text(children.get("type")) == "whole" and self._metre is not None and self._metre < 4

    def _sounding(self, children: dict[str, Element]) -> dict[str, str]:
        pitch, instrument = children.get("pitch"), children.get("instrument")
        found = {hints.DRUM: "false"} if self._percussion_clef else {}
        if pitch is not None:
            values = {child.tag: child.text or "" for child in pitch}
            natural = SEMITONES.get(values.get("step", "").strip().upper(), 0) + 12 * whole(values.get("octave"), 4)
            stated = decimal(values.get("alter"))
            alter = self._shown_alter(natural, children) if stated is None else float(stated)
            found[hints.ALTER] = f"{alter:g}"
            alter += self._transpositions.get(whole(_text(children.get("staff")), 1), 0)
            found["pnum"] = str(natural + 12 + int(alter))
            if alter != int(alter):
                found[hints.CENTS] = f"{(alter - int(alter)) * 100:.2f}"
        instrument_id = None if instrument is None else instrument.get("id")
        return found | self.instruments.hints_for(instrument_id, pitched=pitch is not None)

    def _shown_alter(self, natural: int, children: dict[str, Element]) -> float:
        """Some files leave `alter` out beside an accidental, and on the notes tied to that."""
        carried = self._tied_alters.pop(natural, 0) if "tie" in children else 0
        alter = _ACCIDENTALS.get(_text(children["accidental"]), 0) if "accidental" in children else carried
        if alter and "tie" in children and children["tie"].get("type") == "start":
            self._tied_alters[natural] = alter
        return alter


def _manner(note: Element, children: dict[str, Element]) -> dict[str, str]:
    found = {}
    if "tie" in children or "notations" in children:
        kinds = {tie.get("type") for tie in note.iter("tie", "tied")}
        if tie := _TIES.get((bool(kinds & {"start", "continue"}), bool(kinds & {"stop", "continue"}))):
            found[hints.TIE] = tie
    if "cue" in children:
        found[hints.SILENT] = "true"
    if passes := note.get("time-only"):
        found[hints.PASSES] = passes
    if level := velocity(note.get("dynamics")):
        found["vel"] = level
    if note.get("pizzicato") == "yes":
        found[hints.INSTRUMENT] = "pizzicato"
    if (grace := children.get("grace")) is not None:
        for name, kind in (("steal-time-previous", "unacc"), ("steal-time-following", "acc")):
            if percent := decimal(grace.get(name)):
                found |= {"grace": kind, "grace.time": f"{float(percent):g}%"}
    return found


def _read_notations(note: Element, bar: PartBar) -> None:
    note_id = note.get("id", "")
    for sign in note.iter("accidental-mark", "other-ornament", "tie"):
        if sign.tag == "accidental-mark":
            bar.accidental_marks[note_id] = _MARKS.get(_text(sign), "n")
        elif sign.tag == "other-ornament":
            bar.controls.append(Control("ornam", {}))
        elif sign.get("time-only"):
            bar.controls.append(unplayed("a tie meant only for certain passes (time-only) is held wherever it can be"))
    for notations in note.iterchildren("notations"):
        if notations.get("print-object") == "no":
            bar.controls += hidden_controls(notations, note_id)
            if touches := [_ARTICULATIONS[str(sign.tag)] for sign in notations.iter(*_ARTICULATIONS)]:
                bar.notes[note_id]["artic.ges"] = " ".join(touches)
            for tremolo in notations.iter("tremolo"):
                if tremolo.get("type") not in ("start", "stop"):
                    bar.notes[note_id][hints.SLASHES] = str(whole(tremolo.text) or 3)


def _text(element: Element | None) -> str:
    return "" if element is None else (element.text or "").strip()


def _written_quarters(note: Element) -> Fraction:
    """The length of a note whose duration was left out."""
    kind = _text(note.find("type"))
    if kind not in _TYPES:
        return _ZERO
    plain = Fraction(32, 2 ** _TYPES.index(kind)) * (2 - Fraction(1, 2 ** len(note.findall("dot"))))
    normal, actual = (whole(note.findtext(f"time-modification/{name}-notes")) for name in ("normal", "actual"))
    return plain * normal / actual if normal > 0 and actual > 0 else plain


def _bar_length(time: Element) -> Fraction | None:
    quarters = _ZERO
    for beats, unit in zip(time.iterchildren("beats"), time.iterchildren("beat-type"), strict=False):
        if whole(unit.text) > 0:
            quarters += Fraction(4 * sum(whole(term) for term in _text(beats).split("+")), whole(unit.text))
    return quarters if quarters > 0 else None
