"""MEI 2012, 2013, 3 and 4, respelled as MEI 5."""

import re

from ..xml import Element, local_name
from .tree import MEI, children, count_in, new, rename_attribute

_CURRENT = "5.1"
_VERSION = re.compile(r"\d{1,4}")

_ATTRIBUTES = {
    "barplace": "bar.place",
    "barthru": "bar.thru",
    "key.sig": "keysig",
    "key.sig.show": "keysig.visible",
    "keysig.show": "keysig.visible",
    "measperf": "unitdur",
    "meter.rend": "meter.form",
    "octave.default": "oct.default",
}
_ATTRIBUTES_OF = {
    "beatRpt": {"rend": "slash", "form": "slash"},
    "fTrem": {"slash": "beams"},
    "multiRest": {"n": "num"},
    **{line: {"rend": "lform"} for line in ("slur", "tie", "phrase", "octave", "gliss")},
    "barLine": {"rend": "form"},
}
_VALUES = {
    ("mordent", "form"): {"inv": "upper", "norm": "lower"},
    ("turn", "form"): {"inv": "lower", "norm": "upper"},
    ("beatRpt", "slash"): {"4": "1", "8": "1", "16": "2", "32": "3", "64": "4", "128": "5"},
}
_COMPOUND_ARTICULATIONS = {"marc-stacc": "marc stacc", "ten-stacc": "ten stacc", "dot": "stacc"}
_SPANS = {"slur", "phrase", "tie", "hairpin", "octave", "trill", "dir", "dynam", "gliss", "harm", "pedal"}
_BAR_AND_BEAT = re.compile(r"(?:(\d+)m *\+ *)?(\d+(?:\.\d*)?)")
_MOST_BEATS = 33
_PULSES = re.compile(r"(\d+)p?")


def upgrade(root: Element) -> None:
    """Respell a document in place. A file that states no version may use any of the old spellings."""
    stated = _VERSION.match(root.get("meiversion", ""))
    version = int(stated[0]) if stated else None
    if version is not None and 5 <= version < 2000:
        return
    before_4 = version is not None and version != 4
    for element in list(root.iter(MEI + "*")):
        _respell(element)
        if before_4:
            _respell_before_4(element)
    root.set("meiversion", _CURRENT)


def _respell(element: Element) -> None:
    name = local_name(element)
    for attribute in element.keys():  # noqa: SIM118  (iterating over an element gives its children)
        if attribute in _ATTRIBUTES:
            rename_attribute(element, attribute, _ATTRIBUTES[attribute])
    if name in ("pgHead2", "pgFoot2"):
        element.tag = MEI + name.removesuffix("2")
        element.set("func", "all")
    if element.get("meter.form") == "invis":
        del element.attrib["meter.form"]
        element.set("meter.visible", "false")
    if name in ("mordent", "turn") and element.get("form") in _VALUES[name, "form"]:
        element.set("form", _VALUES[name, "form"][element.get("form", "")])
    if name in ("staffDef", "staffGrp"):
        _label_as_child(element, "label.abbr", "labelAbbr")
        _label_as_child(element, "label", "label")


def _respell_before_4(element: Element) -> None:
    name = local_name(element)
    for old, current in _ATTRIBUTES_OF.get(name, {}).items():
        rename_attribute(element, old, current)
    if name == "beatRpt" and element.get("slash") in _VALUES[name, "slash"]:
        element.set("slash", _VALUES[name, "slash"][element.get("slash", "")])
    if pulses := _PULSES.fullmatch(element.attrib.pop("dur.ges", "")):
        element.set("dur.ppq", pulses[1])
    if name in _SPANS:
        _end_of_span(element)
    if element.attrib.pop("size", "") == "cue":
        element.set("fontsize", "small")
    element.attrib.pop("tstamp.ges", None)
    if artic := element.get("artic"):
        element.set("artic", " ".join(_COMPOUND_ARTICULATIONS.get(word, word) for word in artic.split()))
    if channel := count_in(element, "midi.channel"):
        element.set("midi.channel", str(channel - 1))


def _end_of_span(span: Element) -> None:
    """`dur` gave the bar and beat at which a span ends. Some converters wrote ticks there, which mean nothing."""
    end = _BAR_AND_BEAT.fullmatch(span.attrib.pop("dur", ""))
    if end and "endid" not in span.attrib and float(end[2]) <= _MOST_BEATS:
        span.set("tstamp2", span.get("tstamp2", f"{end[1] or 0}m+{end[2]}"))


def _label_as_child(element: Element, attribute: str, name: str) -> None:
    if (text := element.attrib.pop(attribute, "")) and not children(element, name):
        element.insert(0, new(name, text=text))
