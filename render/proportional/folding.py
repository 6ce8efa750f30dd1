"""A layer's time with its repeats folded away, so that each symbol has one place on the page."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from itertools import accumulate, groupby
from typing import NamedTuple

from ...model.score import Layer


class Pass(NamedTuple):
    onset_ms: int
    end_ms: int
    event_id: str
    track: int
    entry: int


class Fold(NamedTuple):
    """A stretch in which every symbol has been heard before. `passes` are those that it holds, by onset."""

    from_ms: int
    to_ms: int
    passes: list[Pass]


class Folding:
    """Played time is the layer's own. Page time is played time less the folds."""

    def __init__(self, layer: Layer, drawn: Collection[str]) -> None:
        self.first_passes: dict[str, Pass] = {}
        later = []
        for each in sorted(_passes(layer)):
            if each.event_id in drawn or each.event_id in self.first_passes:
                later.append(each)
            else:
                self.first_passes[each.event_id] = each
        self.folds = list(_folds(list(self.first_passes.values()), later))
        self._starts = [fold.from_ms for fold in self.folds]
        self._removed = list(accumulate((fold.to_ms - fold.from_ms for fold in self.folds), initial=0))
        self._seams = [start - removed for start, removed in zip(self._starts, self._removed, strict=False)]

    def hides(self, played_ms: int) -> bool:
        count = bisect_right(self._starts, played_ms)
        return count > 0 and played_ms < self.folds[count - 1].to_ms

    def page_ms(self, played_ms: int) -> int:
        """All times within a fold fall on its seam."""
        count = bisect_right(self._starts, played_ms)
        return self._seams[count - 1] if self.hides(played_ms) else played_ms - self._removed[count]

    def stretches(self, from_ms: int, to_ms: int) -> Iterator[tuple[int, int, int]]:
        """A span of page time, cut at the seams: where each part starts and ends, and how much later it is played."""
        count = bisect_right(self._seams, from_ms)
        while count < len(self._seams) and self._seams[count] < to_ms:
            yield from_ms, self._seams[count], self._removed[count]
            from_ms = self._seams[count]
            count += 1
        yield from_ms, to_ms, self._removed[count]


def _passes(layer: Layer) -> Iterator[Pass]:
    for number, track in enumerate(layer.tracks):
        for entry, (onset_ms, (event_id, definition)) in enumerate(track.timed_entries()):
            if event_id is not None:
                yield Pass(onset_ms, onset_ms + definition.duration_ms, event_id, number, entry)


def _folds(first: list[Pass], later: list[Pass]) -> Iterator[Fold]:
    onsets = [each.onset_ms for each in first]
    busy_until = list(accumulate((each.end_ms for each in first), max, initial=0))
    for count, group in groupby(later, lambda each: bisect_right(onsets, each.onset_ms)):
        if passes := [each for each in group if each.end_ms > busy_until[count]]:
            from_ms = max(passes[0].onset_ms, busy_until[count])
            to_ms = min([max(each.end_ms for each in passes), *onsets[count : count + 1]])
            if to_ms > from_ms:
                yield Fold(from_ms, to_ms, passes)
