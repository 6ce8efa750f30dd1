"""The rows above and below a part's staves: words, dynamics and curves. Each is drawn from `top` down."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...model.envelope import Point as Value
from ...model.text import one_line
from ..engraving.lettering import Style
from .breaking import Line
from .curves import Lane
from .dynamics import Dynamic
from .parts import Label
from .pen import Pen, Point, Shape, font, shortened, text_width
from .signs import DYNAMICS

SMALL_PRINT = font(1.3, italic=True)

_LANE_NAME = font(1.1, italic=True)
_LEADING = 2.2
_WORD_GAP = 0.5
_REUSED_LEVELS = 40
_OVERHANG = 4
_DYNAMIC_SIZE = 0.85
_LANE_HEIGHT = 2.2


class Row(NamedTuple):
    shapes: list[Shape]
    height: float


def words_row(pen: Pen, line: Line, labels: Sequence[Label], style: Style, top: float, *, boxed: bool = False) -> Row:
    """Each label stands at its time, on the first level that has room for it."""
    shapes = []
    edges: list[float] = []
    for onset_ms, text in line.share_of(labels):
        if text := shortened(one_line(text), style, line.staff_right - line.staff_left):
            width = text_width(text, style)
            x = min(line.span.x(onset_ms), line.staff_right + _OVERHANG - width)
            level = next((level for level, edge in enumerate(edges[:_REUSED_LEVELS]) if edge <= x), len(edges))
            edges[level : level + 1] = [x + width + _WORD_GAP + boxed]
            y = top + 1.7 + level * (_LEADING + boxed)
            shapes.append(pen.words(text, style, x, y))
            if boxed:
                left, right, high, low = x - 0.4, x + width + 0.4, y - 1.7, y + 0.6
                shapes.append(pen.lines([[(left, low), (left, high), (right, high), (right, low), (left, low)]], 0.1))
    return Row(shapes, len(edges) * (_LEADING + boxed))


def dynamics_row(pen: Pen, line: Line, dynamics: Sequence[Dynamic], top: float) -> Row:
    shapes: list[Shape] = []
    edge = line.staff_left
    marks = line.share_of(dynamics)
    for mark in marks:
        x = max(line.span.x(mark.onset_ms), edge + 0.3)
        if x < line.staff_right + 1:
            shapes += _hairpin(pen, line, mark, edge, x - 0.9, top + 1.2)
            shapes.append(pen.sign(DYNAMICS[mark.level], x, top + 1.7, _DYNAMIC_SIZE, class_="dynamic"))
            edge = x + text_width(DYNAMICS[mark.level], font(4 * _DYNAMIC_SIZE)) + 0.7
    following = bisect_left(dynamics, line.window_ms[1], key=lambda mark: mark.onset_ms)
    for mark in dynamics[following : following + 1]:
        shapes += _hairpin(pen, line, mark, edge, line.staff_right, top + 1.2)
    return Row(shapes, 2.9 if shapes else 0)


def lane_row(pen: Pen, line: Line, lane: Lane, top: float) -> Row:
    paths = lane.between(line.span.from_ms, line.span.to_ms)
    if not paths:
        return Row([], 0)

    def point(value: Value) -> Point:
        return line.span.x(value[0]), top + 0.4 + _LANE_HEIGHT * (lane.high - value[1]) / (lane.high - lane.low)

    start, end = point((line.span.from_ms, lane.base)), point((line.span.to_ms, lane.base))
    curves = [_thinned(list(map(point, path))) for path in paths]
    content = [
        *(pen.area([start, *curve, end], fill_opacity=0.1) for curve in curves),
        pen.lines([[start, end]], 0.05, stroke_opacity=0.5),
        pen.lines(curves, 0.11, stroke_linejoin="round", class_="curve"),
        pen.words(lane.name, _LANE_NAME, start[0] - 0.4, top + 0.8 + _LANE_HEIGHT / 2, "end"),
    ]
    return Row([pen.group("controller", content)], _LANE_HEIGHT + 0.8)


def _hairpin(pen: Pen, line: Line, mark: Dynamic, left: float, right: float, y: float) -> Iterator[Shape]:
    """The part of a hairpin between two places. One that crosses a break goes on as wide as it left off."""
    if mark.swell_from_ms is None:
        return
    start, end = line.span.x(mark.swell_from_ms), line.span.x(mark.onset_ms)
    if mark.swell_from_ms >= line.window_ms[0]:
        start = max(start, left)
    left = max(left, start, line.span.left)
    if mark.onset_ms < line.window_ms[1]:
        end = right
    if right - left >= 2.5:
        shares = [(x - start) / (end - start) for x in (left, right)]
        near, far = (0.55 * (share if mark.rising else 1 - share) for share in shares)
        yield pen.lines([[(left, y + side * near), (right, y + side * far)] for side in (-1, 1)], 0.1, class_="hairpin")


def _thinned(points: list[Point]) -> list[Point]:
    """Without the points that the eye could not tell from the last, so that a stream of small steps looks smooth."""
    kept = points[:1]
    for point, following in pairwise(points[1:]):
        near = max(abs(point[0] - kept[-1][0]), abs(following[0] - point[0])) < 0.15
        if not near or max(abs(point[1] - kept[-1][1]), abs(following[1] - point[1])) > 0.3:
            kept.append(point)
    return [*kept, points[-1]]
