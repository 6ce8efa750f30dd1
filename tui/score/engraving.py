"""A score's own drawing, fitted to the screen."""

from typing import NamedTuple

from PIL import Image
from textual.geometry import Offset, Size

from ...formats.svg.boxes import Box, fitting
from ...formats.svg.geometry import Geometry
from ...formats.svg.reader import ScoreFile
from ...render.pictures.rasteriser import Rasteriser
from .graphics import Graphics
from .plate import Inks, Plate

_MOST_PLACES = 8
# The odd system with very high notes is drawn a little smaller, rather than all of them.
_USUAL_SHARE = 0.75


class Places(NamedTuple):
    """The stand's places: their corners and size in characters, and the scale at which a usual system fits one."""

    corners: tuple[Offset, ...]
    size: Size
    scale: float


class Engraving:
    """`onsets_ms` tells when each symbol is first played."""

    def __init__(self, file: ScoreFile) -> None:
        self._geometry = Geometry(file.root)
        self.systems = self._geometry.systems
        self.system_of = self._geometry.system_of
        self.onsets_ms = {chord.event_id: chord.onset_ms for voice in file.input_voices for chord in voice.chords}
        for track in file.layer_at(0).tracks:
            for onset_ms, entry in track.timed_entries():
                self.onsets_ms.setdefault(entry.event_id, onset_ms)
        boxes = [system.box for system in self.systems]
        usual = int(len(boxes) * _USUAL_SHARE)
        self._usual = sorted(box.width for box in boxes)[usual], sorted(box.height for box in boxes)[usual]

    def places(self, room: Size, cell: Size) -> Places:
        """Two or more, one above the other or side by side, whichever shows the music largest."""
        counts = range(min(len(self.systems), 2), min(len(self.systems), _MOST_PLACES) + 1)
        grids = [grid for count in counts for grid in ((1, count), (count, 1))]
        options = [self._places(room, cell, *grid) for grid in grids]
        largest = max(option.scale for option in options)
        return max((each for each in options if each.scale >= largest * 0.95), key=lambda each: len(each.corners))

    def plate(self, number: int, places: Places, inks: Inks, graphics: Graphics, rasteriser: Rasteriser) -> Plate:
        system = self.systems[number]
        width, height = places.size.width * graphics.cell.width, places.size.height * graphics.cell.height
        scale = min(places.scale, width / system.box.width, height / system.box.height)
        drawn = Size(max(int(system.box.width * scale), 1), max(int(system.box.height * scale), 1))
        left, top = (width - drawn.width) // 2, (height - drawn.height) // 2
        picture = Image.new("RGB", (width, height), "white")
        picture.paste(rasteriser.draw(self._geometry.cut_out(system.box, [system]), *drawn), (left, top))
        to_pixels = fitting(system.box, Box(left, top, left + drawn.width, top + drawn.height), "none")
        boxes = self._geometry.symbol_boxes(number, self.onsets_ms)
        return Plate(picture, {each: box.transformed(to_pixels) for each, box in boxes.items()}, inks, graphics)

    def _places(self, room: Size, cell: Size, across: int, down: int) -> Places:
        size = Size(max(room.width // across, 1), max(room.height // down, 1))
        corners = tuple(Offset(x * size.width, y * size.height) for y in range(down) for x in range(across))
        width, height = self._usual
        return Places(corners, size, min(size.width * cell.width / width, size.height * cell.height / height))
