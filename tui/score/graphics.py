"""Pictures in a terminal: whether it shows them, and the escape sequences that put one at a place."""

import base64
import io
import os
import re
import struct
import sys
from contextlib import suppress
from typing import Literal, NamedTuple

from PIL import Image
from textual.geometry import Offset, Size

from .sixel import to_sixels

if sys.platform == "win32":
    from textual_image._win32 import capture_mode, read
else:
    from textual_image._posix import capture_mode, read

# Kitty's graphics, then the line wiped in case they were printed, a character's size, and the device's attributes.
_QUESTIONS = b"\x1b_Gi=1,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\\r\x1b[K\x1b[16t\x1b[c"
_ATTRIBUTES = re.compile(r"\x1b\[\?([\d;]*)c")
_CELL_SIZE = re.compile(r"\x1b\[6;([1-9]\d{0,2});([1-9]\d{0,2})t")
_USUAL_CELL = Size(10, 20)
_PATIENCE_S = 1.0
_KITTY_CHUNK = 4096


class Graphics(NamedTuple):
    """`cell` is a character's size in pixels."""

    protocol: Literal["kitty", "sixel"]
    cell: Size

    def measured(self) -> "Graphics":
        """With the size that a character has now, where the terminal tells: the user may have zoomed."""
        if sys.platform != "win32" and sys.__stdout__:
            import fcntl
            import termios

            with suppress(OSError, ZeroDivisionError):
                reply = fcntl.ioctl(sys.__stdout__, termios.TIOCGWINSZ, bytes(8))
                lines, columns, width, height = struct.unpack("4H", reply)
                if cell := Size(width // columns, height // lines):
                    return self._replace(cell=cell)
        return self

    def encoded(self, picture: Image.Image, palette: Image.Image) -> str:
        """The slow half of showing a picture, which does not depend on its place. Kitty needs no palette."""
        if self.protocol == "kitty":
            png = io.BytesIO()
            picture.save(png, "png", compress_level=1)
            return base64.b64encode(png.getvalue()).decode()
        return to_sixels(picture, palette)

    def placed(self, encoded: str, at: Offset) -> str:
        """It takes the place of the picture that was there. The terminal's cursor is left where it was."""
        if self.protocol == "kitty":
            chunks = [encoded[start : start + _KITTY_CHUNK] for start in range(0, len(encoded), _KITTY_CHUNK)]
            opening = f"a=T,f=100,i={(at.y + 1) << 12 | at.x},p=1,C=1,"
            encoded = "".join(
                f"\x1b_G{opening * (number == 1)}q=2,m={int(number < len(chunks))};{chunk}\x1b\\"
                for number, chunk in enumerate(chunks, 1)
            )
        return f"\x1b7\x1b[{at.y + 1};{at.x + 1}H{encoded}\x1b8"

    @property
    def erasure(self) -> str:
        """Removes all pictures. Sixels need nothing, since text wipes them out."""
        return "\x1b_Ga=d,d=A,q=2\x1b\\" if self.protocol == "kitty" else ""


def terminal_graphics() -> Graphics | None:
    """Ask the terminal, which is only possible before Textual takes it over. A multiplexer loses pictures."""
    if "TMUX" in os.environ or "STY" in os.environ or not all(os.isatty(stream) for stream in (0, 1)):
        return None
    return graphics_from(_answers())


def graphics_from(answers: str) -> Graphics | None:
    """Sixel comes first: terminals that have both kinds usually have only part of Kitty's."""
    attributes, size = _ATTRIBUTES.search(answers), _CELL_SIZE.search(answers)
    cell = Size(int(size[2]), int(size[1])) if size else _USUAL_CELL
    if attributes and "4" in attributes[1].split(";")[1:]:
        return Graphics("sixel", cell)
    return Graphics("kitty", cell) if "_Gi=1;OK" in answers else None


def _answers() -> str:
    """Every terminal answers the last question. It is waited for, because Textual would take a late answer for keys."""
    answers = ""
    with suppress(OSError, UnicodeError), capture_mode():
        os.write(1, _QUESTIONS)
        while not _ATTRIBUTES.search(answers) and (character := read(0, 1, _PATIENCE_S)):
            answers += character
    return answers
