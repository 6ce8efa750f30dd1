"""The whole score as one PNG picture. It is drawn and written in strips, so its length costs no memory."""

import math
import struct
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from ...formats.files import replacing
from ...formats.svg.geometry import Geometry
from ...formats.svg.reader import ScoreFile
from ...model.errors import IctusError
from .rasteriser import Rasteriser

_ZOOM = 2
_COMFORTABLE_SIDE = 32_000
_WIDEST = 32_000
_MOST_PIXELS = 1_000_000_000
_STRIP_PIXELS = 4_000_000
_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_EIGHT_BIT_RGB = (8, 2, 0, 0, 0)


def export_png(file: ScoreFile, path: Path) -> None:
    """At twice the drawing's own size. A long score is drawn smaller, down to its own size, to suit more viewers."""
    geometry = Geometry(file.root)
    width, height = _size(geometry)
    if width * height > _MOST_PIXELS:
        raise IctusError("the score is too long for one picture", "Export it as .pdf.", file.path)
    compressor = zlib.compressobj()
    with replacing(path) as stream:
        stream.write(_SIGNATURE + _chunk(b"IHDR", struct.pack(">II5B", width, height, *_EIGHT_BIT_RGB)))
        try:
            for scanlines in _strips(geometry, width, height):
                stream.write(_chunk(b"IDAT", compressor.compress(scanlines)))
        except IctusError as error:
            raise error.within(file.path) from None
        stream.write(_chunk(b"IDAT", compressor.flush()) + _chunk(b"IEND", b""))


def _size(geometry: Geometry) -> tuple[int, int]:
    width, height = (side * geometry.pixels_per_unit for side in (geometry.page.width, geometry.page.height))
    zoom = min(max(_COMFORTABLE_SIDE / max(width, height), 1), _ZOOM, _WIDEST / width)
    return math.ceil(width * zoom - 1e-6) or 1, math.ceil(height * zoom - 1e-6) or 1


def _strips(geometry: Geometry, width: int, height: int) -> Iterator[bytes]:
    page, rows = geometry.page, _STRIP_PIXELS // width
    with closing(Rasteriser()) as rasteriser:
        for first in range(0, height, rows):
            end = min(first + rows, height)
            strip = page._replace(
                top=page.top + page.height * first / height, bottom=page.top + page.height * end / height
            )
            # A slur or a word may reach a little beyond its system's box.
            near = [system for system in geometry.systems if system.box.grown(page.width / 20).overlaps(strip)]
            pixels = rasteriser.draw(geometry.cut_out(strip, near), width, end - first).tobytes()
            yield b"".join(b"\0" + pixels[start : start + 3 * width] for start in range(0, len(pixels), 3 * width))


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
