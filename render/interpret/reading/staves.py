"""The staves and their instruments, and the key, metre and transposition in force as the page is read."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from ....formats import hints
from ....formats.mei.tree import MEI, children
from ....formats.xml import XML_ID, Element, local_name
from ....model.bars import Metre
from ....model.text import one_line
from ..instruments import PIANO, program_for
from ..written import Part
from .spelling import KeySignature, key_of_fifths, key_signature, natural_key
from .values import integer, midi_value, real

_METRE_SYMBOLS = {"common": ("4", "4"), "cut": ("2", "2")}
_GUITAR = {1: 64, 2: 59, 3: 55, 4: 50, 5: 45, 6: 40}
_TWO_HANDED = frozenset({*range(24), 46})
_MINOR_MODES = ("minor", "aeolian")
_ACCIDENTAL_GLYPHS = str.maketrans("\ue260\ue261\ue262", "♭♮♯")
_MOST_BEATS = 1000


@dataclass(frozen=True, slots=True)
class TimeSignature:
    metre: Metre | None = None
    pulse: tuple[Fraction, ...] = (Fraction(1),)

    @property
    def quarters(self) -> float | None:
        return self.metre and 4 * self.metre.beats / self.metre.unit


@dataclass(slots=True)
class Staff:
    """`index` counts from 0 at the top. `instrument` is the name from which a drum is chosen."""

    index: int
    part: Part
    program: int = PIANO
    instrument: str = ""
    key: KeySignature = field(default_factory=KeySignature)
    time: TimeSignature = field(default_factory=TimeSignature)
    minor: bool = False
    transposition: int = 0
    percussion: bool = False
    ticks_per_quarter: float | None = None
    default_duration: str | None = None
    default_octave: int = 4
    courses: dict[int, int] = field(default_factory=_GUITAR.copy)


class Staves:
    """A staff keeps its number, and so its tracks, from one movement to the next."""

    def __init__(self) -> None:
        self.parts: list[Part] = []
        self.by_number: dict[str, Staff] = {}
        self.programs: dict[str, int] = {}
        self._general = Staff(0, Part("", PIANO))

    def staff(self, number: str, part: Part | None = None) -> Staff:
        """The staff with this number. One that is met for the first time joins `part`, or is a part by itself."""
        if number not in self.by_number:
            part = part or Part("", PIANO)
            if not part.staves:
                self.parts.append(part)
            part.staves.append(len(self.by_number))
            staff = self.by_number[number] = Staff(len(self.by_number), part, part.program, part.name)
            staff.key, staff.time = self._general.key, self._general.time
        return self.by_number[number]

    def define(self, definition: Element, *, opening: bool = False) -> None:
        """Follow a scoreDef or a staffDef. The `opening` one of a movement cancels earlier keys and transpositions."""
        staff_definitions = list(definition.iter(f"{MEI}staffDef"))
        shared: dict[Element | None, Part] = {}
        for position, element in enumerate(staff_definitions, 1):
            group = element.getparent()
            part = _part_of(element)
            if group is not None and _is_one_instrument(group):
                part = shared.setdefault(group, _part_of(element, whole_group=True))
            staff = self.staff(element.get("n", str(position)), part)
            if _describes_instrument(element):
                staff.program, staff.instrument = _program_of(element), part.name or staff.instrument
                staff.instrument += " " + " ".join(_instrument_names(element))
        for staff in (self._general, *self.by_number.values()) if opening else ():
            staff.key, staff.transposition, staff.percussion = KeySignature(), 0, False
        if local_name(definition) == "scoreDef":
            self._follow_everywhere(definition, opening)
        for position, element in enumerate(staff_definitions, 1):
            _follow(element, self.by_number[element.get("n", str(position))])
        for instrument in definition.iter(f"{MEI}instrDef"):
            if (program := _stated_program(instrument)) is not None:
                self.programs[instrument.get(XML_ID, "")] = program

    def _follow_everywhere(self, definition: Element, opening: bool) -> None:
        """A key for the whole score is the sounding one, so a transposing staff keeps its distance from it."""
        before = self._general.key
        _follow(definition, self._general)
        for staff in self.by_number.values():
            own, general = staff.key, self._general.key
            _follow(definition, staff)
            if opening or general is before or not staff.transposition % 12:
                continue
            if own.fifths is not None and before.fifths is not None and general.fifths is not None:
                staff.key = key_of_fifths(own.fifths + general.fifths - before.fifths)


def follow_sign(sign: Element, staff: Staff) -> None:
    """A clef, keySig, meterSig or meterSigGrp, in a definition or among the notes."""
    match local_name(sign):
        case "clef":
            staff.percussion = sign.get("shape") == "perc"
        case "keySig":
            staff.key = key_signature(sign.get("sig"), children(sign, "keyAccid"))
            staff.minor = sign.get("mode") in _MINOR_MODES
        case "meterSig":
            staff.time = _time_signature([sign], "") or staff.time
        case "meterSigGrp":
            signs = children(sign, "meterSig")
            staff.time = _time_signature(signs if sign.get("func") == "mixed" else signs[:1], "") or staff.time


def _follow(definition: Element, staff: Staff) -> None:
    if signature := definition.get("keysig", definition.get("key.sig")):
        staff.key = key_signature(signature, [])
    if signature or definition.get("key.mode"):
        staff.minor = definition.get("key.mode") in _MINOR_MODES
    if shape := definition.get("clef.shape"):
        staff.percussion = shape == "perc"
    if (semitones := integer(definition.get("trans.semi"))) is not None:
        staff.transposition = semitones
    staff.time = _time_signature([definition], "meter.") or staff.time
    staff.ticks_per_quarter = real(definition.get("ppq")) or staff.ticks_per_quarter
    staff.default_duration = definition.get("dur.default", staff.default_duration)
    staff.default_octave = integer(definition.get("oct.default")) or staff.default_octave
    for child in definition:
        follow_sign(child, staff)
    for course in definition.iterfind(f"{MEI}tuning/{MEI}course"):
        accidental = {"s": 1, "f": -1}.get(course.get("accid", ""), 0)
        key = natural_key(course.get("pname", ""), integer(course.get("oct")) or 0) + accidental
        staff.courses[integer(course.get("n")) or 0] = key


def _time_signature(signs: list[Element], prefix: str) -> TimeSignature | None:
    terms: list[tuple[list[int], int]] = []
    for sign in signs:
        if sign.get(prefix + "sym") == "open":
            return TimeSignature()
        count, unit = _METRE_SYMBOLS.get(sign.get(prefix + "sym", ""), ("", "4"))
        groups = [int(group) for group in re.findall(r"\d{1,9}", sign.get(prefix + "count", count))]
        value = integer(sign.get(prefix + "unit", unit)) or 0
        if 0 < sum(groups) <= _MOST_BEATS and 0 < value <= _MOST_BEATS:
            terms.append(([group for group in groups if group], value))
    if not terms:
        return None
    finest = max(unit for _, unit in terms)
    beats = round(sum(sum(groups) * finest / unit for groups, unit in terms))
    return TimeSignature(Metre(beats, finest), tuple(beat for term in terms for beat in _pulse(*term)))


def _pulse(groups: list[int], unit: int) -> list[Fraction]:
    """The beats that a conductor gives: two in 6/8, and two unequal ones in 3+2/8."""
    if len(groups) > 1 and unit >= 8:
        return [Fraction(4 * group, unit) for group in groups]
    count = sum(groups)
    if len(groups) == 1 and count > 3 and count % 3 == 0:
        return [Fraction(12, unit)] * (count // 3)
    return [Fraction(4, unit)] * count


def _label(element: Element) -> str:
    label = element.find(f"{MEI}label")
    text = element.get("label", "") if label is None else " ".join(label.itertext())
    return re.sub(" (?=[♭♮♯])", "", one_line(text).translate(_ACCIDENTAL_GLYPHS))


def _holders(staff_definition: Element) -> list[Element]:
    """A staff's definition, and the groups whose name or instrument can stand for its own."""
    return [staff_definition, *staff_definition.iterancestors(f"{MEI}staffGrp")]


