"""Changes of key that differ from staff to staff. Verovio's importer gives the top part's new key to all of them."""

import re

from lxml import etree

from ..mei.tree import MEI, add, children, new
from ..xml import XML_ID, Element

_STAVES = re.compile(r"<staves>(\d+)</staves>")
_MEASURE_ID = re.compile(r'[^>]*?\bid="([^"]*)"')
_KEY = re.compile(r"<key(?: ([^>]*))?>(.*?)</key>", re.DOTALL)
_STAFF_NUMBER = re.compile(r'\bnumber="(\d{1,2})"')
_FIFTHS = re.compile(r"<fifths>\s*(-?\d{1,2})\s*</fifths>")


def restore_keys(text: str, mei: Element) -> None:
    """Give each staff of the MEI the keys that it has in `text`, which is that of `MusicXmlSource.for_verovio`."""
    changes = _uneven_changes(text)
    definitions: list[Element] = []
    for element in list(mei.iter(MEI + "scoreDef", MEI + "measure")) if changes else []:
        if element.tag == MEI + "scoreDef":
            definitions.append(element)
            continue
        if fifths_by_staff := changes.get(element.get(XML_ID, "")):
            if not definitions:
                definitions.append(new("scoreDef"))
                element.addprevious(definitions[0])
            for definition in definitions:
                etree.strip_elements(definition, MEI + "keySig")
            _state_keys(definitions[-1], fifths_by_staff)
        definitions = []


def _uneven_changes(text: str) -> dict[str, dict[int, int]]:
    """By measure id, the new key of each staff that has one, wherever they do not all get the same."""
    changes: dict[int, dict[int, int]] = {}
    ids: list[str] = []
    staff_count = 0
    for part in text.split("<part ")[1:]:
        bars = part.split("<measure ")[1:]
        ids = ids or [found[1] if (found := _MEASURE_ID.match(bar)) else "" for bar in bars]
        staves = int(stated[1]) if (stated := _STAVES.search(part)) else 1
        for index, bar in enumerate(bars[1:], 1):
            for attributes, content in _KEY.findall(bar) if "<key" in bar else []:
                if fifths := _FIFTHS.search(content):
                    for staff in map(int, _STAFF_NUMBER.findall(attributes) or range(1, staves + 1)):
                        changes.setdefault(index, {})[staff_count + min(staff, staves)] = int(fifths[1])
        staff_count += staves
    return {
        ids[index]: keys for index, keys in changes.items() if len(keys) < staff_count or len(set(keys.values())) > 1
    }


def _state_keys(definition: Element, fifths_by_staff: dict[int, int]) -> None:
    group = (children(definition, "staffGrp") or [add(definition, "staffGrp")])[0]
    present = {staff.get("n"): staff for staff in group.iter(MEI + "staffDef")}
    for number, fifths in fifths_by_staff.items():
        staff = present[str(number)] if str(number) in present else add(group, "staffDef", {"n": str(number)})
        add(staff, "keySig", {"sig": f"{abs(fifths)}{'s' if fifths > 0 else 'f'}" if fifths else "0"})
