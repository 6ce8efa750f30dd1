"""The head of a system: rehearsal marks, the time ruler and bar numbers."""

from collections.abc import Iterable, Iterator

from ...model.score import Layer
from ...model.text import clock_time
from .breaking import Line
from .folding import Folding
from .parts import Label
from .pen import Pen, Point, Shape, font, text_width
from .rows import Row, words_row

_STEPS_MS = (
    (1, 1), (5, 1), (10, 5), (50, 10), (100, 50), (500, 100), (1000, 250), (2000, 1000), (5000, 1000), (10_000, 5000),
    (30_000, 10_000), (60_000, 30_000), (300_000, 60_000), (600_000, 300_000),
)  # fmt: skip
"""The time between labels, and between ticks."""
_LABEL_ROOM = 7
_BAR_TOLERANCE_MS = 10
_MARK = font(1.8, bold=True)
_TIME = font(1.3)
_BAR = font(1.15, italic=True)


class Ruler:
    """Its times are those of the performance, so they leap where a repeat has been folded away."""

    def __init__(self, layer: Layer, folding: Folding) -> None:
        self._folding = folding
        self._marks = self._labels(layer.marks)
        self._bars = self._labels([(bar.number, bar.onset_ms) for bar in layer.bars]) if _has_true_bars(layer) else []

    def row(self, pen: Pen, line: Line, top: float) -> Row:
        marks = words_row(pen, line, self._marks, _MARK, top, boxed=True)
        y = top + marks.height + 2.4
        bars = list(self._bar_numbers(pen, line, y))
        shapes = [*marks.shapes, pen.group("ruler", [*self._scale(pen, line, y), *bars])]
        return Row(shapes, y - top + (1.9 if bars else 0.5))

    def _labels(self, landmarks: Iterable[tuple[str, int]]) -> list[Label]:
        shown = [(name, time_ms) for name, time_ms in landmarks if not self._folding.hides(time_ms)]
        return sorted(Label(self._folding.page_ms(time_ms), name) for name, time_ms in shown)

    def _scale(self, pen: Pen, line: Line, y: float) -> Iterator[Shape]:
        span = line.span
        roomy = (each for each in _STEPS_MS if each[0] * span.spaces_per_ms >= _LABEL_ROOM * (1 + (each[0] < 1000)))
        label_ms, tick_ms = next(roomy, _STEPS_MS[-1])
        lines: list[list[Point]] = [[(span.left, y), (span.right, y)]]
        edge = 0.0
        for from_ms, to_ms, later_ms in self._folding.stretches(span.from_ms, span.to_ms):
            first_ms = -(-(from_ms + later_ms) // tick_ms) * tick_ms
            for time_ms in range(first_ms, to_ms + later_ms + (to_ms == span.to_ms), tick_ms):
                x, labelled = span.x(time_ms - later_ms), time_ms % label_ms == 0
                lines.append([(x, y), (x, y - (0.8 if labelled else 0.4))])
                text = _clock(time_ms, label_ms)
                if labelled and x - text_width(text, _TIME) / 2 > edge:
                    edge = x + text_width(text, _TIME) / 2 + 0.5
                    yield pen.words(text, _TIME, x, y - 1.2, "middle")
        yield pen.lines(lines)

    def _bar_numbers(self, pen: Pen, line: Line, y: float) -> Iterator[Shape]:
        edge = 0.0
        for onset_ms, number in line.share_of(self._bars):
            if edge < (x := line.span.x(onset_ms)) <= line.span.right:
                edge = x + text_width(number[:8], _BAR) + 0.8
                yield pen.lines([[(x, y), (x, y + 1.3)]])
                yield pen.words(number[:8], _BAR, x + 0.3, y + 1.3)


def _clock(time_ms: int, step_ms: int) -> str:
    fraction = f"{time_ms % 1000:03}".rstrip("0") if step_ms < 1000 else ""
    return clock_time(time_ms) + (fraction and f".{fraction}")


def _has_true_bars(layer: Layer) -> bool:
    """A MIDI file of free playing has bars too, but the music takes no notice of them."""
    onsets = {at for track in layer.tracks for at, entry in track.timed_entries() if entry.event_id is not None}
    near = range(-_BAR_TOLERANCE_MS, _BAR_TOLERANCE_MS + 1)
    return 2 * sum(any(bar.onset_ms + offset in onsets for offset in near) for bar in layer.bars) > len(layer.bars)
