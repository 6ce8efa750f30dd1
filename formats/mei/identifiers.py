"""An id for every element, the same on every run."""

from collections import Counter
from itertools import count

from ...model.errors import Warn
from ..xml import XML_ID, Element, local_name
from .tree import place_of


def identify(music: Element, warn: Warn) -> None:
    """Keep the source's ids, and number the other elements by kind: `note-1`, `note-2`, `rest-1`."""
    ids: list[str] = music.xpath("descendant-or-self::*/@xml:id", smart_strings=False)
    taken = set(ids)
    if len(taken) < len(ids):
        _drop_repeated_ids(music, warn)
    numbers: Counter[str] = Counter()
    for element in music.xpath("descendant-or-self::*[not(@xml:id) or @xml:id = '']"):
        kind = local_name(element)
        numbers[kind] = next(number for number in count(numbers[kind] + 1) if f"{kind}-{number}" not in taken)
        element.set(XML_ID, f"{kind}-{numbers[kind]}")


def _drop_repeated_ids(music: Element, warn: Warn) -> None:
    seen = {""}
    for element in music.iter():
        name = element.get(XML_ID, "")
        if name and name in seen:
            warn(f'{place_of(element)}: the id "{name}" is used again; it stays with its first element')
            del element.attrib[XML_ID]
        seen.add(name)
