"""Verovio's pages, which hold one system each, made small and independent of fonts and style sheets.

A symphony's pages have over a million elements. Verovio writes them in a regular way, with users' text escaped, so the
bulk is rewritten by pattern before it is parsed.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from lxml import etree

from ...formats.svg.names import SCORE, SVG
from ...formats.xml import Element
from ...model.errors import IctusError
from .lettering import Lettering
from .shapes import Shapes
from .texts import outlined

NAMESPACES = f'xmlns="{SVG}" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:score="{SCORE}"'

_FRAME = re.compile(r'viewBox="0 0 \d+ (\d+)"[^>]*><g class="page-margin" transform="translate\((\d+), (\d+)\)">')
_GLYPH = re.compile(r'<g id="([0-9A-F]{4,5})-\w+">(.*?)</g>', re.DOTALL)
_ID = re.compile(r'(<g|<tspan) id="([^"]*)"')
_PLACEHOLDER = re.compile(r'( class="[^"]*?) placeholder[^"]*">(?:<ellipse[^>]*/>|<title[^>]*>[^<]*</title>)*')
_USE = re.compile(r'<use xlink:href="#(\w+)-\w+" transform="translate\((-?\d+), (-?\d+)\) scale\(([^)]*)\)"')
_NOTEHEAD = re.compile(r'<g class="notehead"><use([^>]*)/></g>')
_DETAIL = re.compile(r'<g class="(?:stem|flag|dots|accid|keyAccid|artic|ledgerLines [a-z ]*)">((?:<[^g/][^>]*/>)*)</g>')
_EMPTY_GROUP = re.compile(r'<g class="[^"]*"(?:/>|></g>)')
_LINES = re.compile(r'<path d="M[-\d ]+L[-\d ]+"( stroke-width="\d+")/>(?:<path d="M[-\d ]+L[-\d ]+"\1/>)+')
_LINE_START = re.compile(r'(?=<g id=|<g class="(?:staff|system))')


class System(NamedTuple):
    """`element` is drawn from (`left`, `top`) within a strip of the page that is `height` high."""

    element: Element
    left: int
    top: int
    height: int
    ids: list[str]
    """The ids of all that begins with this system, such as a movement."""


class SystemReader:
    def __init__(self, shapes: Shapes, lettering: Lettering, kept_ids: Collection[str]) -> None:
        self._shapes = shapes
        self._lettering = lettering
        self._unseen_ids = set(kept_ids)
        self._outlines: dict[str, str] = {}
        self._glyph_ids: dict[tuple[str, str], str] = {}

    def read(self, page: str) -> System:
        frame = _FRAME.search(page)
        if frame is None:
            raise IctusError("this release of Verovio draws pages in a way that is not known", "Upgrade Ictus.")
        self._outlines.update(_GLYPH.findall(page, 0, frame.start()))
        content = page[frame.end() : page.rindex("</g></svg>")].replace(" />", "/>")
        whole = _parse(self._reduced(content))
        if "visibility" in content:
            # Inkscape ignores a group's visibility.
            for hidden in whole.findall(".//*[@visibility='hidden']"):
                del hidden.attrib["visibility"]
                hidden.set("opacity", "0")
        for text in list(whole.iter(f"{{{SVG}}}text")):
            self._outline(text)
        system = next((group for group in whole if group.get("class") == "system"), None)
        if system is None:
            system = etree.SubElement(whole, f"{{{SVG}}}g", {"class": "system"})
        others = [group for group in whole if group is not system]
        system.extend(others)
        height, left, top = map(int, frame.groups())
        return System(system, left, top, height, [group.get("id", "") for group in others])

    def _reduced(self, markup: str) -> str:
        markup = _ID.sub(self._id_if_kept, markup)
        markup = _PLACEHOLDER.sub(r'\1">', markup)
        markup = _USE.sub(self._placed_glyph, markup)
        markup = _NOTEHEAD.sub(r'<use class="notehead"\1/>', markup)
        markup = _EMPTY_GROUP.sub("", markup)
        # Twice, because a stem holds its flag.
        markup = _DETAIL.sub(r"\1", _DETAIL.sub(r"\1", markup))
        markup = _LINES.sub(_as_one_path, markup)
        return _LINE_START.sub("\n", markup)

    def _id_if_kept(self, match: re.Match[str]) -> str:
        if match[2] not in self._unseen_ids:
            return match[1]
        self._unseen_ids.remove(match[2])
        return match[0]

    def _placed_glyph(self, match: re.Match[str]) -> str:
        code, x, y, scale = match.groups()
        if (code, scale) not in self._glyph_ids:
            self._glyph_ids[code, scale] = self._shapes.group(self._outlines.get(code, ""), f"scale({scale})")
        return f'<use xlink:href="#{self._glyph_ids[code, scale]}" x="{x}" y="{y}"'

    def _outline(self, text: Element) -> None:
        parent = text.getparent()
        assert parent is not None
        index = parent.index(text)
        parent[index : index + 1] = list(_parse(outlined(text, self._lettering)))


def _as_one_path(lines: re.Match[str]) -> str:
    return lines[0].replace(f'"{lines[1]}/><path d="', " ")


def _parse(markup: str) -> Element:
    return etree.fromstring(f"<g {NAMESPACES}>{markup}</g>", etree.XMLParser(collect_ids=False, recover=True))