def _instrument(staff_definition: Element) -> Element | None:
    return next((found for holder in _holders(staff_definition) for found in children(holder, "instrDef")), None)


def _instrument_names(staff_definition: Element) -> list[str]:
    names = [_label(holder) for holder in _holders(staff_definition)]
    if (instrument := _instrument(staff_definition)) is not None:
        names[1:1] = instrument.get(hints.PART_NAME, ""), instrument.get("label", "")
    return names


def _describes_instrument(staff_definition: Element) -> bool:
    return any(_instrument_names(staff_definition)) or _instrument(staff_definition) is not None


def _stated_program(instrument: Element) -> int | None:
    program = midi_value(instrument.get("midi.instrnum"))
    return program_for(instrument.get("midi.instrname", "")) if program is None else program


def _program_of(staff_definition: Element) -> int:
    instrument = _instrument(staff_definition)
    candidates = [None if instrument is None else _stated_program(instrument)]
    candidates += map(program_for, _instrument_names(staff_definition))
    return next((program for program in candidates if program is not None), PIANO)


def _part_of(staff_definition: Element, *, whole_group: bool = False) -> Part:
    holders = _holders(staff_definition)
    labels = map(_label, [holders[1], holders[0]] if whole_group else holders)
    part = Part(next(filter(None, labels), ""), _program_of(staff_definition))
    if (instrument := _instrument(staff_definition)) is not None:
        unshown = instrument.get(hints.PART_NAME) or instrument.get("midi.instrname", "").replace("_", " ")
        part.name = part.name or one_line(unshown)
        part.channel = integer(instrument.get("midi.channel"))
        part.volume, part.pan = midi_value(instrument.get("midi.volume")), midi_value(instrument.get("midi.pan"))
    return part


def _is_one_instrument(group: Element) -> bool:
    staves = children(group, "staffDef")
    if local_name(group) != "staffGrp" or len(staves) < 2 or children(group, "staffGrp"):
        return False
    if children(group, "instrDef") and not any(children(staff, "instrDef") for staff in staves):
        return True
    programs = {_program_of(staff) for staff in staves}
    braced = "brace" in (group.get("symbol"), *(symbol.get("symbol") for symbol in children(group, "grpSym")))
    unnamed_pair = len(staves) == 2 and not any(map(_label, staves)) and group.get("symbol") != "bracket"
    return len(programs) == 1 and programs <= _TWO_HANDED and len(staves) <= 3 and (braced or unnamed_pair)
