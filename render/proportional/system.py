"""One system, stacked from the top down so that each row has the room that it needs."""

from collections.abc import Iterator, Sequence

from ..engraving.systems import System
from .breaking import Line
from .notes import Notes
from .parts import Head, Part
from .pen import Pen, Shape, as_element, font, shortened, text_width, units
from .repeats import Repeats
from .rows import SMALL_PRINT, Row, dynamics_row, lane_row, words_row
from .ruler import Ruler
from .signs import BRACE, TREBLE_8, TREBLE_15
from .spacing import Placed
from .staves import Staff

_NAME = font(1.6)
_DRUM_NAME = font(1.2)
_LYRIC = font(1.7)
_NAME_ROOM = 11
_NAME_GAP = 1.8
_PART_GAP = 1.0
_SYSTEM_GAP = 1.6
_PARTS_ALWAYS_SHOWN = 4


def indent_for(parts: Sequence[Part]) -> float:
    """The room that names need to the left of the staves."""
    widths = [text_width(words, _NAME) for part in parts if len(parts) > 1 for words in _name_lines(part)]
    widths += [text_width(name, _DRUM_NAME) - 1 for part in parts for name in part.staves[0].line_names]
    return max(widths, default=-0.6) + _NAME_GAP


class SystemDrawer:
    def __init__(self, pen: Pen, parts: Sequence[Part], ruler: Ruler, repeats: Repeats, unused_ids: set[str]) -> None:
        self._pen = pen
        self._parts = parts
        self._ruler = ruler
        self._repeats = repeats
        self._unused_ids = unused_ids
        self._shapes: list[Shape] = []
        self._y = 0.0

    def draw(self, line: Line) -> System:
        self._shapes, self._y = [], _SYSTEM_GAP
        self._add(self._ruler.row(self._pen, line, self._y))
        self._add(self._repeats.row(self._pen, line, self._y))
        members = list(zip(self._parts, line.placed, line.held, strict=True))
        if len(members) > _PARTS_ALWAYS_SHOWN:
            members = [each for each in members if each[1] or each[2] or _has_signs(each[0], line)] or members[:1]
        extents = [self._part(line, *each) for each in members]
        top, bottom, left = extents[0][0], extents[-1][1], line.staff_left
        self._shapes.append(self._pen.lines([[(left, top), (left, bottom)]], 0.14))
        element = as_element(self._pen.group("system", self._shapes))
        return System(element, 0, 0, units(self._y + _SYSTEM_GAP), [])

    def _add(self, row: Row) -> None:
        self._shapes += row.shapes
        self._y += row.height

    def _part(self, line: Line, part: Part, placed: list[Placed], held: list[Head]) -> tuple[float, float]:
        """Draw a part, and give the heights of its top and bottom lines."""
        pen = self._pen
        self._add(words_row(pen, line, part.remarks, SMALL_PRINT, self._y))
        heads = [*held, *(each.head for each in placed)]
        floors = [self._staff(line, staff, _rows_on(number, heads)) for number, staff in enumerate(part.staves)]
        top, bottom = floors[0] - part.staves[0].lines[-1] / 2, floors[-1]
        self._shapes += self._margins(line, part, top, bottom)
        notes = Notes(pen, part, line, placed, floors, self._unused_ids)
        self._shapes += [*notes.held(held), *notes.symbols()]
        self._add(words_row(pen, line, part.lyrics, _LYRIC, self._y))
        self._add(dynamics_row(pen, line, part.dynamics, self._y))
        for lane in part.lanes:
            self._add(lane_row(pen, line, lane, self._y))
        self._y += _PART_GAP
        return top, bottom

    def _staff(self, line: Line, staff: Staff, rows: list[int]) -> float:
        """Draw a staff with room for notes on these rows, and give the height of its bottom line."""
        pen, left = self._pen, line.staff_left
        floor = self._y + max([staff.lines[-1] + (3 if staff.clef in (TREBLE_8, TREBLE_15) else 1), *rows]) / 2 + 1.7
        self._y = floor - min([-1, *rows]) / 2 + 1.3
        heights = [floor - row / 2 for row in staff.lines]
        content = [
            pen.lines([[(left, y), (line.staff_right, y)] for y in heights]),
            pen.sign(staff.clef, left + 0.7, floor - staff.clef_row / 2, class_="clef"),
        ]
        for name, y in zip(staff.line_names, heights, strict=False):
            content.append(pen.words(name, _DRUM_NAME, left - 0.6, y + 0.35, "end"))
        self._shapes.append(pen.group("staff", content))
        return floor

    def _margins(self, line: Line, part: Part, top: float, bottom: float) -> Iterator[Shape]:
        pen, left, right = self._pen, line.staff_left, line.staff_right
        if len(part.staves) > 1:
            yield pen.sign(BRACE, left - 1.3, bottom, 2.8, round((bottom - top) / 4, 2))
        if len(self._parts) > 1 and not part.staves[0].line_names:
            names = _name_lines(part)
            for number, words in enumerate(names):
                y = (top + bottom) / 2 + 1.8 * (number - len(names) / 2) + 1.4
                yield pen.words(words, _NAME, left - _NAME_GAP, y, "end")
        if line.last:
            high, low = (top, bottom) if bottom > top else (top - 1, bottom + 1)
            yield pen.lines([[(right, high), (right, low)]], 0.14)
            yield pen.lines([[(right + 0.6, high), (right + 0.6, low)]], 0.5)


def _has_signs(part: Part, line: Line) -> bool:
    """Whether a part that sounds no note in a system has anything else to show there."""
    curves = (path for lane in part.lanes for path in lane.between(line.span.from_ms, line.span.to_ms))
    moving = any(len({value for _, value in path}) > 1 for path in curves)
    return moving or any((line.share_of(part.events), line.share_of(part.lyrics), line.share_of(part.remarks)))


def _rows_on(staff: int, heads: list[Head]) -> list[int]:
    return [head.place.row for head in heads if head.place.staff == staff]


def _name_lines(part: Part) -> list[str]:
    """A name on one line or two."""
    words = [] if part.staves[0].line_names else part.name.split()
    count = len(words)
    while count > 1 and text_width(" ".join(words[:count]), _NAME) > _NAME_ROOM:
        count = min(count - 1, _NAME_ROOM)
    return [shortened(" ".join(each), _NAME, _NAME_ROOM) for each in (words[:count], words[count:]) if each]
