"""`copyof`, written out in full."""

from copy import deepcopy

from ...model.errors import IctusError, Warn
from ...model.limits import MAX_EVENTS, MAX_NESTING, require_at_most
from ..xml import XML_ID, Element
from .tree import POINTERS, place_of, targets, with_attribute


def expand_copies(root: Element, warn: Warn) -> None:
    """Give each copy the content of its original, and those attributes of it that the copy does not state."""
    copies = with_attribute(root, "copyof")
    if copies:
        copier = _Copier(root, warn)
        require_at_most(sum(copier.size(copy) for copy in copies), MAX_EVENTS, "elements made by copyof")
        for copy in copies:
            copier.fill(copy)


class _Copier:
    def __init__(self, root: Element, warn: Warn) -> None:
        self.by_id = {name: element for element in reversed(list(root.iter())) if (name := element.get(XML_ID))}
        self.warn = warn
        self.sizes: dict[Element, int] = {}
        self.measuring: set[Element] = set()
        self.made = 0

    def size(self, element: Element) -> int:
        """How many elements this will be once its copies are written out. Finds cycles before any work is done."""
        if element not in self.sizes:
            if element in self.measuring:
                raise IctusError(
                    "copyof leads back to the copy itself", "Point it at the original.", line=element.sourceline
                )
            self.measuring.add(element)
            require_at_most(len(self.measuring), MAX_NESTING, "levels of copyof", element.sourceline)
            original = self._original(element)
            inherited = 0 if original is None else self.size(original)
            self.sizes[element] = max(inherited, 1 + sum([self.size(child) for child in element]))
            self.measuring.remove(element)
        return self.sizes[element]

    def fill(self, copy: Element) -> None:
        original = self._original(copy)
        reference = copy.attrib.pop("copyof", None)
        if original is None:
            if reference is not None:
                self.warn(f'{place_of(copy)}: copyof names "{reference}", which is not in this file')
            return
        for inner in [original, *with_attribute(original, "copyof")]:
            self.fill(inner)
        for name, value in original.items():
            if name != XML_ID and name not in copy.attrib:
                copy.set(name, value)
        if len(copy) == 0:
            copy.text = original.text
            copy.extend([deepcopy(child) for child in original])
            self._rename_within(copy)

    def _original(self, copy: Element) -> Element | None:
        return self.by_id.get(next(targets(copy, "copyof"), ""))

    def _rename_within(self, copy: Element) -> None:
        """New ids, with slurs and ties pointing at the copied notes. A link to a note outside the copy is cut."""
        self.made += 1
        renamed: dict[str, str] = {}
        for element in copy.iterdescendants():
            if name := element.get(XML_ID):
                renamed[name] = f"{name.partition('-copy')[0]}-copy{self.made}-{len(renamed) + 1}"
                element.set(XML_ID, renamed[name])
        for element in copy.iterdescendants():
            for attribute in POINTERS:
                if inside := [f"#{renamed[name]}" for name in targets(element, attribute) if name in renamed]:
                    element.set(attribute, " ".join(inside))
                else:
                    element.attrib.pop(attribute, None)
