"""Sixel pictures. textual-image's encoder takes half a second for a system, which a page turn does not have."""

import math
import re
from collections.abc import Sequence

import numpy as np
from PIL import Image

_COLOURS = 16
_ALIKE = 16
_BAND = 6
_BITS = (1 << np.arange(_BAND, dtype=np.uint8)).reshape(_BAND, 1)
_BLANK = ord("?")
_RUN = re.compile(rb"([?-~])\1{7,}")


def palette_for(picture: Image.Image, exact: Sequence[Sequence[int]]) -> Image.Image:
    """The `exact` colours, and as many of the picture's own as the humblest Sixel terminal still has room for."""
    sample = picture.resize((picture.width // 3 + 1, picture.height // 3 + 1), Image.Resampling.NEAREST)
    found = sample.quantize(_COLOURS - len(exact), Image.Quantize.MAXCOVERAGE).getpalette() or []
    own = [found[start : start + 3] for start in range(0, len(found), 3)]
    # Pillow may choose a colour that is merely close, which would show as a patch on the terminal's background.
    distinct = [colour for colour in own if all(math.dist(colour, other) > _ALIKE for other in exact)]
    palette = Image.new("P", (1, 1))
    palette.putpalette([level for colour in (*exact, *distinct) for level in colour])
    return palette


def to_sixels(picture: Image.Image, palette: Image.Image) -> str:
    """The last rows are left out unless they fill a band of six, since some terminals complete it with black."""
    paletted = picture.quantize(palette=palette, dither=Image.Dither.NONE)
    bands = picture.height // _BAND
    pixels = np.asarray(paletted)[: bands * _BAND].reshape(bands, _BAND, picture.width)
    percentages = [round(level * 100 / 255) for level in palette.getpalette() or ()]
    colours = range(len(percentages) // 3)
    registers = "".join("#{};2;{};{};{}".format(colour, *percentages[3 * colour :][:3]) for colour in colours)
    passes: list[list[bytes]] = [[] for _ in range(bands)]
    for colour in colours:
        sixels = ((pixels == colour) * _BITS).sum(axis=1, dtype=np.uint8)
        for band in np.flatnonzero(sixels.any(axis=1)):
            passes[band].append(b"#%d%b" % (colour, (sixels[band] + _BLANK).tobytes().rstrip(b"?")))
    data = _RUN.sub(lambda run: b"!%d%b" % (len(run[0]), run[1]), b"-".join(map(b"$".join, passes)))
    return f'\x1bP0;1;0q"1;1;{picture.width};{bands * _BAND}{registers}{data.decode()}\x1b\\'
