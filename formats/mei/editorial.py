"""Editorial markup, reduced to the one text that is shown and played."""

from ...model.errors import IctusError
from ..hints import UNDRAWN
from ..xml import XML_ID, Element, local_name
from .tree import MEI, children, find_all, remove, targets, unwrap, wrap

_PREFERRED = {"app": ("lem",), "choice": ("corr", "reg", "expan")}
_TRANSPARENT = (
    *("abbr", "add", "corr", "damage", "expan", "lem", "orig", "rdg", "rdgGrp"),
    *("reg", "restore", "sic", "subst", "supplied", "unclear"),
)
_NOT_MUSIC = ("annot", "gap", "handShift", "metaMark")


def choose_readings(music: Element, wanted: str | None = None) -> None:
    """Keep the editor's text: the lemma, correction or regular form, else the first reading, without deletions.

    Wherever a reading or strophe has the `wanted` source, id, label, number or element name, it is kept instead.
    """
    for group in find_all(music, "rdgGrp"):
        unwrap(group)
    _group_strophes(music)
    choices = find_all(music, *_PREFERRED)
    offered = {name for alternatives in choices for reading in alternatives for name in _names(reading)}
    if wanted is not None and wanted not in offered:
        remedy = f"Choose from: {', '.join(sorted(offered)):.400}." if offered else "This source has only one."
        raise IctusError(f'there is no reading "{wanted}"', remedy)
    for alternatives in choices:
        readings = [child for child in alternatives if local_name(child) not in _NOT_MUSIC]
        preferred = [child for child in readings if local_name(child) in _PREFERRED[local_name(alternatives)]]
        alternatives[:] = ([child for child in readings if wanted in _names(child)] or preferred or readings)[:1]
        alternatives.text = None
        for chosen in alternatives:
            chosen.tail = None
    for strophe in find_all(music, "strophe"):
        strophe.tag = MEI + "section"
    for deletion in find_all(music, "del"):
        parent = deletion.getparent()
        if parent is not None and local_name(parent) == "restore":
            unwrap(deletion)
        else:
            remove(deletion)
    for element in find_all(music, *_NOT_MUSIC):
        if element.get("type") != UNDRAWN:
            remove(element)
    for element in find_all(music, *_PREFERRED, *_TRANSPARENT):
        unwrap(element)


def _group_strophes(music: Element) -> None:
    """In the MEI of 2003, the strophes of a section are alternatives."""
    for section in dict.fromkeys(strophe.getparent() for strophe in find_all(music, "strophe")):
        if section is not None:
            strophes = children(section, "strophe")
            for number, strophe in enumerate(strophes, 1):
                strophe.set("n", strophe.get("n", str(number)))
            wrap(strophes, "app")


def _names(reading: Element) -> set[str]:
    own = (local_name(reading), reading.get(XML_ID), reading.get("label"), reading.get("n"))
    return {*filter(None, own), *targets(reading, "source")}
