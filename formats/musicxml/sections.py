"""Regroups the bars of Verovio's MEI into the source's own endings and movements."""

from collections.abc import Iterator
from copy import deepcopy

from lxml import etree

from .. import hints
from ..mei.tree import MEI, add
from ..xml import XML_ID, Element, local_name
from .form import BarForm, Ending

_SIGNATURES = {"clef": "clef", "keySig": "key", "meterSig": "metre", "meterSigGrp": "metre"}
_SIGNATURE_TAGS = [MEI + name for name in _SIGNATURES]


def regroup(body: Element, bars: list[BarForm]) -> None:
    movement = body.findall(f"{MEI}mdiv")[0]
    score = first_score = movement.findall(f"{MEI}score")[0]
    opening = score.findall(f"{MEI}scoreDef")[0]
    old_sections = score.findall(f"{MEI}section")
    form_of = {bar.measure_id: bar for bar in bars}
    signatures = _Signatures(opening)
    several = any(bar.movement is not None for bar in bars[1:])
    holder = section = add(score, "section")
    ending: Ending | None = None
    for index, (*between, measure) in enumerate(_bars_with_preambles(old_sections)):
        form = form_of.get(measure.get(XML_ID, ""), BarForm(""))
        for element in between if several else ():
            signatures.follow(element)
        if form.movement is not None and several:
            if index:
                movement = add(body, "mdiv")
                score = add(movement, "score")
                score.append(signatures.definition())
                holder = section = add(score, "section")
                between, ending = [], None
            movement.attrib.update({"n": str(len(body)), "label": form.movement})
        if form.ending is not ending:
            section.extend(between)
            between, ending = [], form.ending
            holder = section if ending is None else add(section, "ending", _ending_attributes(ending))
        holder.extend([*between, measure])
        _mark_repeats(measure, form)
        if several:
            signatures.follow(measure)
    for old in old_sections:
        first_score.remove(old)


def _bars_with_preambles(sections: list[Element]) -> list[list[Element]]:
    """Each measure, after the breaks and changes of signature that lead up to it."""
    groups: list[list[Element]] = [[]]
    for element in _flattened(sections):
        groups[-1].append(element)
        if element.tag == f"{MEI}measure":
            groups.append([])
    return groups[:-1]


def _flattened(elements: list[Element]) -> Iterator[Element]:
    for element in elements:
        if local_name(element) in ("section", "ending"):
            yield from _flattened(list(element))
        elif local_name(element) != "expansion":
            yield element


def _ending_attributes(ending: Ending) -> dict[str, str]:
    attributes = {"n": ending.passes, "lendsym": "angledown" if ending.closed else "none"}
    return attributes | ({"label": ending.text} if ending.text else {})


def _mark_repeats(measure: Element, form: BarForm) -> None:
    for side in ("left", "right"):
        if measure.get(side, "").startswith("rpt"):
            del measure.attrib[side]
    if form.repeat_start:
        measure.set("left", "rptstart")
    if form.repeat_end:
        measure.set("right", "rptend")
    if form.times:
        measure.set(hints.TIMES, str(form.times))
    if form.after_jump:
        measure.set(hints.AFTER_JUMP, "true")


class _Signatures:
    """The clef, key and metre in force on each staff, from which a later movement gets a definition of its own."""

    def __init__(self, opening: Element) -> None:
        self._opening = opening
        self._by_staff: dict[str, dict[str, Element]] = {
            staff.get("n", ""): {} for staff in opening.iter(f"{MEI}staffDef")
        }
        self.follow(opening)

    def follow(self, element: Element) -> None:
        for sign in element.iter(_SIGNATURE_TAGS):
            if next(sign.iterancestors(f"{MEI}meterSigGrp"), None) is not None or sign.get("sameas"):
                continue
            owner = next(sign.iterancestors(f"{MEI}staffDef", f"{MEI}staff"), None)
            for staff in self._by_staff if owner is None else [sign.get("staff") or owner.get("n", "")]:
                self._by_staff.setdefault(staff, {})[_SIGNATURES[local_name(sign)]] = sign

    def definition(self) -> Element:
        definition = deepcopy(self._opening)
        etree.strip_elements(definition, f"{MEI}pgHead", f"{MEI}pgFoot", *_SIGNATURE_TAGS)
        for staff in definition.iter(f"{MEI}staffDef"):
            staff.extend([deepcopy(sign) for sign in self._by_staff[staff.get("n", "")].values()])
        etree.strip_attributes(definition, XML_ID)
        return definition
