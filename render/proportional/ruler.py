"""The head of a system: rehearsal marks, repeats, the time ruler and bar numbers."""

from collections import Counter
from collections.abc import Iterator

from ...model.score import Layer
from ...model.text import clock_time
from .breaking import Line
from .folding import Fold, Folding
from .parts import Label
from .pen import Pen, Point, Shape, font, text_width
from .rows import SMALL_PRINT, Row, words_row

_STEPS_MS = (
    (1, 1), (5, 1), (10, 5), (50, 10), (100, 50), (500, 100), (1000, 250), (2000, 1000), (5000, 1000), (10_000, 5000),
    (30_000, 10_000), (60_000, 30_000), (300_000, 60_000), (600_000, 300_000),
)  # fmt: skip
"""The time between labels, and between ticks."""
_LABEL_ROOM = 7
_TIME = font(1.3)
_BAR = font(1.15, italic=True)


class Ruler:
    """Its times are those of the performance, so they leap where a repeat has been folded away."""

    def __init__(self, layer: Layer, folding: Folding) -> None:
        self._folding = folding
        movements = [(each.title, each.onset_ms) for each in layer.movements if each.title and len(layer.movements) > 1]
        self._marks = self._labels([*movements, *layer.marks])
        self._bars = self._labels([(bar.number, bar.onset_ms) for bar in layer.bars])
        repeats = [(fold, targets) for fold in folding.folds if (targets := self._targets(fold))]
        self.repeat_ends = [Label(folding.page_ms(fold.from_ms), _direction(targets)) for fold, targets in repeats]
        starts = {folding.page_ms(time_ms) for _, targets in repeats for time_ms in targets}
        self.repeat_starts = [Label(time_ms, "") for time_ms in sorted(starts)]

    def row(self, pen: Pen, line: Line, top: float) -> Row:
        marks = words_row(pen, line, self._marks, font(1.8, bold=True), top, boxed=True)
        directions = [label._replace(onset_ms=label.onset_ms - 1) for label in self.repeats_ending_in(line)]
        repeats = words_row(
            pen, line._replace(window_ms=(-1, line.span.to_ms)), directions, SMALL_PRINT, top + marks.height
        )
        y = top + marks.height + repeats.height + 2.4
        bars = list(self._bar_numbers(pen, line, y))
        shapes = [*marks.shapes, *repeats.shapes, pen.group("ruler", [*self._scale(pen, line, y), *bars])]
        return Row(shapes, y - top + (1.9 if bars else 0.5))

    def repeats_ending_in(self, line: Line) -> list[Label]:
        """A repeat that ends at a break belongs to the system before it."""
        return list(line._replace(window_ms=(line.span.from_ms + 1, line.span.to_ms + 1)).share_of(self.repeat_ends))

    def _labels(self, landmarks: list[tuple[str, int]]) -> list[Label]:
        shown = [(name, time_ms) for name, time_ms in landmarks if not self._folding.hides(time_ms)]
        return sorted(Label(self._folding.page_ms(time_ms), name) for name, time_ms in shown)

    def _targets(self, fold: Fold) -> list[int]:
        """The played times to which the music goes back within a fold."""
        first = self._folding.first_passes
        targets: list[int] = []
        previous = None
        for each in fold.passes:
            if each.event_id in first and each.track == fold.passes[0].track:
                time_ms = first[each.event_id].onset_ms
                if previous is None or time_ms <= previous:
                    targets.append(time_ms)
                previous = time_ms
        return targets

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


def _direction(targets: list[int]) -> str:
    counts = Counter(map(clock_time, targets))
    return "again from " + ", then ".join(time + f" ({count}×)" * (count > 1) for time, count in counts.items())
