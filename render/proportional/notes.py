"""Drawing the symbols of one part in one system: heads, accidentals, ledger lines and duration lines."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter

from .breaking import CLEF_ROOM, Line
from .parts import Head, Part
from .pen import Pen, Point, Shape
from .signs import ACCIDENTALS, DIAMOND
from .spacing import LEDGER_REACH, Placed, Sign

_DURATION_LINE = 0.26
_LEDGER_LINE = 0.12
_GAP = 0.14
_RELEASE_GAP = 0.3
_SHORTEST_LINE = 0.3
_SHORTEST_SEQUEL = 1.0
_FAINT = 0.4
_REMINDER_SIZE = 0.5


class Notes:
    """`floors` are the heights of the staves' bottom lines. `unused_ids` are the ids that single notes may yet take."""

    def __init__(
        self, pen: Pen, part: Part, line: Line, placed: list[Placed], floors: Sequence[float], unused_ids: set[str]
    ) -> None:
        self._pen = pen
        self._part = part
        self._line = line
        self._placed = placed
        self._floors = floors
        self._unused_ids = unused_ids
        self._obstacles = _obstacles(placed)

    def symbols(self) -> Iterator[Shape]:
        """A group for each symbol that begins here, and then the notes that belong to none of them."""
        owned: defaultdict[str | None, list[Placed]] = defaultdict(list)
        for each in self._placed:
            owned[each.head.event_id].append(each)
        for onset_ms, event_id, kind in self._line.share_of(self._part.events):
            content = [shape for each in owned.pop(event_id, ()) for shape in self._note(each)]
            yield self._pen.group(kind, content or [self._placeholder(onset_ms)], id=event_id)
        others = [each for group in owned.values() for each in group]
        if content := [shape for each in others if not each.head.again for shape in self._note(each)]:
            yield self._pen.group("continued", content)
        if content := [shape for each in others if each.head.again for shape in self._note(each)]:
            yield self._pen.group("again", content, opacity=_FAINT)

    def held(self, heads: list[Head]) -> Iterator[Shape]:
        """The duration lines that come from the system before, each after a small head that recalls its note."""
        for head in heads:
            staff, row, _, shape = head.place
            sign = Sign(shape, staff, row, self._line.staff_left + CLEF_ROOM + 0.2, _REMINDER_SIZE)
            content = [self._sign(sign), *self._ledger_lines(sign), *self._duration_line(head, sign)]
            yield self._pen.group("held", content, opacity=_FAINT if head.again else None)

    def _note(self, placed: Placed) -> Iterator[Shape]:
        head, sign, accidental = placed
        yield from self._ledger_lines(sign)
        if accidental:
            yield self._sign(accidental, class_="accidental")
        named = {"id": head.note_id} if head.note_id and head.note_id in self._unused_ids else {}
        self._unused_ids.difference_update(named.values())
        yield self._sign(sign, class_="notehead", **named)
        yield from self._duration_line(head, sign)

    def _placeholder(self, onset_ms: int) -> Shape:
        """Silence is blank paper, but the cursor needs a place to stand."""
        x, y = self._line.span.x(onset_ms), self._floors[0] - self._part.staves[0].lines[-1] / 4
        return self._pen.area([(x, y - 0.5), (x + 1, y - 0.5), (x + 1, y + 0.5), (x, y + 0.5)], fill_opacity=0)

    def _sign(self, sign: Sign, **attributes: str) -> Shape:
        return self._pen.sign(sign.character, sign.x, self._y(sign.staff, sign.row), sign.size, 0, **attributes)

    def _ledger_lines(self, sign: Sign) -> Iterator[Shape]:
        if rows := self._part.staves[sign.staff].ledger_rows(sign.row):
            left, right = sign.x - LEDGER_REACH, sign.right + LEDGER_REACH
            heights = [self._y(sign.staff, row) for row in rows]
            yield self._pen.lines([[(left, y), (right, y)] for y in heights], _LEDGER_LINE)

    def _duration_line(self, head: Head, sign: Sign) -> Iterator[Shape]:
        span = self._line.span
        goes_on = span.x(head.end_ms) > span.right + 1
        right = self._line.staff_right if goes_on else span.x(head.end_ms) - _RELEASE_GAP
        if pieces := list(self._pieces(sign, right)):
            thin = head.small or sign.character == DIAMOND
            yield self._pen.lines(pieces, _DURATION_LINE * (0.65 if thin else 1), class_="duration")

    def _pieces(self, sign: Sign, right: float) -> Iterator[list[Point]]:
        """A duration line gives way to each sign that lies across it."""
        obstacles = self._obstacles.get((sign.staff, sign.row), [])
        x, y = sign.right - 0.1, self._y(sign.staff, sign.row)
        index = bisect_right(obstacles, sign.right, key=itemgetter(1))
        shortest = _SHORTEST_LINE
        while x < right:
            stop, resume = obstacles[index] if index < len(obstacles) else (right + _GAP, right)
            if (end := min(stop - _GAP, right)) - x >= shortest:
                yield [(x, y), (end, y)]
            x, shortest = max(x, resume + _GAP), _SHORTEST_SEQUEL
            index += 1

    def _y(self, staff: int, row: int) -> float:
        return self._floors[staff] - row / 2


def _obstacles(placed: list[Placed]) -> dict[tuple[int, int], list[tuple[float, float]]]:
    """The left and right edges of the signs across each row. A head on the next row only leans on a line."""
    found: defaultdict[tuple[int, int], set[tuple[float, float]]] = defaultdict(set)
    for sign in (sign for each in placed for sign in each[1:] if isinstance(sign, Sign)):
        rows = sign.bands()[1:] if sign.character in ACCIDENTALS else [(sign.staff, sign.row)]
        for row in rows:
            found[row].add((sign.x, sign.right))
    return {row: sorted(edges) for row, edges in found.items()}
