"""Verovio's `text` elements, read as lines of styled runs and set again as outlines."""

import re
from dataclasses import dataclass, field
from xml.sax.saxutils import quoteattr

from ...formats.svg.names import SVG
from ...formats.xml import Element
from .lettering import Lettering, Run, Style

# Verovio says this much in a style sheet, which we leave out.
_BOLD_CLASSES = {"ending", "fing", "reh", "tempo"}
_ITALIC_CLASSES = {"dir", "dynam", "mNum"}
_LENGTH = re.compile(r"-?\d+(\.\d+)?")
_WHITE_SPACE = re.compile(r"[ \t\n]+")


@dataclass(slots=True)
class _Line:
    x: float
    anchor: str
    runs: list[Run] = field(default_factory=list)


def outlined(text: Element, lettering: Lettering) -> str:
    """The markup that takes the place of a `text` element."""
    reader = _LineReader()
    reader.read(text, _inherited_style(text), "start")
    markup = [lettering.line(line.runs, line.x, line.anchor) for line in reader.lines if line.runs]
    return "".join(markup + [f"<g id={quoteattr(name)}/>" for name in reader.ids])


class _LineReader:
    def __init__(self) -> None:
        self.lines = [_Line(0, "start")]
        self.ids: list[str] = []
        self.y = 0.0

    def read(self, element: Element, style: Style, anchor: str) -> None:
        style = _restyled(style, element)
        anchor = element.get("text-anchor", anchor)
        if name := element.get("id"):
            self.ids.append(name)
        self.y = _length(element, "y", self.y) + _length(element, "dy", 0)
        if "x" in element.attrib or element.tag == f"{{{SVG}}}text":
            self.lines.append(_Line(_length(element, "x", 0), anchor))
        if element.text and style.size:
            self.lines[-1].runs.append(Run(_WHITE_SPACE.sub(" ", element.text), style, self.y))
        for span in element.iterchildren(f"{{{SVG}}}tspan"):
            self.read(span, style, anchor)


def _inherited_style(text: Element) -> Style:
    style = Style(0)
    # Nothing further out than a mark's own group and the one around it styles text.
    for group in list(text.iterancestors())[1::-1]:
        kind = group.get("class", "").partition(" ")[0]
        style = Style(0, style.bold or kind in _BOLD_CLASSES, style.italic or kind in _ITALIC_CLASSES)
        style = _restyled(style, group)._replace(colour=None)
    return style


def _restyled(style: Style, element: Element) -> Style:
    weight, slant = element.get("font-weight"), element.get("font-style")
    return Style(
        _length(element, "font-size", style.size),
        style.bold if weight is None else weight == "bold",
        style.italic if slant is None else slant != "normal",
        element.get("fill", style.colour),
    )


def _length(element: Element, name: str, default: float) -> float:
    number = _LENGTH.match(element.get(name, ""))
    return float(number[0]) if number else default
