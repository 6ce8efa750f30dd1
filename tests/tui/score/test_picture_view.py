"""The pictures are read back from the escape sequences, as a terminal would read them."""

import base64
import io
import re

import pytest
from PIL import Image
from textual.geometry import Size

from ictus.model.errors import IctusError
from ictus.render.pictures.rasteriser import Rasteriser
from ictus.tui.score.graphics import Graphics
from support.screen import VirtualSession, asynchronous, desk

CELL = Size(10, 20)
# The score's part of this screen is 800 by 400 pixels: two of the song's systems at their own size.
SIZE = (80, 29)
TOP = 100
AMBER, BLUE, PAPER, NOTES = (255, 184, 61), (108, 182, 255), (16, 16, 16), (236, 236, 236)


def from_kitty(sequence):
    chunks = re.findall(r"\x1b_G[^;]*m=([01]);([^\x1b]{1,4096})\x1b\\", sequence)
    assert [more for more, _ in chunks] == ["1"] * (len(chunks) - 1) + ["0"]
    return Image.open(io.BytesIO(base64.b64decode("".join(data for _, data in chunks))))


def from_sixel(sequence):
    width, height, data = re.fullmatch(r'\x1bP[\d;]*q"1;1;(\d+);(\d+)(.*)\x1b\\', sequence).groups()
    picture, registers, x, y = Image.new("RGB", (int(width), int(height)), "red"), {}, 0, 0
    for register, levels, count, sign in re.findall(r"#(\d+)(?:;2;(\d+;\d+;\d+))?|(?:!(\d+))?(.)", data):
        if levels:
            registers[register] = tuple(round(int(level) * 2.55) for level in levels.split(";"))
        elif register:
            colour = registers[register]
        elif sign in "$-":
            x, y = 0, y + 6 * (sign == "-")
        else:
            start, x = x, x + int(count or 1)
            for row in (row for row in range(6) if (ord(sign) - 63) >> row & 1):
                picture.paste(colour, (start, y + row, x, y + row + 1))
    assert len(registers) <= 16
    return picture


class Terminal:
    def __init__(self):
        self.picture = Image.new("RGB", (SIZE[0] * CELL.width, SIZE[1] * CELL.height), "green")
        self.tiles = 0

    def write(self, output):
        for line, column, sequence in re.findall(r"\x1b7\x1b\[(\d+);(\d+)H(.*?)\x1b8", output):
            tile = from_sixel(sequence) if sequence.startswith("\x1bP") else from_kitty(sequence)
            self.picture.paste(tile, ((int(column) - 1) * CELL.width, (int(line) - 1) * CELL.height))
            self.tiles += 1

    def repaint(self, screen):
        self.write(
            "".join(segment.text for strip in screen.app.screen._compositor.render_strips() for segment in strip)
        )

    def shows(self, colour, x, y):
        return self.picture.getpixel((x, TOP + y)) == pytest.approx(colour, abs=2)


@pytest.mark.parametrize("protocol", ["kitty", "sixel"])
@asynchronous
async def test_the_cursor_moves_over_the_engraving_and_redraws_little(song_path, protocol):
    async with desk(VirtualSession(song_path, mode="step"), SIZE, graphics=Graphics(protocol, CELL)) as screen:
        terminal = Terminal()
        terminal.repaint(screen)
        assert terminal.shows(PAPER, 100, 100)
        assert terminal.shows(NOTES, 230, 60)
        assert terminal.shows(NOTES, 230, 260)
        screen.app._driver.write = terminal.write
        await screen.press("space")
        await screen.until(500)
        terminal.tiles = 0
        await screen.press("space")
        assert terminal.shows(PAPER, 38, 60)
        assert terminal.shows(AMBER, 128, 60)
        assert terminal.shows(BLUE, 217, 60)
        assert terminal.tiles <= 5  # of 28


@asynchronous
async def test_clicks_views_and_dialogs(song_path):
    async with desk(VirtualSession(song_path), SIZE, graphics=Graphics("kitty", CELL)) as screen:
        await screen.pilot.click(offset=(23, 17))
        await screen.frame()
        assert screen.session.commands == ["go_to v10"]
        for key in ("m", "t"):
            written = []
            screen.app._driver.write = written.append
            await screen.press(key)
            assert "a=d" in written[-1]
            await screen.press("escape")
        assert "Jac-" in screen.text


@asynchronous
async def test_the_text_view_takes_over_when_drawing_fails(song_path, monkeypatch):
    def fail(*_):
        raise IctusError("no ink")

    monkeypatch.setattr(Rasteriser, "draw", fail)
    async with desk(VirtualSession(song_path), graphics=Graphics("sixel", CELL)) as screen:
        while "Jac-" not in screen.text:
            await screen.frame()
        assert "cannot be shown: no ink" in screen.text
