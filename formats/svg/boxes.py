"""Rectangles, lengths and transforms, as SVG writes them."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

Matrix = tuple[float, float, float, float, float, float]
"""SVG's `matrix(a b c d e f)`."""

IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NUMBERS = re.compile(_NUMBER)
_LENGTH = re.compile(rf"\s*({_NUMBER})([a-z%]*)")
_FUNCTION = re.compile(r"([a-zA-Z]{1,12})\s*\(([^()]*)\)")
_PIXELS = {"mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96, "pt": 96 / 72, "pc": 16, "em": 16}
_FARTHEST = 1e9


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def distance_to(self, x: float, y: float) -> float:
        return math.hypot(max(self.left - x, 0, x - self.right), max(self.top - y, 0, y - self.bottom))

    def transformed(self, matrix: Matrix) -> "Box":
        a, b, c, d, e, f = matrix
        corners = [(x, y) for x in (self.left, self.right) for y in (self.top, self.bottom)]
        xs, ys = [a * x + c * y + e for x, y in corners], [b * x + d * y + f for x, y in corners]
        return Box(min(xs), min(ys), max(xs), max(ys))


def union(boxes: Iterable[Box | None]) -> Box | None:
    sides = list(zip(*filter(None, boxes), strict=True))
    return Box(min(sides[0]), min(sides[1]), max(sides[2]), max(sides[3])) if sides else None


def numbers(text: str | None) -> list[float]:
    return [_bounded(number) for number in _NUMBERS.findall(text or "")]


def length(text: str | None, default: float = 0, whole: float | None = None) -> float:
    """In pixels, which are user units. A percentage is of `whole`."""
    match = _LENGTH.match(text or "")
    if match is None:
        return default
    if match[2] == "%":
        return default if whole is None else _bounded(match[1]) * whole / 100
    return _bounded(match[1]) * _PIXELS.get(match[2], 1)


def multiplied(outer: Matrix, inner: Matrix) -> Matrix:
    a, b, c, d, e, f = outer
    g, h, i, j, k, m = inner
    return a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j, a * k + c * m + e, b * k + d * m + f


def translation(x: float, y: float) -> Matrix:
    return 1, 0, 0, 1, x, y


def parse_transform(text: str | None) -> Matrix:
    matrix = IDENTITY
    for name, arguments in _FUNCTION.findall(text or ""):
        matrix = multiplied(matrix, _matrix(name, numbers(arguments)))
    return matrix


def view_box(text: str | None) -> Box | None:
    match numbers(text):
        case [x, y, width, height] if width > 0 and height > 0:
            return Box(x, y, x + width, y + height)
        case _:
            return None


def fitting(view: Box, port: Box, preserve_aspect_ratio: str = "") -> Matrix:
    """The transform that shows a `viewBox` in a viewport."""
    x_scale, y_scale = port.width / view.width, port.height / view.height
    if "none" not in preserve_aspect_ratio:
        x_scale = y_scale = (max if "slice" in preserve_aspect_ratio else min)(x_scale, y_scale)
    x_share, y_share = (
        0 if f"{axis}Min" in preserve_aspect_ratio else 1 if f"{axis}Max" in preserve_aspect_ratio else 0.5
        for axis in "xY"
    )
    x = port.left + (port.width - view.width * x_scale) * x_share - view.left * x_scale
    y = port.top + (port.height - view.height * y_scale) * y_share - view.top * y_scale
    return x_scale, 0, 0, y_scale, x, y


def _matrix(name: str, values: list[float]) -> Matrix:
    match name, values:
        case "matrix", [a, b, c, d, e, f]:
            return a, b, c, d, e, f
        case "translate", [x, *rest]:
            return translation(x, rest[0] if rest else 0)
        case "scale", [x, *rest]:
            return x, 0, 0, rest[0] if rest else x, 0, 0
        case "rotate", [degrees]:
            cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
            return cosine, sine, -sine, cosine, 0, 0
        case "rotate", [degrees, x, y]:
            return multiplied(multiplied(translation(x, y), _matrix(name, [degrees])), translation(-x, -y))
        case "skewX", [degrees]:
            return 1, 0, math.tan(math.radians(degrees)), 1, 0, 0
        case "skewY", [degrees]:
            return 1, math.tan(math.radians(degrees)), 0, 1, 0, 0
        case _:
            return IDENTITY


def _bounded(number: str) -> float:
    return min(max(float(number), -_FARTHEST), _FARTHEST)
