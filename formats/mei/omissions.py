"""Lengths and pitches that a note leaves to be understood."""

from ..xml import XML_ID, Element, local_name
from .tree import MEI, PREFIXES, children, find_all, targets

_SHARED = ("pname", "oct", "dur", "dots", "accid.ges")
_INCOMPLETE = (
    "boolean(.//m:note[@pname][not(@oct)] | .//m:note[not(@dur or parent::m:chord)] | .//m:chord[not(@dur)]"
    " | .//m:rest[not(@dur)] | .//m:note[@sameas][not(@pname)])"
)


def fill_omissions(score: Element, early: bool) -> None:
    """What is left out is that of the voice's previous event in early MEI, and the staff's default in later MEI.

    Either falls back on the other.
    """
    if not early and not score.xpath(_INCOMPLETE, namespaces=PREFIXES):
        return
    _fill_from_twins(score)
    _fill_chords_and_bar_rests(score, early)
    defaults: dict[str | None, dict[str, str]] = {None: {}}
    latest: dict[tuple[str | None, str | None], dict[str, str]] = {}
    for element in find_all(score, "scoreDef", "staffDef", "staff"):
        staff = None if local_name(element) == "scoreDef" else element.get("n")
        stated = {name: value for name in ("dur", "oct") if (value := element.get(f"{name}.default"))}
        defaults.setdefault(staff, {}).update(stated)
        for layer in children(element, "layer"):
            previous = latest.setdefault((staff, layer.get("n")), {})
            default = defaults[None] | defaults[staff]
            for event in find_all(layer, "note", "chord", "rest", "space"):
                _fill(event, default | previous if early else previous | default, previous, early)


def _fill_from_twins(score: Element) -> None:
    """A note that two voices share may be spelled out in only one of them."""
    notes = {note.get(XML_ID): note for note in find_all(score, "note")}
    for note in score.findall(f".//{MEI}note[@sameas]"):
        if (twin := notes.get(next(targets(note, "sameas"), ""))) is not None:
            note.attrib.update({name: note.get(name, value) for name, value in twin.items() if name in _SHARED})


def _fill_chords_and_bar_rests(score: Element, early: bool) -> None:
    for chord in score.xpath(".//m:chord[not(@dur)]", namespaces=PREFIXES):
        for note in children(chord, "note")[:1]:
            chord.attrib.update({name: value for name, value in note.items() if name in ("dur", "dots")})
    if not early:
        for rest in score.xpath(".//m:layer[count(*) = 1]/m:rest[not(@dur)]", namespaces=PREFIXES):
            rest.tag = MEI + "mRest"


def _fill(event: Element, understood: dict[str, str], previous: dict[str, str], early: bool) -> None:
    if "pname" in event.attrib:
        event.set("oct", event.get("oct") or understood.get("oct", "4"))
        previous["oct"] = event.attrib["oct"]
    parent = event.getparent()
    if parent is not None and parent.tag == MEI + "chord":
        return
    if "grace" in event.attrib:
        event.set("dur", event.get("dur", "8"))
    elif "dur" in event.attrib:
        previous["dur"] = event.attrib["dur"]
    elif "dur.ppq" not in event.attrib and (early or local_name(event) != "space"):
        event.set("dur", understood.get("dur", "4"))
