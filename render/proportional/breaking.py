"""Choosing how many seconds a system shows, and dealing the music out to systems."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol, TypeVar

from .parts import Head, Part
from .spacing import Placed, Span, space

CLEF_ROOM = 3.8
"""From the start of a staff to the first place where a note or its accidental may stand."""

_LEAD_IN = 2.6
_RUN_OUT = 1.6
_MOST_CROWDING = 2.2
_TOGETHER_MS = 50
_SECONDS = (600, 300, 120, 60, 40, 30, 20, 15, 12, 10, 8, 6, 5, 4, 3, 2, 1.5, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01)
_LENGTHS_MS = [round(seconds * 1000) for seconds in _SECONDS]


class _Timed(Protocol):
    @property
    def onset_ms(self) -> int: ...


_Item = TypeVar("_Item", bound=_Timed)


class Line(NamedTuple):
    """What one system holds. For each part: the heads that are struck in it, and those that sound on from before.

    It takes what begins within `window_ms`, which is its span but for keeping a spread chord together at a break.
    """

    span: Span
    window_ms: tuple[int, int]
    staff_left: float
    last: bool
    placed: list[list[Placed]]
    held: list[list[Head]]

    @property
    def staff_right(self) -> float:
        return self.span.right + _RUN_OUT

    def share_of(self, items: Sequence[_Item]) -> Sequence[_Item]:
        return _between(items, *self.window_ms)


def lines_of(parts: Sequence[Part], end_ms: int, staff_left: float, staff_right: float) -> Iterator[Line]:
    """Systems of equal length, except that one whose notes would be crowded out of their places shows less time."""
    left = staff_left + CLEF_ROOM + _LEAD_IN
    width = staff_right - _RUN_OUT - left
    usual = _usual_length(parts, end_ms, width)
    onsets = sorted({head.onset_ms for part in parts for head in part.heads})
    held: list[list[Head]] = [[] for _ in parts]
    from_ms = opens_ms = 0
    while from_ms < end_ms:
        for length_ms in _LENGTHS_MS[_LENGTHS_MS.index(usual) :]:
            span = Span(from_ms, min(from_ms + length_ms, end_ms), left, width / length_ms)
            closes_ms = end_ms + 1 if span.to_ms == end_ms else _break_before(onsets, span)
            spacings = [
                space(_between(part.heads, opens_ms, closes_ms), part.staves, span, left - _LEAD_IN + 1.2 * bool(ties))
                for part, ties in zip(parts, held, strict=True)
            ]
            if all(spacing.crowding <= _MOST_CROWDING for spacing in spacings):
                break
        placed = [spacing.placed for spacing in spacings]
        yield Line(span, (opens_ms, closes_ms), staff_left, span.to_ms == end_ms, placed, held)
        held = [_sounding([*ties, *(each.head for each in new)], span) for ties, new in zip(held, placed, strict=True)]
        from_ms, opens_ms = span.to_ms, closes_ms


def _usual_length(parts: Sequence[Part], end_ms: int, width: float) -> int:
    """The longest system in which the quick notes of the busiest part still have room."""
    longest_ms = max(end_ms * 1.5, 2000.0)
    for part in parts:
        onsets = [head.onset_ms for head in part.heads if not head.small]
        gaps = sorted(after - before for before, after in pairwise(onsets) if after - before > _TOGETHER_MS)
        if gaps:
            longest_ms = min(longest_ms, width * gaps[len(gaps) // 5] / 2.2, width * gaps[len(gaps) // 2] / 3.2)
    return next((length_ms for length_ms in _LENGTHS_MS if length_ms <= longest_ms), _LENGTHS_MS[-1])


def _break_before(onsets: list[int], span: Span) -> int:
    index = bisect_left(onsets, span.to_ms)
    earliest_ms = span.to_ms - min(_TOGETHER_MS, 0.7 / span.spaces_per_ms)
    while 0 < index < len(onsets) and onsets[index - 1] >= max(earliest_ms, onsets[index] - _TOGETHER_MS):
        index -= 1
    return min([span.to_ms, *onsets[index : index + 1]])


def _between(items: Sequence[_Item], from_ms: int, to_ms: int) -> Sequence[_Item]:
    first, last = (bisect_left(items, time_ms, key=lambda item: item.onset_ms) for time_ms in (from_ms, to_ms))
    return items[first:last]


def _sounding(heads: list[Head], span: Span) -> list[Head]:
    """The longest note on each row, of those that last visibly into the next system."""
    lasting = sorted((head for head in heads if span.x(head.end_ms) > span.right + 1), key=lambda head: head.end_ms)
    return list({head.place[:2]: head for head in lasting}.values())
