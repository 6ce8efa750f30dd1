"""The values of the fields for key, clef, metre, tempo and the order of parts."""

import re
from fractions import Fraction

from ...model.bars import Metre
from ...model.limits import MAX_BARS, require_at_most
from ...model.pitch import SHARPS
from .written import Mark, Sign

ACCIDENTALS = {"^": "s", "^^": "x", "_": "f", "__": "ff", "=": "n", "^/": "1qs", "_/": "1qf"}

_MODES = {
    "": 0,
    "maj": 0,
    "ion": 0,
    "lyd": 1,
    "mix": -1,
    "dor": -2,
    "m": -3,
    "min": -3,
    "aeo": -3,
    "phr": -4,
    "loc": -5,
}
_KEY = re.compile(rf"([A-G])([#b]?)\s*(?i:({'|'.join(mode for mode in _MODES if len(mode) == 3)})[a-z]*|(m)\b)?")
_KEY_ACCIDENTAL = re.compile(r"(?<![^\sA-Ga-g])(\^\^|__|[\^_]/?|(?<!\w\w)=)([A-Ga-g])")
_CLEFS = {"treble": ("G", "2"), "alto": ("C", "3"), "tenor": ("C", "4"), "bass": ("F", "4"), "perc": ("perc", "3")}
_CLEF = re.compile(rf"\b({'|'.join(_CLEFS)})([1-5]?)([-+]8)?(?![a-z])")
_QUOTED = re.compile(r'"([^"]*)"')
_FRACTION = re.compile(r"([1-9]\d{0,2})\s*/\s*([1-9]\d{0,2})")
_METRE = re.compile(r"\(?(\d{1,3}(?:\+\d{1,3})*)\)?\s*/\s*([1-9]\d{0,2})")
_METRE_SYMBOLS = {"C": ("4", "4", "common"), "C|": ("2", "2", "cut")}
_TEMPO = re.compile(r"(?:([^=]*)=)?\s*([1-9]\d{0,3})\b")


def key_in(value: str) -> Sign | None:
    """None if the field only names a clef."""
    value = re.sub(r"\b[a-z]{2,}=\S*", "", value).strip()
    named = _KEY.match(value)
    changed = {letter.lower(): ACCIDENTALS[sign] for sign, letter in _KEY_ACCIDENTAL.findall(value)}
    mode = (named[3] or named[4] or "").lower() if named else ""
    if named and not re.search(r"\bexp\b", value):
        fifths = SHARPS.index(named[1]) - 1 + {"#": 7, "b": -7, "": 0}[named[2]] + _MODES[mode]
    elif value.startswith(("HP", "Hp")):
        fifths = 2
    elif changed or named or value.startswith("none"):
        fifths = 0
    else:
        return None
    sign = "s" if fifths > 0 else "f"
    if changed:
        usual = dict.fromkeys(SHARPS.lower()[:: 1 if fifths > 0 else -1][: abs(fifths)], sign)
        return Sign("keySig", {}, tuple((usual | changed).items()))
    minor = {"mode": "minor"} if _MODES[mode] == _MODES["min"] else {}
    return Sign("keySig", {"sig": f"{abs(fifths)}{sign}" if fifths else "0", **minor})


def clef_in(value: str) -> Sign | None:
    found = _CLEF.search(_QUOTED.sub("", value))
    if found is None:
        return None
    shape, line = _CLEFS[found[1]]
    displaced = {"dis": "8", "dis.place": "below" if found[3] == "-8" else "above"} if found[3] else {}
    return Sign("clef", {"shape": shape, "line": found[2] or line, **displaced})


def setting_in(value: str, name: str) -> int | None:
    """Such as `octave=-1`."""
    found = re.search(rf"\b{name}=([-+]?\d{{1,2}})\b", value)
    return int(found[1]) if found else None


def name_in(value: str) -> str:
    found = re.search(r'\b(?:name|nm)=(?:"([^"]*)"|(\S+))', value)
    return (found[1] or found[2] or "").replace("\\n", " ") if found else ""


def fraction_in(value: str) -> Fraction | None:
    """A part of a whole note, in quarter notes."""
    found = _FRACTION.search(value)
    return Fraction(4 * int(found[1]), int(found[2])) if found else Fraction(4) if value == "1" else None


def metre_in(value: str) -> Sign:
    if value in _METRE_SYMBOLS:
        return Sign("meterSig", dict(zip(("count", "unit", "sym"), _METRE_SYMBOLS[value], strict=True)))
    found = _METRE.match(value)
    return Sign("meterSig", {"count": found[1], "unit": found[2]} if found else {"sym": "open"})


def metre_of(sign: Sign) -> Metre:
    """Free metre counts as 4/4."""
    return Metre(sum(map(int, sign.attributes.get("count", "4").split("+"))), int(sign.attributes.get("unit", "4")))


def tempos_in(value: str, unit: Fraction) -> list[Mark]:
    """The words and the metronome mark. Old files count in the unit length, as `120` or `C3=40`."""
    marks = [Mark("tempo", text=words) for words in _QUOTED.findall(value)]
    if found := _TEMPO.match(_QUOTED.sub("", value).strip()):
        beat = found[1] or ""
        units = re.fullmatch(r"[CL]([1-9])\s*", beat)
        quarters = sum(Fraction(4 * int(count), int(part)) for count, part in _FRACTION.findall(beat))
        quarters = quarters or unit * (int(units[1]) if units else 1)
        dotted = quarters.numerator == 3
        shown = {"mm": found[2], "mm.unit": str((6 if dotted else 4) / quarters), "mm.dots": str(int(dotted))}
        exact = {"midi.bpm": f"{float(quarters * int(found[2])):f}"}
        marks.append(Mark("tempo", exact | shown if shown["mm.unit"].isdecimal() else exact))
    return marks


def order_in(value: str) -> str:
    """`(AB)2C` is `ABABC`. Empty if the field is mere words."""
    if not re.fullmatch(r"[A-Z\d(). ]*", value):
        return ""
    groups = [""]
    for token, times in re.findall(r"([A-Z()])(\d{0,6})", value):
        if token == "(":
            groups.append("")
        elif token != ")" or len(groups) > 1:
            played = groups.pop() if token == ")" else token
            require_at_most(len(groups[-1]) + len(played) * int(times or 1), MAX_BARS, "parts in the order of parts")
            groups[-1] += played * int(times or 1)
    return groups[0] if len(groups) == 1 else ""
