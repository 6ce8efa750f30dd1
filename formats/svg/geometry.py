"""Where things are in a score's drawing, whoever drew it: its systems, its symbols, and a cut-out of any part.

Nothing is measured or copied until it is asked for, since a symphony has a million elements.
"""

import re
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, cast

from lxml import etree

from ..xml import Element, local_name
from .bands import bands
from .boxes import Box, length, union, view_box
from .extents import Extents
from .names import SCORE_NAMESPACES, SVG, has_class, score_elements
from .styles import Styles

_NOT_THE_SYMBOL = ("verse", "lyric", "dynamic", "ornament")
_REFERENCE = re.compile(rb"""(?:href="|url\(['"]?)#([^"')]+)""")
_SCORE_PREFIXES = tuple(f"{{{namespace}}}" for namespace in SCORE_NAMESPACES)
_MARGIN_SHARE = 0.008
_A4 = Box(0, 0, 794, 1123)


class System(NamedTuple):
    """What is shown or printed in one piece. In a drawing without systems it is a band, and has no `element`."""

    box: Box
    element: Element | None


class Geometry:
    """Boxes are in the root's user units. `pixels_per_unit` is the scale at which the drawing asks to be shown."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._system_elements: list[Element] = []
        self._holders: set[Element] = set()
        self._loose: dict[Element, bytes] = {}
        self._sort_out(root)
        self._loose_by_id = {each.get("id"): each for part in self._loose for each in _with_ids(part)}
        styles = Styles(sheet for part in self._loose for sheet in part.iter("{*}style"))
        self.page = self._page(styles)
        self.pixels_per_unit = length(root.get("width")) / self.page.width
        if self.pixels_per_unit <= 0:
            self.pixels_per_unit = min(_A4.width / min(self.page.width, self.page.height), 8)
        self._extents = Extents(self.page, styles, self._find)

    @cached_property
    def systems(self) -> Sequence[System]:
        """In the document's order, and never empty."""
        systems = [System(box, element) for element in self._system_elements if (box := self._system_box(element))]
        return systems or [System(box, None) for box in bands(self.page, self._loose_boxes.values())]

    @cached_property
    def system_of(self) -> dict[str, int]:
        """The index of the system that shows each id."""
        found = {event_id: self._nearest(box) for event_id, box in self._loose_boxes.items()}
        for index, system in enumerate(self.systems):
            if system.element is not None:
                found |= dict.fromkeys(_ids_in(system.element), index)
        return found

    def symbol_boxes(self, index: int, ids: Container[str | None]) -> dict[str, Box]:
        """The boxes of those of these symbols that a system shows, without their lyrics and dynamics."""
        loose = self._loose_boxes.items()
        boxes = {event_id: box for event_id, box in loose if event_id in ids and self.system_of[event_id] == index}
        system = self.systems[index].element
        for element in () if system is None else _with_ids(system):
            if element.get("id") in ids and (box := self._extents.of(element, _NOT_THE_SYMBOL)):
                boxes[element.attrib["id"]] = box
        return boxes

    def cut_out(self, box: Box, systems: Iterable[System]) -> bytes:
        """An SVG document that shows `box`: these systems, none of the others, and whatever lies outside systems."""
        shown = {system.element for system in systems}
        frame = {
            "viewBox": f"{box.left} {box.top} {box.width} {box.height}",
            "width": f"{box.width * self.pixels_per_unit}",
            "height": f"{box.height * self.pixels_per_unit}",
            "preserveAspectRatio": "none",
        }
        markup = b"".join(self._markup(self._root, shown))
        start, end = _tags(self._root, frame)
        return b"".join((start, markup, *self._borrowed(markup, shown), end))

    def _sort_out(self, parent: Element) -> None:
        """Part the tree into systems, the groups that hold them, and loose elements such as titles and `defs`."""
        for child in parent:
            if not local_name(child) or cast(str, child.tag).startswith(_SCORE_PREFIXES):
                continue
            if local_name(child) == "g" and has_class(child, "system"):
                self._system_elements.append(child)
            elif local_name(child) != "defs" and any(has_class(group, "system") for group in child.iter("{*}g")):
                self._holders.add(child)
                self._sort_out(child)
            else:
                self._loose[child] = etree.tostring(child, with_tail=False)

    def _page(self, styles: Styles) -> Box:
        root = self._root
        width, height = length(root.get("width")), length(root.get("height"))
        if page := view_box(root.get("viewBox")) or view_box(f"0 0 {width} {height}"):
            return page
        extents = Extents(_A4, styles, self._find)
        drawn = union(map(extents.of, root))
        return drawn.grown(10) if drawn else _A4

    def _system_box(self, system: Element) -> Box | None:
        top, bottom = length(system.get("data-top")), length(system.get("data-bottom"))
        if bottom > top:
            return Box(self.page.left, top, self.page.right, bottom)
        drawn = self._extents.of(system)
        if drawn is None:
            return None
        box = drawn.grown(_MARGIN_SHARE * min(self.page.width, self.page.height))
        return box if box.overlaps(self.page) else None

    @cached_property
    def _loose_boxes(self) -> dict[str, Box]:
        """Of the elements outside systems that could be symbols."""
        drawn = [part for part in self._loose if local_name(part) != "defs"]
        holders = {midi.getparent() for part in drawn for midi in score_elements(part, "midi")}
        candidates = (each for part in drawn for each in _with_ids(part) if not holders or each in holders)
        return {each.attrib["id"]: box for each in candidates if (box := self._extents.of(each, _NOT_THE_SYMBOL))}

    def _nearest(self, box: Box) -> int:
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        return min(range(len(self.systems)), key=lambda index: self.systems[index].box.distance_to(x, y))

    def _find(self, element_id: str) -> Element | None:
        found = self._loose_by_id.get(element_id)
        return self._in_systems_by_id.get(element_id) if found is None else found

    @cached_property
    def _in_systems_by_id(self) -> dict[str | None, Element]:
        return {each.get("id"): each for system in self._system_elements for each in _with_ids(system)}

    def _markup(self, parent: Element, shown: Collection[Element | None]) -> Iterator[bytes]:
        for child in parent:
            if child in self._holders:
                start, end = _tags(child, {})
                yield from (start, *self._markup(child, shown), end)
            elif child in self._loose:
                yield self._loose[child]
            elif child in shown:
                yield etree.tostring(child, with_tail=False)

    def _borrowed(self, markup: bytes, shown: Collection[Element | None]) -> Iterator[bytes]:
        """Definitions of what is cloned from the systems that are left out."""
        seen: set[bytes] = set()
        while wanted := set(_REFERENCE.findall(markup)) - seen:
            seen |= wanted
            ids = sorted(each.decode() for each in wanted if each.decode() not in self._loose_by_id)
            found = (element for element in map(self._find, ids) if element is not None)
            missing = (element for element in found if not any(above in shown for above in element.iterancestors()))
            markup = b"".join(etree.tostring(element, with_tail=False) for element in missing)
            if markup:
                yield b'<defs xmlns="%b">%b</defs>' % (SVG.encode(), markup)


def _with_ids(element: Element) -> list[Element]:
    return cast(list[Element], element.xpath("descendant-or-self::*[@id]"))


def _ids_in(element: Element) -> list[str]:
    return cast(list[str], element.xpath("descendant-or-self::*/@id", smart_strings=False))


def _tags(element: Element, changes: dict[str, str]) -> tuple[bytes, bytes]:
    """An element's start and end tags."""
    shell = etree.Element(element.tag, {**element.attrib, **changes}, element.nsmap)
    shell.text = ""
    start, _, end = etree.tostring(shell).rpartition(b"</")
    return start, b"</" + end
