"""Editorial markup, reduced to the one text that is shown and played."""

from ..xml import Element, local_name
from .tree import find_all, remove, unwrap

_PREFERRED = {"app": ("lem",), "choice": ("corr", "reg", "expan")}
_STRUCK_OUT = ("del",)
_TRANSPARENT = (
    *("abbr", "add", "corr", "damage", "expan", "lem", "orig", "rdg", "rdgGrp"),
    *("reg", "restore", "sic", "subst", "supplied", "unclear"),
)
_NOT_MUSIC = ("annot", "gap", "handShift", "metaMark")


def choose_readings(music: Element) -> None:
    """Keep the editor's text: the lemma, correction or regular form, else the first reading, without deletions."""
    for group in find_all(music, "rdgGrp"):
        unwrap(group)
    for alternatives in find_all(music, *_PREFERRED):
        readings = [child for child in alternatives if local_name(child) not in _NOT_MUSIC]
        preferred = [child for child in readings if local_name(child) in _PREFERRED[local_name(alternatives)]]
        alternatives[:] = (preferred or readings)[:1]
        alternatives.text = None
        for chosen in alternatives:
            chosen.tail = None
    for deletion in find_all(music, *_STRUCK_OUT):
        parent = deletion.getparent()
        if parent is not None and local_name(parent) == "restore":
            unwrap(deletion)
        else:
            remove(deletion)
    for element in find_all(music, *_NOT_MUSIC):
        if element.get("type") != "playback":
            remove(element)
    for element in find_all(music, *_PREFERRED, *_TRANSPARENT):
        unwrap(element)
