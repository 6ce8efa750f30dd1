"""A comparison drawn as two charts over the same bars."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby

from svgwrite import Drawing

from ...model.text import one_line
from .curves import Chart, Comparison, Curve

# Okabe and Ito's colours, which colour-blind readers can tell apart, less the yellow that is faint on white.
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES = ("none", "7 4", "2 3")
_GRID, _FAINT = "#e2e2e2", "#666666"

_LEFT, _RIGHT, _TOP = 64, 32, 72
_LEAST_WIDTH, _MOST_WIDTH, _BAR_WIDTH = 900, 4000, 5
_CHART_HEIGHT, _CHART_SPACING = 230, 310
_KEY_WIDTH, _KEY_HEIGHT, _KEY_LETTERS = 220, 22, 24
_NUMBER_WIDTH = 36
_DOTTED_BAR_WIDTH = 12
_MOST_GRID_STEPS = 6


def plot(comparison: Comparison, title: str) -> bytes:
    return _Plot(comparison).draw(one_line(title))


class _Plot:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._width = min(max(_BAR_WIDTH * len(comparison.bars), _LEAST_WIDTH), _MOST_WIDTH)
        self._bar_width = self._width / len(comparison.bars)
        self._keys_per_row = self._width // _KEY_WIDTH
        self._charts_top = _TOP + _KEY_HEIGHT * math.ceil(len(comparison.names) / self._keys_per_row) + 36
        size = _LEFT + self._width + _RIGHT, self._charts_top + 2 * _CHART_SPACING - 24
        self._svg = Drawing(size=size, debug=False, font_family="Helvetica, Arial, Liberation Sans, sans-serif")
        self._svg.viewbox(0, 0, *size)
        self._svg.add(self._svg.rect(size=size, fill="white"))

    def draw(self, title: str) -> bytes:
        self._svg.set_desc(title=f"{title}: tempo and loudness by bar")
        self._text(title, _LEFT, 40, font_size=20, font_weight="bold")
        self._key()
        for row, chart in enumerate((self._comparison.tempo, self._comparison.loudness)):
            self._chart(chart, self._charts_top + row * _CHART_SPACING)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{self._svg.tostring()}\n'.encode()

    def _key(self) -> None:
        for number, name in enumerate(self._comparison.names):
            row, column = divmod(number, self._keys_per_row)
            x, y = _LEFT + column * _KEY_WIDTH, _TOP + row * _KEY_HEIGHT
            self._svg.add(self._svg.line((x, y - 4), (x + 26, y - 4), **_stroke(number)))
            self._text(name if len(name) <= _KEY_LETTERS else f"{name[: _KEY_LETTERS - 1]}…", x + 34, y, font_size=13)

    def _chart(self, chart: Chart, top: int) -> None:
        bottom = top + _CHART_HEIGHT
        levels = _levels([value for curve in chart.curves for value in curve if value is not None])

        def y_of(value: float) -> float:
            return round(bottom - _CHART_HEIGHT * (value - levels[0]) / (levels[-1] - levels[0]), 1)

        self._text(f"{chart.title} ({chart.unit})", _LEFT, top - 14, font_size=14, font_weight="bold")
        for level in levels:
            self._svg.add(self._svg.line((_LEFT, y_of(level)), (_LEFT + self._width, y_of(level)), stroke=_GRID))
            self._text(f"{level:g}", _LEFT - 8, y_of(level) + 4, text_anchor="end", fill=_FAINT)
        self._bar_numbers(top, bottom)
        for number, curve in enumerate(chart.curves):
            self._curve(number, curve, y_of, chart.title.lower())

    def _bar_numbers(self, top: int, bottom: int) -> None:
        """A dashed line marks each repeat or jump. A later pass is numbered as `--from` takes it, such as 9:2."""
        bars, free_x = self._comparison.bars, 0.0
        self._text("bar", _LEFT - 8, bottom + 20, text_anchor="end", fill=_FAINT)
        for column, bar in enumerate(bars):
            x = self._x_of(column)
            if column and bar.index != bars[column - 1].index + 1:
                edge = self._x_of(column - 0.5)
                self._svg.add(self._svg.line((edge, top), (edge, bottom), stroke=_FAINT, stroke_dasharray="3 4"))
            if x >= free_x:
                number = bar.number + (f":{bar.pass_number}" if bar.pass_number > 1 else "")
                self._svg.add(self._svg.line((x, bottom), (x, bottom + 5), stroke=_FAINT))
                self._text(number, x, bottom + 20, text_anchor="middle", fill=_FAINT)
                free_x = x + _NUMBER_WIDTH

    def _curve(self, number: int, curve: Curve, y_of: Callable[[float], float], kind: str) -> None:
        group = self._svg.add(self._svg.g(class_=kind, stroke_linejoin="round", **_stroke(number)))
        group.set_desc(title=self._comparison.names[number])
        for run in _runs(curve):
            points = [(self._x_of(column), y_of(value)) for column, value in run]
            group.add(self._svg.polyline(points, fill="none"))
            if len(points) == 1 or self._bar_width >= _DOTTED_BAR_WIDTH:
                for point in points:
                    group.add(self._svg.circle(point, 2.5, stroke="none", fill=group["stroke"]))

    def _x_of(self, column: float) -> float:
        return round(_LEFT + (column + 0.5) * self._bar_width, 1)

    def _text(self, text: str, x: float, y: float, font_size: int = 12, **attributes: str) -> None:
        self._svg.add(self._svg.text(text, (x, round(y, 1)), font_size=font_size, **attributes))


def _stroke(number: int) -> dict[str, object]:
    dashes, colour = divmod(number, len(_COLOURS))
    return {"stroke": _COLOURS[colour], "stroke_dasharray": _DASHES[dashes % len(_DASHES)], "stroke_width": 1.8}


def _runs(curve: Curve) -> Iterator[list[tuple[int, float]]]:
    """The columns and values of each unbroken part of a curve."""
    for _, points in groupby(enumerate(curve), key=lambda point: point[1] is None):
        if run := [(column, value) for column, value in points if value is not None]:
            yield run


def _levels(values: list[float]) -> list[float]:
    """Round values for the grid, from just below the lowest to just above the highest."""
    low, high = max(min(values, default=0) - 1, 0), max(values, default=0) + 1
    power = 10 ** math.floor(math.log10(max((high - low) / _MOST_GRID_STEPS, 1)))
    step = next(power * each for each in (1, 2, 5, 10) if power * each * _MOST_GRID_STEPS >= high - low)
    return [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]
