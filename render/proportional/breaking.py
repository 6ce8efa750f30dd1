"""Choosing how many seconds a system shows, and dealing the music out to systems."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple, Protocol, TypeVar

from .parts import Head, Part
from .spacing import Placed, Span, space

CLEF_ROOM = 3.9
"""From the start of a staff to the first place where a note or its accidental may stand."""

_LEAD_IN = 2.6
_REMINDER_ROOM = 1.2
_RUN_OUT = 1.6
_LAST_GAP = 0.5
_MOST_CROWDING = 2.2
_QUICK_ROOM, _USUAL_ROOM = 2.3, 4.2
_LONG_QUIET = 3
_MOST_SQUEEZE = 1.2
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
    staff_right: float
    last: bool
    placed: list[list[Placed]]
    held: list[list[Head]]

    def share_of(self, items: Sequence[_Item]) -> Sequence[_Item]:
        return _between(items, *self.window_ms)


def lines_of(parts: Sequence[Part], from_ms: int, end_ms: int, staff_left: float, staff_right: float) -> Iterator[Line]:
    """Systems of equal length, except that one whose notes would be crowded out of their places shows less time."""
    left = staff_left + CLEF_ROOM + _LEAD_IN
    width = staff_right - _RUN_OUT - left
    heads = [_between(part.heads, from_ms, end_ms) for part in parts]
    usual = _usual_length(heads, end_ms - from_ms, width)
    onsets = sorted({head.onset_ms for own in heads for head in own})
    held: list[list[Head]] = [[] for _ in parts]
    opens_ms = from_ms
    while from_ms < end_ms:
        following = bisect_left(onsets, opens_ms)
        quiet_ms = (onsets[following] if following < len(onsets) else end_ms) - from_ms
        for length_ms in _lengths_to_try(usual, quiet_ms, end_ms - from_ms):
            span = Span(from_ms, min(from_ms + length_ms, end_ms), left, width / length_ms)
            window_ms = opens_ms, end_ms if span.to_ms == end_ms else _break_before(onsets, span)
            limits = (inf, inf) if length_ms == _LENGTHS_MS[-1] else (staff_right + _MOST_CROWDING, _MOST_CROWDING)
            placed = _placed(parts, held, span, window_ms, *limits)
            if len(placed) == len(parts):
                break
        right = max([span.right + _RUN_OUT, *(each.sign.right + _LAST_GAP for own in placed for each in own)])
        yield Line(span, window_ms, staff_left, right, span.to_ms == end_ms, placed, held)
        held = [_sounding([*ties, *(each.head for each in new)], span) for ties, new in zip(held, placed, strict=True)]
        from_ms, opens_ms = span.to_ms, window_ms[1]


def _lengths_to_try(usual_ms: int, quiet_ms: int, remaining_ms: int) -> list[int]:
    """A long time without a new note is drawn more tightly, and a last scrap is squeezed into the system before it."""
    if quiet_ms >= _LONG_QUIET * usual_ms:
        usual_ms = next(length_ms for length_ms in _LENGTHS_MS if length_ms <= quiet_ms)
    squeezed = [remaining_ms] if usual_ms < remaining_ms <= usual_ms * _MOST_SQUEEZE else []
    return squeezed + _LENGTHS_MS[_LENGTHS_MS.index(usual_ms) :]


def _placed(
    parts: Sequence[Part],
    held: list[list[Head]],
    span: Span,
    window_ms: tuple[int, int],
    right_limit: float,
    most_crowding: float,
) -> list[list[Placed]]:
    """The heads of each part, as far as the first part that is too crowded."""
    placed = []
    for part, ties in zip(parts, held, strict=True):
        left_limit = span.left - _LEAD_IN + _REMINDER_ROOM * bool(ties)
        own = space(_between(part.heads, *window_ms), part.staves, span, (left_limit, right_limit), most_crowding)
        if own is None:
            break
        placed.append(own)
    return placed


def _usual_length(parts: Sequence[Sequence[Head]], duration_ms: int, width: float) -> int:
    """The longest system in which the quick notes of the busiest part still have room."""
    longest_ms = max(duration_ms * 1.5, 2000.0)
    for heads in parts:
        onsets = [head.onset_ms for head in heads if not head.small]
        gaps = sorted(after - before for before, after in pairwise(onsets) if after - before > _TOGETHER_MS)
        # A part with a few quick notes gets its room where they are, and does not stretch the whole piece.
        if gaps and 10 * len(heads) >= max(map(len, parts)):
            quick_ms, usual_ms = gaps[len(gaps) // 5], gaps[len(gaps) // 2]
            longest_ms = min(longest_ms, width * quick_ms / _QUICK_ROOM, width * usual_ms / _USUAL_ROOM)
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
