"""A copy of a score's drawing that can do nothing but be seen: no script, link, outside file or timing."""

import re

from lxml import etree

from ..xml import Element, local_name
from .clicht import replace_clicht
from .extents import XLINK_HREF
from .names import SVG

_WORDS_ONLY = {"title", "desc", "style"}
_TEXTS = {"text", "tspan", "textPath"}
_IMAGES = {"image", "feImage"}
_DRAWING = {
    *("svg", "g", "a", "defs", "symbol", "use", "switch", "path", "rect", "circle", "ellipse", "line", "polyline"),
    *("polygon", "linearGradient", "radialGradient", "stop", "pattern", "clipPath", "mask", "marker", "filter"),
    *("feBlend", "feColorMatrix", "feComponentTransfer", "feComposite", "feConvolveMatrix", "feDiffuseLighting"),
    *("feDisplacementMap", "feDistantLight", "feDropShadow", "feFlood", "feFuncA", "feFuncB", "feFuncG", "feFuncR"),
    *("feGaussianBlur", "feMerge", "feMergeNode", "feMorphology", "feOffset", "fePointLight", "feSpecularLighting"),
    *("feSpotLight", "feTile", "feTurbulence", *_WORDS_ONLY, *_TEXTS, *_IMAGES),
}
_NAMES = {tag: name for name in _DRAWING for tag in (name, f"{{{SVG}}}{name}")}
_XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_PLAIN = frozenset({"id", "class", "d", "x", "y", "points", "transform", _XML_SPACE})

# An embedded SVG is left out, because it could name outside files in its turn.
_PICTURE = r"data:image/(?:png|jpe?g|gif|webp)[;,]"
_FONT = r"data:(?:font/|application/(?:x-)?font)"
_COMMENT_OR_ESCAPE = re.compile(r"/\*.*?(?:\*/|\Z)|\\", re.DOTALL)
_OUTSIDE_URL = re.compile(rf"""url\((?!\s*['"]?(?:#|{_PICTURE}|{_FONT}))[^)]*\)?""", re.IGNORECASE)
_OTHER_LOADER = re.compile(r"(?:image-set|image|src)\(", re.IGNORECASE)
_IMPORT = re.compile(r"@import[^;]*;?", re.IGNORECASE)


def inert(root: Element) -> Element:
    """Only what is known to be drawing is copied, with no prefixes, so that HTML and XML read it alike.

    Moritz's music font, which would have been fetched, is replaced by outlines.
    """
    copy = etree.Element(f"{{{SVG}}}svg", _attributes(root, "svg"), {None: SVG})
    waiting = [(root, copy)]
    while waiting:
        waiting += _copy_children(*waiting.pop())
    replace_clicht(copy)
    return copy


def _copy_children(source: Element, target: Element) -> list[tuple[Element, Element]]:
    """Gives the children whose own content is still to be copied, each with its copy."""
    unfinished, last = [], None
    in_text = local_name(target) in _TEXTS
    if in_text:
        target.text = source.text
    for child in source:
        if name := _NAMES.get(str(child.tag)):
            tag = name if name != "a" else "tspan" if in_text else "g"
            last = etree.SubElement(target, f"{{{SVG}}}{tag}", _attributes(child, name))
            if name in _WORDS_ONLY:
                words = "".join(child.itertext())
                last.text = _inert_css(words) if name == "style" else words
            elif len(child) or child.text:
                unfinished.append((child, last))
        if in_text and child.tail:
            if last is None:
                target.text = (target.text or "") + child.tail
            else:
                last.tail = (last.tail or "") + child.tail
    return unfinished


def _attributes(element: Element, name: str) -> dict[str, str]:
    kept = {}
    for attribute, value in element.items():
        if attribute in _PLAIN:
            kept[attribute] = value
        elif attribute in ("href", XLINK_HREF):
            # To an image, even `#name` may be the name of a file.
            if name != "a" and re.match(_PICTURE if name in _IMAGES else "#", value):
                kept["href"] = value
        # HTML takes no notice of an attribute's letter case.
        elif not attribute.lower().startswith(("{", "on", "href", "src")):
            kept[attribute] = _inert_css(value) if "(" in value else value
    return kept


def _inert_css(css: str) -> str:
    """Nothing is replaced by nothing, or its neighbours could join up into what was taken out."""
    css = _OUTSIDE_URL.sub("none", _COMMENT_OR_ESCAPE.sub(" ", css))
    return _IMPORT.sub(" ", _OTHER_LOADER.sub("none(", css))
