"""One system as pixels. It goes to the terminal in narrow tiles, so that a moving cursor redraws only a few."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from PIL import Image, ImageChops, ImageDraw, ImageOps
from textual.color import BLACK, Color
from textual.theme import Theme

from ...formats.svg.boxes import Box
from .graphics import Graphics
from .sixel import palette_for

TILE_COLUMNS = 6

_PADDING = 3
_OUTLINE = 2
_LARGE_CELLS = 7


class Inks(NamedTuple):
    paper: str
    notes: str
    current: str
    next: str
    band: str
    dark: bool

    @classmethod
    def of(cls, theme: Theme) -> "Inks":
        paper, notes = theme.background or "white", theme.foreground or "black"
        return cls(paper, notes, theme.variables["cursor"], theme.primary, theme.variables["band"], theme.dark)

    def shades(self) -> list[tuple[int, int, int]]:
        """From the paper to the notes."""
        return [Color.parse(self.paper).blend(Color.parse(self.notes), step / 4).rgb for step in range(5)]

    def marks(self) -> list[tuple[int, int, int]]:
        current = Color.parse(self.current)
        return [current.rgb, current.blend(BLACK, 0.5).rgb, Color.parse(self.next).rgb, Color.parse(self.band).rgb]


class Mark(NamedTuple):
    kind: Literal["band", "current", "next"]
    box: Box


class Plate:
    """`picture` is on white, and fills a place on the stand. `boxes` are its symbols', in pixels."""

    def __init__(self, picture: Image.Image, boxes: Mapping[str, Box], inks: Inks, graphics: Graphics) -> None:
        self.boxes = boxes
        self.height = picture.height
        self._inks = inks
        self._graphics = graphics
        self._on_white = picture
        self._on_paper = _darkened(picture, inks) if inks.dark else picture
        width = TILE_COLUMNS * graphics.cell.width
        self._tiles = [Box(x, 0, min(x + width, picture.width), self.height) for x in range(0, picture.width, width)]
        plain_palette = palette_for(self._on_paper, inks.shades())
        self._palette = palette_for(self._on_paper, inks.shades() + inks.marks())
        self._plain = [graphics.encoded(self._on_paper.crop(tile), plain_palette) for tile in self._tiles]
        self._marked: dict[int, tuple[list[Mark], str]] = {}

    def tiles(self, marks: Sequence[Mark]) -> list[str]:
        """Each tile, encoded, from the left."""
        grown = [Mark(kind, Box(*map(round, box.grown(_PADDING)))) for kind, box in marks]
        return [
            self._tile(number, [mark for mark in grown if mark.box.overlaps(tile)])
            for number, tile in enumerate(self._tiles)
        ]

    def _tile(self, number: int, marks: list[Mark]) -> str:
        if not marks:
            return self._plain[number]
        if number not in self._marked or self._marked[number][0] != marks:
            self._marked[number] = (
                marks,
                self._graphics.encoded(self._painted(self._tiles[number], marks), self._palette),
            )
        return self._marked[number][1]

    def _painted(self, tile: Box, marks: Sequence[Mark]) -> Image.Image:
        inks, picture = self._inks, self._on_paper.crop(tile)
        tint = ImageChops.lighter if inks.dark else ImageChops.darker
        fills = {
            "band": tint(picture, Image.new("RGB", picture.size, inks.band)),
            "current": ImageChops.multiply(self._on_white.crop(tile), Image.new("RGB", picture.size, inks.current)),
            "next": Image.new("RGB", picture.size, inks.next),
        }
        for kind, fill in fills.items():
            mask = Image.new("1", picture.size)
            for box in (mark.box for mark in marks if mark.kind == kind):
                # A fill would hide the shape of a large figure in a graphic score.
                large = kind == "current" and min(box.width, box.height) > _LARGE_CELLS * self._graphics.cell.width
                inside, outline = (None, 2 * _OUTLINE) if large else (None if kind == "next" else 1, _OUTLINE)
                corners = (box.left - tile.left, box.top, box.right - tile.left - 1, box.bottom - 1)
                ImageDraw.Draw(mask).rounded_rectangle(corners, _PADDING, inside, 1, outline)
            picture.paste(fill, mask=mask)
        return picture


def _darkened(picture: Image.Image, inks: Inks) -> Image.Image:
    """Black and white change places, while colours stay."""
    red, green, blue = picture.split()
    lightest, darkest = (pick(pick(red, green), blue) for pick in (ImageChops.lighter, ImageChops.darker))
    colour = ImageChops.subtract(picture, darkest.convert("RGB"))
    # Thin lines, such as a small staff's, look fainter on black than on white.
    grey = Color.parse(inks.paper).blend(Color.parse(inks.notes), 0.66).rgb
    return ImageChops.add(ImageOps.colorize(lightest, black=inks.notes, white=inks.paper, mid=grey), colour)
