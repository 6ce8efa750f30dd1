"""A score's drawing made fit for a renderer: it names no outside file or link, and its text has fonts."""

import re

from ...formats.svg.inert import inert
from ...formats.xml import Element, parse_xml

_FONT_FAMILY = re.compile(r"font-family\s*:[^;}!]+")
_HAS_SERIFS = re.compile(r"(?<!sans-)serif|times", re.IGNORECASE)
_SERIFS = "Liberation Serif, Times New Roman, DejaVu Serif, Noto Serif"
_SANS = "Liberation Sans, Arial, Helvetica, DejaVu Sans, Noto Sans"


def standalone(svg: bytes) -> Element:
    root = inert(parse_xml(svg, drawing=True))
    root.set("font-family", root.get("font-family", "Times New Roman"))
    for element in root.xpath("//*[@font-family]"):
        element.set("font-family", _with_fallbacks(element.get("font-family")))
    for element in root.xpath("//*[contains(@style, 'font-family')]"):
        element.set("style", _css_with_fallbacks(element.get("style")))
    for sheet in root.iter("{*}style"):
        sheet.text = _css_with_fallbacks(sheet.text or "")
    return root


def _css_with_fallbacks(css: str) -> str:
    return _FONT_FAMILY.sub(lambda declaration: _with_fallbacks(declaration[0]), css)


def _with_fallbacks(families: str) -> str:
    """The renderers drop text for which they find no named family. From one that they find, they seek other scripts."""
    return f"{families}, {_SERIFS}, {_SANS}" if _HAS_SERIFS.search(families) else f"{families}, {_SANS}, {_SERIFS}"
