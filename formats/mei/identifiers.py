"""An id for every element, the same on every run."""

from collections import Counter
from itertools import count

from ...model.errors import Warn
from ..xml import XML_ID, Element, local_name
from .tree import MEI, place_of


def identify(music: Element, warn: Warn) -> None:
    """Keep the source's ids, and number the other elements by kind: `note-1`, `note-2`, `rest-1`."""
    taken: set[str] = set()
    nameless = []
    for element in music.iter(MEI + "*"):
        name = element.get(XML_ID)
        if name and name not in taken:
            taken.add(name)
            continue
        if name:
            warn(f'{place_of(element)}: the id "{name}" is used again; it stays with its first element')
        nameless.append(element)
    numbers: Counter[str] = Counter()
    for element in nameless:
        kind = local_name(element)
        numbers[kind] = next(number for number in count(numbers[kind] + 1) if f"{kind}-{number}" not in taken)
        element.set(XML_ID, f"{kind}-{numbers[kind]}")
