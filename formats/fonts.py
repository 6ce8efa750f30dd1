"""Outlines from the fonts that come with Verovio: Leipzig for music, Liberation Serif for words."""

import base64
import io
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

EM = 1000
"""Outlines and advances are in thousandths of the font size."""

_MUSIC_FONTS = ("Leipzig", "Bravura")
_UPRIGHT = 'transform="scale(1,-1)"'


class Glyph(NamedTuple):
    """`shape` holds the attributes of an SVG path."""

    shape: str
    advance: float


@cache
def music_glyph(character: str) -> Glyph | None:
    code = f"{ord(character):04X}"
    for font in _MUSIC_FONTS:
        if code in _advances(font):
            outline = re.search(r'\sd="([^"]*)"', (_data_folder() / font / f"{code}.xml").read_text("utf-8"))
            return Glyph(f'{_UPRIGHT} d="{outline[1]}"' if outline else "", _advances(font)[code])
    return None


@cache
def text_glyph(character: str, bold: bool, italic: bool) -> Glyph | None:
    """A Latin, Greek or Cyrillic letter. Liberation Serif has the widths of Times, by which Verovio spaces words."""
    names, glyphs, units_per_em = _text_face(bold, italic)
    if ord(character) not in names:
        return None
    glyph = glyphs[names[ord(character)]]
    scale = EM / units_per_em
    pen = SVGPathPen(glyphs, ntos=lambda number: str(round(number)))
    glyph.draw(TransformPen(pen, (scale, 0, 0, -scale, 0, 0)))
    outline = pen.getCommands()
    return Glyph(f'd="{outline}"' if outline else "", glyph.width * scale)


@cache
def _text_face(bold: bool, italic: bool) -> tuple[dict[int, str], Any, int]:
    wanted = (f"font-weight: {'bold' if bold else 'normal'}", f"font-style: {'italic' if italic else 'normal'}")
    rules = (_data_folder() / "Liberation.css").read_text("utf-8").split("@font-face")
    rule = next(rule for rule in rules if all(words in rule for words in wanted))
    font = TTFont(io.BytesIO(base64.b64decode(rule.partition("base64,")[2].partition(")")[0])))
    return font.getBestCmap(), font.getGlyphSet(), font["head"].unitsPerEm


@cache
def _advances(font: str) -> dict[str, float]:
    boxes = (_data_folder() / f"{font}.xml").read_text("utf-8")
    return {code: float(advance) for code, advance in re.findall(r'<g c="(\w+)"[^>]* h-a-x="([\d.]+)"', boxes)}


@cache
def _data_folder() -> Path:
    """Found without importing Verovio, which stays in its own process."""
    package = find_spec("verovio")
    assert package and package.origin
    return Path(package.origin).with_name("data")
