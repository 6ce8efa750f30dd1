"""Repeat signs, which hang from the ruler where no note can be in their way, and the words that explain them."""

from collections import Counter
from itertools import groupby

from ...model.text import clock_time
from .breaking import Line
from .folding import Fold, Folding
from .parts import Label
from .pen import Pen, Shape
from .rows import SMALL_PRINT, Row, words_row

_HEIGHT = 2.4


class Repeats:
    def __init__(self, folding: Folding) -> None:
        self._folding = folding
        counts: Counter[int] = Counter()
        self._ordinals: dict[str, tuple[int, int]] = {}
        for event_id, each in folding.first_passes.items():
            counts[each.track] += 1
            self._ordinals[event_id] = each.track, counts[each.track]
        passages = [(fold, spans) for fold in folding.folds if (spans := self._passages(fold))]
        # One millisecond early, so that a repeat which ends at a break belongs to the system before it.
        self._ends = [Label(folding.page_ms(fold.from_ms) - 1, _direction(fold, spans)) for fold, spans in passages]
        starts = {folding.page_ms(from_ms) for _, spans in passages for from_ms, _ in spans}
        self._starts = [Label(time_ms, "") for time_ms in sorted(starts)]

    def row(self, pen: Pen, line: Line, top: float) -> Row:
        line = line._replace(window_ms=(line.span.from_ms, line.span.to_ms))
        signs = [_sign(pen, line.span.x(time_ms), top, 1) for time_ms, _ in line.share_of(self._starts)]
        signs += [_sign(pen, line.span.x(time_ms + 1), top, -1) for time_ms, _ in line.share_of(self._ends)]
        words = words_row(pen, line, self._ends, SMALL_PRINT, top + _HEIGHT - 0.3)
        return Row([*signs, *words.shapes], _HEIGHT + words.height if signs else 0)

    def _passages(self, fold: Fold) -> list[tuple[int, int]]:
        """The spans of played time that are heard again in a fold, as told by the voice that fills most of it."""
        passes = [each for each in fold.passes if each.event_id in self._ordinals]
        filled: Counter[int] = Counter()
        for each in passes:
            filled[each.track] += each.end_ms - each.onset_ms
        leader = max(filled, key=filled.__getitem__, default=None)
        spans: list[tuple[int, int]] = []
        expected = None
        for event_id in (each.event_id for each in passes if each.track == leader):
            first, (track, ordinal) = self._folding.first_passes[event_id], self._ordinals[event_id]
            spans.append((spans.pop()[0] if (track, ordinal) == expected else first.onset_ms, first.end_ms))
            expected = track, ordinal + 1
        return spans


def _direction(fold: Fold, spans: list[tuple[int, int]]) -> str:
    """A passage runs up to the sign, unless the words say where it stops."""
    passages = []
    for (from_ms, to_ms), group in groupby(spans):
        count = len(list(group))
        until = f" to {_time(to_ms)}" if to_ms < fold.from_ms else ""
        passages.append(f"from {_time(from_ms)}{until}" + f" ({count} more times)" * (count > 1))
    return "again " + ", then ".join(passages)


def _time(time_ms: int) -> str:
    tenths = round(time_ms / 100)
    return clock_time(tenths * 100) + f".{tenths % 10}" * bool(tenths % 10)


def _sign(pen: Pen, x: float, top: float, side: int) -> Shape:
    content = [
        pen.lines([[(x, top), (x, top + _HEIGHT)]], 0.36),
        pen.lines([[(x + side * 0.5, top), (x + side * 0.5, top + _HEIGHT)]], 0.1),
        *(pen.dot(x + side * 0.95, top + _HEIGHT * share, 0.19) for share in (1 / 3, 2 / 3)),
    ]
    return pen.group("repeat", content)
