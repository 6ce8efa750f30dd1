"""Drawing with svgwrite in staff spaces, in the units and with the outlines of the staff notation."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias
from xml.etree import ElementTree

from lxml import etree
from svgwrite import Drawing

from ...formats.fonts import EM, music_glyph
from ...formats.xml import Element
from ..engraving.lettering import Lettering, Run, Style, width_of
from ..engraving.shapes import Shapes
from ..engraving.systems import NAMESPACES

Shape: TypeAlias = Any
"""An element of svgwrite, which has no types."""

Point = tuple[float, float]

UNITS_PER_SPACE = 180
HAIRLINE = 0.08

_XLINK = "http://www.w3.org/1999/xlink"


def font(size: float, *, bold: bool = False, italic: bool = False) -> Style:
    return Style(units(size), bold, italic)


def units(spaces: float) -> int:
    return round(spaces * UNITS_PER_SPACE)


def text_width(text: str, style: Style) -> float:
    return width_of(text, style) / UNITS_PER_SPACE


def shortened(text: str, style: Style, room: float) -> str:
    """As much of a text as fits."""
    if text_width(text, style) <= room:
        return text
    width = text_width("…", style)
    for count, character in enumerate(text):
        width += text_width(character, style)
        if width > room:
            return text[:count].rstrip() + "…"
    return text


class Pen:
    def __init__(self, shapes: Shapes, lettering: Lettering) -> None:
        # svgwrite's validation would take most of the time, and refuses ids that XML allows.
        self._svg = Drawing(debug=False)
        self._shapes = shapes
        self._lettering = lettering
        self._sign_ids: dict[tuple[str, float, float], str] = {}

    def group(self, kind: str, content: Iterable[Shape] = (), **attributes: object) -> Shape:
        group = self._svg.g(class_=kind, **attributes)
        group.elements.extend(content)
        return group

    def sign(self, character: str, x: float, y: float, size: float = 1, height: float = 0, **attributes: str) -> Shape:
        """A music glyph. `height` stretches it upwards in place of `size`."""
        key = character, size, height or size
        if key not in self._sign_ids:
            glyph = music_glyph(character)
            assert glyph
            scales = " ".join(f"{4 * UNITS_PER_SPACE * each / EM:.3f}" for each in key[1:])
            self._sign_ids[key] = self._shapes.group(f"<path {glyph.shape}/>", f"scale({scales})")
        return self._svg.use(f"#{self._sign_ids[key]}", (units(x), units(y)), **attributes)

    def lines(self, lines: Iterable[Sequence[Point]], thickness: float = HAIRLINE, **attributes: object) -> Shape:
        outline = "".join(map(_outline, lines))
        return self._svg.path(outline, fill="none", stroke_width=units(thickness), **attributes)

    def area(self, corners: Sequence[Point], **attributes: object) -> Shape:
        return self._svg.path(_outline(corners) + "Z", stroke="none", **attributes)

    def dot(self, x: float, y: float, radius: float) -> Shape:
        return self._svg.circle((units(x), units(y)), units(radius), stroke="none")

    def words(self, text: str, style: Style, x: float, y: float, anchor: str = "start") -> Shape:
        return _Words(self._lettering.line([Run(text, style, units(y))], units(x), anchor))


def as_element(shape: Shape) -> Element:
    parser = etree.XMLParser(collect_ids=False, huge_tree=True)
    return etree.fromstring(f"<g {NAMESPACES}>{shape.tostring()}</g>".replace("<g class", "\n<g class"), parser)[0]


class _Words:
    """Finished markup, in the form in which svgwrite asks its elements for theirs."""

    def __init__(self, markup: str) -> None:
        self._markup = markup

    def get_xml(self) -> ElementTree.Element:
        group = ElementTree.fromstring(f'<g xmlns:xlink="{_XLINK}">{self._markup}</g>')
        for use in group.iter("use"):
            use.set("xlink:href", use.attrib.pop(f"{{{_XLINK}}}href"))
        return group


def _outline(points: Sequence[Point]) -> str:
    corners = [f"{units(x)} {units(y)}" for x, y in points]
    return "M" + "L".join(corner for index, corner in enumerate(corners) if not index or corner != corners[index - 1])
