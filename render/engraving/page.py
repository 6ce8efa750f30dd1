"""One long page, built from the top down out of headings and systems."""

from collections.abc import Iterator
from typing import BinaryIO
from xml.sax.saxutils import escape

from lxml import etree

from ...formats.mei.header import Credits
from ...formats.xml import Element
from .lettering import FONT_FAMILY, Lettering, Run, Style, width_of
from .shapes import Shapes
from .systems import NAMESPACES, System

MARGIN = 1000
"""In Verovio's drawing units, of which a staff is 720 high."""

_PIXELS_PER_MM = 96 / 25.4
_LEADING = 1.3
_DESCENT = 0.3
_TITLE = Style(760, bold=True)
_SUBTITLE = Style(480)
_PERSON = Style(420)
_MOVEMENT = Style(560, bold=True)
_SMALL_PRINT = Style(280)


class Page:
    def __init__(self, width: int, width_mm: float, shapes: Shapes, lettering: Lettering) -> None:
        self._width = width
        self._pixels_per_unit = width_mm * _PIXELS_PER_MM / width
        self._shapes = shapes
        self._lettering = lettering
        self._body: list[bytes] = []
        self._y = MARGIN

    def add_credits(self, credits: Credits) -> None:
        self._add_words("title", credits.title, _TITLE)
        self._add_words("subtitle", credits.subtitle, _SUBTITLE)
        top = self._y = self._y + 200
        self._add_words("lyricist", credits.lyricist, _PERSON, "start")
        bottom, self._y = self._y, top
        self._add_words("composer", credits.composer, _PERSON, "end")
        self._y = max(self._y, bottom)

    def add_movement_heading(self, title: str) -> None:
        self._y += 600
        self._add_words("movement", title, _MOVEMENT)

    def add_small_print(self, text: str) -> None:
        self._add_words("small-print", text, _SMALL_PRINT)

    def add_system(self, system: System) -> None:
        """The strip that a system takes up is noted on it, for those who show or print a system at a time."""
        system.element.set("transform", f"translate({system.left} {self._y + system.top})")
        system.element.set("data-top", str(self._y))
        self._y += system.height
        system.element.set("data-bottom", str(self._y))
        self.add_element(system.element)

    def add_element(self, element: Element) -> None:
        self._body.append(_markup(element))

    def write(
        self,
        stream: BinaryIO,
        title: str,
        temporal_information: Element | None,
        description: str = "Engraved by Verovio",
    ) -> None:
        height = self._y + MARGIN
        size = f'width="{self._width * self._pixels_per_unit:.0f}" height="{height * self._pixels_per_unit:.0f}"'
        stream.write(
            f'<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<svg {NAMESPACES} {size} viewBox="0 0 {self._width} {height}" style="background-color:white">\n'
            f"<title>{escape(title)}</title>\n<desc>{description}</desc>\n{self._shapes.markup()}\n".encode()
        )
        if temporal_information is not None:
            stream.write(_markup(temporal_information))
        stream.write(f'<g class="page" stroke="currentColor" font-family="{FONT_FAMILY}">\n'.encode())
        stream.writelines(self._body)
        stream.write(b"</g>\n</svg>\n")

    def _add_words(self, kind: str, text: str, style: Style, anchor: str = "middle") -> None:
        room = self._width - 2 * MARGIN
        x = {"start": MARGIN, "middle": self._width / 2, "end": self._width - MARGIN}[anchor]
        lines = []
        for words in _wrapped(text, style, room if anchor == "middle" else room * 0.48):
            self._y += round(style.size * _LEADING)
            lines.append(self._lettering.line([Run(words, style, self._y - style.size * _DESCENT)], x, anchor))
        if lines:
            self._body.append(f'<g class="{kind}">{"".join(lines)}</g>\n'.encode())


def _wrapped(text: str, style: Style, room: float) -> Iterator[str]:
    line = ""
    for word in text.split():
        if line and width_of(f"{line} {word}", style) > room:
            yield line
            line = ""
        line = f"{line} {word}".lstrip()
    if line:
        yield line


def _markup(element: Element) -> bytes:
    """An element without the declarations of the namespaces that the root makes."""
    start, close, rest = etree.tostring(element, encoding="UTF-8", with_tail=False).partition(b">")
    for declaration in NAMESPACES.encode().split():
        start = start.replace(b" " + declaration, b"")
    return b"".join((start, close, rest, b"\n"))
