"""MEI of 2003, 1.8b, 1.9b and 2010-05, brought up to the MEI of 2012, from which `upgrade` goes on."""

from copy import deepcopy

from ...model.errors import Warn
from ..xml import XML_ID, Element, local_name, text_of
from .tree import (
    MEI,
    SPACES,
    SYMBOLS,
    add,
    children,
    count_in,
    find_all,
    new,
    place_of,
    remove,
    rename_attribute,
    targets,
    unwrap,
)

_CAMEL_CASE = (
    "meiHead meiCorpus fileDesc titleStmt pubStmt respStmt sourceDesc persName corpName scoreDef staffGrp staffDef "
    "layerDef instrDef instrGrp grpSym keySig keyAccid barLine mRest mSpace mRpt mRpt2 multiRest multiRpt halfmRpt "
    "beatRpt bTrem fTrem beamSpan tupletSpan anchoredText harpPedal pgHead2 pgFoot2 symbolTable chordTable handShift"
)
_NAMES = {name.lower(): name for name in _CAMEL_CASE.split()} | {
    "bar": "measure",
    "beam2": "beamSpan",
    "clefchange": "clef",
    "keychange": "keySig",
    "meiheader": "meiHead",
    "msrest": "mRest",
    "msrpt": "mRpt",
    "msspace": "mSpace",
    "pgfoot1": "pgFoot",
    "pghead1": "pgHead",
    "text": "anchoredText",
    "tuplet2": "tupletSpan",
}
_ATTRIBUTES = {
    "end": "endid",
    "expan": "expand",
    "id": XML_ID,
    "label.full": "label",
    "midi.div": "ppq",
    "midi.instr": "midi.instrnum",
    "start": "startid",
}
_REFERENCES = ("startid", "endid", "plist", "copyof", "sameas", "next", "prev", "instr")
_NUDGES = ("ho", "vo", "startho", "endho", "stem.len", "width")
"""Offsets for the layout of the program that wrote the file, in units of its own."""
_TRUTHS = {"yes": "true", "no": "false"}
_CLEF_SHIFTS = {"8va": ("8", "above"), "8vb": ("8", "below"), "15ma": ("15", "above"), "15mb": ("15", "below")}
_EVENTS = (*SYMBOLS, *SPACES, "beam", "tuplet", "bTrem", "fTrem", "pad", "clef", "barLine")
_SIGNS = {"fermata": "fermata", "breathmark": "breath"}


def is_early(root: Element) -> bool:
    version = root.get("meiversion") or root.get("version") or ""
    if version.startswith(("1.", "2010")):
        return True
    early_names = [f"{{*}}{name}" for name in ("meihead", "scoredef", "staffdef", "bar")]
    return not version[:1].isdecimal() and (MEI not in str(root.tag) or any(True for _ in root.iter(*early_names)))


def modernise_early(root: Element, warn: Warn) -> None:
    for element in root.iter("*"):
        _respell(element)
    root.set("meiversion", "2012")
    for work in children(root, "work"):
        unwrap(work)
    for section in find_all(root, "score", "part", "section", "ending", "strophe"):
        if order := list(targets(section, "expand")):
            section.insert(0, new("expansion", {"plist": " ".join(f"#{name}" for name in order)}))
    for measure in find_all(root, "measure"):
        _sort_into_layers(measure)
    for definition in find_all(root, "scoreDef"):
        _hand_out_instruments(definition)
    _state_tempos(root)
    for direction in find_all(root, "dir"):
        if direction.get("type") in _SIGNS:
            direction.tag = MEI + _SIGNS[direction.attrib.pop("type")]
            direction.text = None
            del direction[:]
    for layout in find_all(root, "pad", "symbolTable"):
        remove(layout)
    for sign in find_all(root, "curve", "line", "symbol", "bend", "midi"):
        warn(f"{place_of(sign)}: <{local_name(sign)}> is neither drawn nor played")
        remove(sign)


def _respell(element: Element) -> None:
    name = _NAMES.get(local_name(element), local_name(element))
    element.tag = MEI + name
    for attribute, value in element.items():
        if value in _TRUTHS and attribute not in ("syl", "label", "n"):
            element.set(attribute, _TRUTHS[value])
        if attribute in _ATTRIBUTES:
            rename_attribute(element, attribute, _ATTRIBUTES[attribute])
    for attribute in _REFERENCES:
        if attribute in element.attrib:
            element.set(attribute, " ".join(f"#{target}" for target in targets(element, attribute)))
    if name in ("accid", "artic"):
        rename_attribute(element, "value", name)
    elif name in ("staff", "layer") and element.get("def", "").isdecimal():
        rename_attribute(element, "def", "n")
    elif name in ("slur", "phrase", "tie"):
        rename_attribute(element, "place", "curvedir")
    elif name in ("tuplet", "tupletSpan") and ":" in element.get("num", ""):
        count, _, base = element.get("num", "").partition(":")
        element.attrib.update({"num": count, "numbase": base})
    if shift := _CLEF_SHIFTS.get(element.get("clef.trans", "")):
        element.attrib.update({"clef.dis": shift[0], "clef.dis.place": shift[1]})
    for attribute in _NUDGES:
        element.attrib.pop(attribute, None)
    if element.get("fontstyle") == "ital":
        element.set("fontstyle", "italic")


def _sort_into_layers(measure: Element) -> None:
    """Events could stand straight in a bar or a staff, and name their staff and layer themselves."""
    for event in children(measure, *_EVENTS):
        _child_numbered(measure, "staff", _stream(event, "staff")).append(event)
    for staff in children(measure, "staff"):
        for event in children(staff, *_EVENTS):
            _child_numbered(staff, "layer", _stream(event, "layer")).append(event)
    measure[:] = sorted(measure, key=lambda child: child.tag != MEI + "staff")


def _stream(event: Element, kind: str) -> str:
    """A beam or tuplet is in the staff and layer of its first note."""
    number = next((inner.attrib[kind] for inner in event.iter() if kind in inner.attrib), "1")
    for inner in event.iter():
        if inner.get(kind) == number:
            del inner.attrib[kind]
    return number


def _child_numbered(parent: Element, name: str, number: str) -> Element:
    for child in children(parent, name):
        if child.get("n") == number:
            return child
    return add(parent, name, {"n": number})


def _hand_out_instruments(definition: Element) -> None:
    """1.9b lists the instruments apart, and staves and layers point to them."""
    instruments = {each.get(XML_ID): each for group in children(definition, "instrGrp") for each in group}
    for player in find_all(definition, "staffGrp", "staffDef", "layerDef"):
        if (instrument := instruments.get(next(targets(player, "instr"), ""))) is not None:
            copy = deepcopy(instrument)
            del copy.attrib[XML_ID], player.attrib["instr"]
            player.insert(0, copy)
    for group in children(definition, "instrGrp"):
        remove(group)


def _state_tempos(root: Element) -> None:
    """`tempo` counted beats of the metre's unit, and `midi.bpm` counts quarter notes."""
    unit = 4
    for element in find_all(root, "scoreDef", "staffDef", "tempo"):
        unit = count_in(element, "meter.unit") or unit
        stated = element.attrib.pop("tempo", "") or element.attrib.pop("value", "")
        if stated.replace(".", "", 1).isdecimal():
            element.set("midi.bpm", f"{float(stated) * 4 / unit:g}")
        elif stated and local_name(element) == "tempo" and not text_of(element):
            element.text = stated
