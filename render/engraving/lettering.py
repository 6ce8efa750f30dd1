"""Words as outlines, so that they look the same with no font installed.

The words themselves lie on top, transparent, for searching, copying and screen readers. A script that our fonts do
not cover stays visible text, in whatever font the viewer has for it.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from ...formats.fonts import EM, Glyph, music_glyph, text_glyph
from ...model.text import printable
from .shapes import Shapes

FONT_FAMILY = "Liberation Serif, Times New Roman, Times, serif"

_ANCHOR_SHARES = {"middle": 0.5, "end": 1.0}
_MUSIC_SIGN = re.compile("[\ue000-\uf8ff]")
_SMUFL_FOR = {"♩": "\ueca5", "♪": "\ueca7", "𝄋": "\ue047", "𝄌": "\ue048", "𝄪": "\ued63", "𝄫": "\ued64", "𝄐": "\ue4c0"}


class Style(NamedTuple):
    size: float
    bold: bool = False
    italic: bool = False
    colour: str | None = None


class Run(NamedTuple):
    """Letters in one style, on the baseline `y`."""

    text: str
    style: Style
    y: float


class _Setting(NamedTuple):
    """A run's width, and the id of its outlines if we have them all."""

    width: float
    shape_id: str | None


class Lettering:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._settings: dict[tuple[str, Style], _Setting] = {}

    def line(self, runs: Sequence[Run], x: float, anchor: str = "start") -> str:
        """The markup for a line of text that starts, is centred or ends at `x`."""
        runs = [run._replace(text=unicodedata.normalize("NFC", printable(run.text))) for run in runs]
        settings = [self._setting(run.text, run.style) for run in runs]
        if len(runs) == 1 and settings[0].shape_id is None:
            return _text(runs[0], x, f' text-anchor="{anchor}" stroke="none"{_face(runs[0].style)}')
        left = x = x - _ANCHOR_SHARES.get(anchor, 0) * sum(setting.width for setting in settings)
        markup, outlined = [], []
        for run, (width, shape_id) in zip(runs, settings, strict=True):
            if shape_id is None:
                markup.append(_text(run, x, f' stroke="none"{_face(run.style)}'))
            else:
                markup.append(f'<use xlink:href="#{shape_id}" x="{x:.0f}" y="{run.y:.0f}"{_fill(run.style)}/>')
                outlined.append(_MUSIC_SIGN.sub("", run.text))
            x += width
        if (words := "".join(outlined)).strip():
            markup.append(_text(runs[0]._replace(text=words), left, ' opacity="0"'))
        return "".join(markup)

    def _setting(self, text: str, style: Style) -> _Setting:
        if (text, style) not in self._settings:
            self._settings[text, style] = self._set(text, style)
        return self._settings[text, style]

    def _set(self, text: str, style: Style) -> _Setting:
        letters, x = [], 0.0
        for character in text:
            glyph = _glyph(character, style)
            if glyph is None:
                return _Setting(width_of(text, style), None)
            if glyph.shape:
                letters.append(f'<use xlink:href="#{self._shapes.path(glyph.shape)}" x="{x:.0f}"/>')
            x += glyph.advance
        scale = style.size / EM
        return _Setting(x * scale, self._shapes.group("".join(letters), f"scale({scale:g})"))


def width_of(text: str, style: Style) -> float:
    """Exact for the letters that we have, and an estimate for the others."""
    return sum(_advance(character, style) for character in text) * style.size / EM


def _advance(character: str, style: Style) -> float:
    if glyph := _glyph(character, style):
        return glyph.advance
    return EM if unicodedata.east_asian_width(character) in "WF" else EM / 2


def _glyph(character: str, style: Style) -> Glyph | None:
    if _MUSIC_SIGN.match(character):
        # No font of the viewer's would know this sign either.
        return music_glyph(character) or Glyph("", EM / 2)
    if character in _SMUFL_FOR or character in "♭♮♯":
        return music_glyph(_SMUFL_FOR.get(character, character))
    return text_glyph(" " if character.isspace() else character, style.bold, style.italic)


def _text(run: Run, x: float, attributes: str) -> str:
    return f'<text x="{x:.0f}" y="{run.y:.0f}" font-size="{run.style.size:g}"{attributes}>{escape(run.text)}</text>'


def _face(style: Style) -> str:
    return ' font-weight="bold"' * style.bold + ' font-style="italic"' * style.italic + _fill(style)


def _fill(style: Style) -> str:
    return f" fill={quoteattr(style.colour)}" if style.colour else ""
