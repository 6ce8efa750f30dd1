"""Moritz sets music as text in the font CLicht, which few machines have. Here its signs become our own outlines."""

from functools import cache

from fontTools.pens.boundsPen import BoundsPen
from fontTools.svgLib.path import parse_path
from lxml import etree

from ..fonts import EM, music_glyph
from ..xml import Element, parse_xml
from .boxes import Box, length, union
from .names import SVG
from .styles import Styles

# CLicht has the keyboard layout of the Sonata font. The values are SMuFL's code points.
_SIGNS = {
    "&": "\ue050",
    "?": "\ue062",
    "B": "\ue05c",
    "÷": "\ue069",
    "œ": "\ue0a4",
    "˙": "\ue0a3",
    "w": "\ue0a2",
    "›": "\ue0a0",
    "W": "\ue0a0",
    ".": "\ue1e7",
    "b": "\ue260",
    "n": "\ue261",
    "#": "\ue262",
    "‹": "\ue263",
    "∫": "\ue264",
    "∑": "\ue4e3",
    "Ó": "\ue4e4",
    "Œ": "\ue4e5",
    "‰": "\ue4e6",
    "≈": "\ue4e7",
    "®": "\ue4e8",
    "Ù": "\ue4e9",
    "Â": "\ue4ea",
    "Ø": "\ue529",
    "∏": "\ue52a",
    "π": "\ue52b",
    "p": "\ue520",
    "P": "\ue52c",
    "F": "\ue52d",
    "f": "\ue522",
    "ƒ": "\ue52f",
    "Ï": "\ue530",
    "Î": "\ue531",
    "U": "\ue4c0",
    "u": "\ue4c1",
    ">": "\ue4a0",
    **{small: chr(0xE880 + figure) for figure, small in enumerate("º¡™£¢∞§¶•ª")},
    **{str(figure): chr(0xE080 + figure) for figure in range(10)},
}
# CLicht's noteheads are narrower, and Moritz puts stems at their edge.
_WIDTH_SCALES = {"œ": 0.94, "˙": 0.94}
_PLACING = ("x", "y", "transform")


def is_clicht(text: Element, styles: Styles) -> bool:
    return "clicht" in styles.inherited(text, "font-family").lower()


def replace_clicht(root: Element) -> None:
    """Turn each text in CLicht into a group of outlines, in place. One with a sign that is not known stays text."""
    styles = Styles(root.iter("{*}style"))
    shapes: dict[str, Element] = {}
    for text in list(root.iter("{*}text")):
        signs = "".join(text.itertext()).strip()
        if signs and all(sign in _SIGNS for sign in signs) and is_clicht(text, styles):
            _outline(text, signs, length(styles.inherited(text, "font-size"), 16))
            shapes.update({sign: _shape(sign) for sign in signs if sign not in shapes})
    if shapes:
        etree.SubElement(root, f"{{{SVG}}}defs").extend(shapes.values())


def clicht_box(signs: str) -> Box:
    """The reach of some signs in a font of size 1."""
    x, boxes = 0.0, []
    for sign in signs:
        if sign in _SIGNS:
            boxes.append(_sign_box(sign).transformed((1 / EM, 0, 0, 1 / EM, x / EM, 0)))
            x += _advance(sign)
    return union(boxes) or Box(0, -0.5, 0.3, 0.5)


def _outline(text: Element, signs: str, size: float) -> None:
    placing = f"translate({length(text.get('x'))} {length(text.get('y'))}) scale({size / EM:g})"
    transform = f"{text.get('transform', '')} {placing}".strip()
    attributes = {name: value for name, value in text.items() if name not in _PLACING}
    text.clear(keep_tail=True)
    text.tag = f"{{{SVG}}}g"
    text.attrib.update({**attributes, "transform": transform})
    x = 0.0
    for sign in signs:
        etree.SubElement(text, f"{{{SVG}}}use", href=f"#{_shape_id(sign)}", x=f"{x:g}")
        x += _advance(sign)


def _shape_id(sign: str) -> str:
    return f"clicht-{ord(sign):x}"


def _shape(sign: str) -> Element:
    glyph = music_glyph(_SIGNS[sign])
    assert glyph
    group = f'<g xmlns="{SVG}" id="{_shape_id(sign)}" transform="scale({_WIDTH_SCALES.get(sign, 1)} 1)">'
    return parse_xml(f"{group}<path {glyph.shape}/></g>".encode())


def _advance(sign: str) -> float:
    glyph = music_glyph(_SIGNS[sign])
    assert glyph
    return glyph.advance * _WIDTH_SCALES.get(sign, 1)


@cache
def _sign_box(sign: str) -> Box:
    pen = BoundsPen(None)
    parse_path(_shape(sign)[0].get("d"), pen)
    return Box(*pen.bounds).transformed((_WIDTH_SCALES.get(sign, 1), 0, 0, -1, 0, 0))
