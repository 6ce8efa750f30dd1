"""The real engraving, in terminals that show pictures."""

from functools import partial
from typing import NamedTuple

from rich.segment import ControlType, Segment
from textual import events
from textual.geometry import Offset, Region
from textual.message import Message
from textual.strip import Strip

from ...formats.svg.boxes import Box
from ...perform.actions import Command
from ...perform.engine.status import Status
from ...perform.session.session import Session
from ...render.pictures.rasteriser import Rasteriser
from ..canvas import Canvas, Chosen
from ..spans import Line, Span
from .background import Background
from .engraving import Engraving, Places
from .graphics import Graphics
from .plate import TILE_COLUMNS, Inks, Mark, Plate
from .stand import Itinerary, arranged

_PLATES_IN_RESERVE = 3
_WIDEST_BAND = 20
_ALL_AT_ONCE = "\x1b[?2026h{}\x1b[?2026l"


class _Setting(NamedTuple):
    """All that a plate depends on."""

    engraving: Engraving
    places: Places
    inks: Inks
    graphics: Graphics


class PictureView(Canvas):
    """To Textual it is blank. Tiles that change go straight to the terminal, and all of them follow a repaint."""

    class Failed(Message):
        def __init__(self, error: Exception) -> None:
            super().__init__()
            self.error = error

    def __init__(self, session: Session, graphics: Graphics) -> None:
        super().__init__(session)
        self._graphics = graphics
        self._rasteriser = Rasteriser()
        self._engraving = Background[Engraving]()
        self._itinerary = Background[Itinerary]()
        self._drawing = Background[None]()
        self._setting: _Setting | None = None
        self._plates: dict[int, Plate] = {}
        self._shown: list[int] = []
        self._tiles: dict[Offset, str] = {}

    def draw(self) -> list[Line]:
        try:
            tiles = self._wanted_tiles() if self.screen.is_active else {}
        except Exception as error:
            # The text view can still carry the show.
            self.display = False
            self.post_message(self.Failed(error))
            return []
        before, self._tiles = self._tiles, tiles
        if before.keys() - tiles.keys() or bool(before) != bool(tiles):
            self._write(self._graphics.erasure)
            self.refresh()
        else:
            self._write(self._placed({at: tile for at, tile in tiles.items() if before.get(at) != tile}))
        return [] if tiles or not self.screen.is_active else [[], [Span(" Drawing the score…", "quiet")]]

    def render_lines(self, crop: Region) -> list[Strip]:
        strips = list(super().render_lines(crop))
        if strips and self._tiles and self.screen.is_active:
            # Any control code tells Rich that the segment takes no room.
            pictures = Segment(self._placed(self._tiles), None, [(ControlType.CURSOR_FORWARD, 0)])
            strips[-1] = Strip([*strips[-1], pictures], strips[-1].cell_length)
        return strips

    def on_resize(self) -> None:
        self._graphics = self._graphics.measured()
        self._wipe()

    def on_hide(self) -> None:
        self._wipe()

    def on_unmount(self) -> None:
        self._wipe()
        self._rasteriser.close()

    def on_click(self, event: events.Click) -> None:
        """Go to the symbol that is nearest."""
        if self._setting is None:
            return
        places = self._setting.places
        for corner, number in zip(places.corners, self._shown, strict=False):
            plate, cell = self._plates.get(number), self._graphics.cell
            if plate and plate.boxes and Region(*corner, *places.size).contains(event.x, event.y):
                x, y = (event.x - corner.x + 0.5) * cell.width, (event.y - corner.y + 0.5) * cell.height
                _, nearest = min((box.distance_to(x, y), event_id) for event_id, box in plate.boxes.items())
                self.post_message(Chosen(Command("go_to", nearest)))

    def _wanted_tiles(self) -> dict[Offset, str]:
        piece, status = self.session.update[:2]
        engraving = self._engraving.result(piece.file, partial(Engraving, piece.file))
        if engraving is None:
            return {}
        key = (engraving, piece.layer.name)
        itinerary = self._itinerary.result(key, partial(Itinerary, piece.layer, engraving.system_of))
        if itinerary is None:
            return self._tiles
        places = engraving.places(self.size, self._graphics.cell)
        setting = _Setting(engraving, places, Inks.of(self.app.current_theme), self._graphics)
        if setting != self._setting:
            self._setting, self._plates, self._shown = setting, {}, []
        ahead = itinerary.ahead(status, len(places.corners) + _PLATES_IN_RESERVE)
        self._shown = arranged(self._shown, ahead, len(places.corners), len(engraving.systems))
        self._draw_ahead(setting, [*ahead[:2], *self._shown, *ahead[2:]])
        return {
            self.region.offset + corner + Offset(column * TILE_COLUMNS, 0): tile
            for corner, number in zip(places.corners, self._shown, strict=True)
            if (plate := self._plates.get(number))
            for column, tile in enumerate(plate.tiles(_marks(engraving, number, plate, status)))
        }

    def _draw_ahead(self, setting: _Setting, wanted: list[int]) -> None:
        """Have the most urgent of the missing systems drawn, and let go of those that are far behind."""
        plates = self._plates
        for number in [number for number in list(plates) if number not in wanted][:-_PLATES_IN_RESERVE]:
            del plates[number]
        missing = next((number for number in wanted if number not in plates), None)

        def draw(number: int) -> None:
            plates[number] = setting.engraving.plate(number, *setting[1:], self._rasteriser)

        if missing is not None:
            self._drawing.start(partial(draw, missing))

    def _placed(self, tiles: dict[Offset, str]) -> str:
        return "".join(self._graphics.placed(tile, at) for at, tile in tiles.items())

    def _wipe(self) -> None:
        self._tiles = {}
        self._write(self._graphics.erasure)

    def _write(self, sequences: str) -> None:
        if sequences and (driver := self.app._driver):
            driver.write(_ALL_AT_ONCE.format(sequences))
            driver.flush()


def _marks(engraving: Engraving, number: int, plate: Plate, status: Status) -> list[Mark]:
    """The sounding symbols and the next ones; across a real system, also a band at the latest onset."""
    current = [event_id for event_id in status.current_ids if event_id in plate.boxes]
    marks = [Mark("current", plate.boxes[event_id]) for event_id in current]
    marks += [Mark("next", plate.boxes[event_id]) for event_id in status.next_ids if event_id in plate.boxes]
    if current and engraving.systems[number].element is not None:
        latest = max(engraving.onsets_ms.get(event_id, 0) for event_id in status.current_ids)
        boxes = [plate.boxes[event_id] for event_id in current if engraving.onsets_ms[event_id] == latest]
        if boxes:
            box = min(boxes)
            marks.append(Mark("band", Box(box.left, 0, min(box.right, box.left + _WIDEST_BAND), plate.height)))
    return marks
