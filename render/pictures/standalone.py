"""A score's drawing made fit for a renderer: it names no outside file or link, and needs no font of Moritz's."""

import re

from lxml import etree

from ...formats.svg.clicht import replace_clicht
from ...formats.svg.extents import XLINK_HREF
from ...formats.svg.names import SCORE_NAMESPACES
from ...formats.xml import Element, parse_xml

# An embedded SVG is left out, because it could name outside files in its turn.
_INSIDE = re.compile(r"#|data:image/(?:png|jpe?g|gif|webp)[;,]")
_FONT_FAMILY = re.compile(r"font-family\s*:[^;}!]+")
_HAS_SERIFS = re.compile(r"(?<!sans-)serif|times", re.IGNORECASE)
_SERIFS = "Liberation Serif, Times New Roman, DejaVu Serif, Noto Serif"
_SANS = "Liberation Sans, Arial, Helvetica, DejaVu Sans, Noto Sans"


def standalone(svg: bytes) -> Element:
    root = parse_xml(svg, drawing=True)
    etree.strip_elements(root, *(f"{{{namespace}}}*" for namespace in SCORE_NAMESPACES), with_tail=False)
    etree.strip_elements(root, "{*}script", "{*}foreignObject", with_tail=False)
    for element in root.iter("{*}image", "{*}feImage", "{*}use", "{*}tref"):
        for name in ("href", XLINK_HREF):
            if not _is_inside(element, element.get(name, "")):
                element.attrib.pop(name, "")
    replace_clicht(root)
    _add_fallback_fonts(root)
    return root


def _is_inside(element: Element, link: str) -> bool:
    """To an `image`, or a filter's, even `#name` may be the name of a file."""
    return bool(_INSIDE.match(link)) and not (link.startswith("#") and str(element.tag).lower().endswith("image"))


def _add_fallback_fonts(root: Element) -> None:
    root.set("font-family", root.get("font-family", "Times New Roman"))
    for element in root.xpath("//*[@font-family]"):
        element.set("font-family", _with_fallbacks(element.get("font-family")))
    for element in root.xpath("//*[contains(@style, 'font-family')]"):
        element.set("style", _css_with_fallbacks(element.get("style")))
    for sheet in root.iter("{*}style"):
        sheet.text = _css_with_fallbacks(sheet.text or "")


def _css_with_fallbacks(css: str) -> str:
    return _FONT_FAMILY.sub(lambda declaration: _with_fallbacks(declaration[0]), css)


def _with_fallbacks(families: str) -> str:
    """The renderers drop text for which they find no named family. From one that they find, they seek other scripts."""
    return f"{families}, {_SERIFS}, {_SANS}" if _HAS_SERIFS.search(families) else f"{families}, {_SANS}, {_SERIFS}"
