"""How far an element of a drawing reaches, through all its transforms. Text is estimated, since fonts vary."""

import math
import unicodedata
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress

from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.transformPen import TransformPen
from fontTools.svgLib.path import parse_path

from ..xml import Element, local_name
from .boxes import (
    IDENTITY,
    Box,
    Matrix,
    fitting,
    length,
    multiplied,
    numbers,
    parse_transform,
    translation,
    union,
    view_box,
)
from .clicht import clicht_box, is_clicht
from .names import has_class
from .styles import Styles

XLINK_HREF = "{http://www.w3.org/1999/xlink}href"

_GROUPS = {"g", "a", "svg", "switch"}
_DEEPEST = 100
_ANCHOR_SHARES = {"middle": 0.5, "end": 1.0}
_ASCENT, _DESCENT, _LETTER_WIDTH = 0.8, 0.2, 0.55


class Extents:
    """`find` gives the element with an id. Boxes are in the root's user units, without the width of strokes."""

    def __init__(self, page: Box, styles: Styles, find: Callable[[str], Element | None]) -> None:
        self._page = page
        self._styles = styles
        self._find = find
        self._used: dict[str, Box | None] = {}

    def of(self, element: Element, without: Collection[str] = ()) -> Box | None:
        """None if it draws nothing. Parts that have one of the classes `without` are left out."""
        matrix = IDENTITY
        for ancestor in reversed(list(element.iterancestors())[:-1]):
            matrix = multiplied(matrix, self._matrix(ancestor))
        box = self._box(element, matrix, without, 0)
        return box if box and all(map(math.isfinite, box)) else None

    def _box(self, element: Element, matrix: Matrix, without: Collection[str], depth: int) -> Box | None:
        name = local_name(element)
        if not name or depth > _DEEPEST or (depth and without and has_class(element, *without)):
            return None
        if self._styles.own(element, "display") == "none" or element.get("opacity") == "0":
            return None
        if name == "svg" or "transform" in element.attrib:
            matrix = multiplied(matrix, self._matrix(element))
        if name in _GROUPS:
            return union([self._box(child, matrix, without, depth + 1) for child in element])
        if name == "path":
            return _path_box(element.get("d", ""), matrix)
        if name in ("circle", "ellipse"):
            return _ellipse_box(element, matrix)
        box = self._use_box(element, depth) if name == "use" else self._shape_box(element, name)
        return box and box.transformed(matrix)

    def _matrix(self, element: Element) -> Matrix:
        matrix = parse_transform(element.get("transform"))
        return multiplied(matrix, self._viewport(element, element)) if local_name(element) == "svg" else matrix

    def _viewport(self, placed: Element, viewed: Element) -> Matrix:
        port, view = self._rectangle(placed, "100%"), view_box(viewed.get("viewBox"))
        return fitting(view, port, viewed.get("preserveAspectRatio", "")) if view else translation(port.left, port.top)

    def _rectangle(self, element: Element, size: str = "0") -> Box:
        across, down = self._page.width, self._page.height
        x, y = length(element.get("x"), 0, across), length(element.get("y"), 0, down)
        width, height = length(element.get("width", size), 0, across), length(element.get("height", size), 0, down)
        return Box(x, y, x + width, y + height)

    def _use_box(self, use: Element, depth: int) -> Box | None:
        target_id = (use.get("href") or use.get(XLINK_HREF) or "").removeprefix("#")
        target = self._find(target_id)
        if target is None:
            return None
        is_symbol = local_name(target) == "symbol"
        if target_id not in self._used:
            # Entered first, so that a cycle of references ends here.
            self._used[target_id] = None
            parts = list(target) if is_symbol else [target]
            self._used[target_id] = union([self._box(part, IDENTITY, (), depth + 1) for part in parts])
        box = self._used[target_id]
        placing = self._viewport(use, target) if is_symbol else translation(length(use.get("x")), length(use.get("y")))
        return box and box.transformed(placing)

    def _shape_box(self, element: Element, name: str) -> Box | None:
        if name in ("rect", "image"):
            return self._rectangle(element)
        if name in ("text", "tspan"):
            return self._text_box(element)
        if name == "line":
            values = [length(element.get(attribute)) for attribute in ("x1", "y1", "x2", "y2")]
        elif name in ("polygon", "polyline"):
            values = numbers(element.get("points"))
        else:
            return None
        return union(Box(x, y, x, y) for x, y in zip(values[::2], values[1::2], strict=False))

    def _text_box(self, element: Element) -> Box | None:
        """Of a text, or of a part of one. A run without a position of its own goes on where the last one ended."""
        boxes = []
        x = y = 0.0
        for run, words, begins in _runs(next(element.iterancestors("{*}text"), element)):
            if begins:
                x = length(run.get("x"), x) + length(run.get("dx"))
                y = length(run.get("y"), y) + length(run.get("dy"))
            if words:
                box = self._run_box(run, words).transformed(translation(x, y))
                x, y = (x, box.bottom) if self._is_vertical(run) else (box.right, y)
                if run is element or element in run.iterancestors():
                    boxes.append(box)
        return union(boxes)

    def _is_vertical(self, run: Element) -> bool:
        return self._styles.inherited(run, "writing-mode").startswith(("tb", "vertical"))

    def _run_box(self, run: Element, words: str) -> Box:
        size = length(self._styles.inherited(run, "font-size"), 16)
        if is_clicht(run, self._styles):
            return clicht_box(words).transformed((size, 0, 0, size, 0, 0))
        extent = size * sum(1 if unicodedata.east_asian_width(letter) in "WF" else _LETTER_WIDTH for letter in words)
        start = -extent * _ANCHOR_SHARES.get(self._styles.inherited(run, "text-anchor"), 0)
        if self._is_vertical(run):
            return Box(-size / 2, start, size / 2, start + extent)
        return Box(start, -size * _ASCENT, start + extent, size * _DESCENT)


def _runs(element: Element) -> Iterator[tuple[Element, str, bool]]:
    """The words of a text in order, each with its element and whether it begins that element."""
    yield element, (element.text or "").strip(), True
    for child in element:
        if local_name(child) in ("tspan", "a"):
            yield from _runs(child)
        yield element, (child.tail or "").strip(), False


def _path_box(outline: str, matrix: Matrix) -> Box | None:
    pen = BoundsPen(None)
    # A viewer, too, draws a faulty path as far as the fault.
    with suppress(ValueError, IndexError, TypeError, ArithmeticError):
        parse_path(outline, TransformPen(pen, matrix))
    return Box(*pen.bounds) if pen.bounds else None


def _ellipse_box(element: Element, matrix: Matrix) -> Box:
    a, b, c, d, e, f = matrix
    x, y = length(element.get("cx")), length(element.get("cy"))
    x_radius, y_radius = (length(element.get(name) or element.get("r")) for name in ("rx", "ry"))
    across, down = math.hypot(a * x_radius, c * y_radius), math.hypot(b * x_radius, d * y_radius)
    return Box(-across, -down, across, down).transformed(translation(a * x + c * y + e, b * x + d * y + f))
