"""The player's part as a row of onsets, read from the compiled layer a page at a time."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ...model.timeline import NOTE_ONS
from ..engine.compiled import CompiledLayer

PAGE_ONSETS = 32
PAGES_AROUND = 12
"""How far from the last known place a player is looked for."""
ROLL_MS = 250
"""A key that comes later than this in its symbol is part of an ornament, and not of a rolled chord."""
LONG_REST_MS = 2500
MAX_HINDSIGHT = 1.7


class Onset(NamedTuple):
    """What the player strikes at one step. The music waits at `gate_ms`, and the first key is at `time_ms`.

    `keys` gives each key's entry. The player is expected to strike the `chord`, and free to repeat the `ornament`.
    """

    gate_ms: int
    time_ms: int
    spread_ms: int
    keys: Mapping[int, int]
    chord: frozenset[int]
    ornament: frozenset[int]
    loudest: int


class _Page(NamedTuple):
    onsets: list[Onset]
    by_key: dict[int, list[int]]


class Part:
    """Onsets are numbered from 0."""

    def __init__(self, layer: CompiledLayer, tracks: Sequence[int]) -> None:
        self._layer = layer
        self._tracks = frozenset(tracks)
        own = [layer.tracks[track].steps for track in self._tracks]
        self._steps = sorted(set(chain(*own)))
        self._pages: dict[int, _Page] = {}
        self.count = len(self._steps)

    def __getitem__(self, onset: int) -> Onset:
        return self._page(onset // PAGE_ONSETS).onsets[onset % PAGE_ONSETS]

    def first_from(self, score_ms: float) -> int:
        """The first onset whose gate is at or after a time; `count` if there is none."""
        return bisect_left(self._steps, score_ms, key=self._layer.steps.times.__getitem__)

    def hindsight(self, onset: int) -> float:
        """A factor for the rate after an onset, which mends what was wrongly foreseen when a followed take was played.

        It spaces the others' notes as they are written, over the interval that the player then really took.
        """
        times, written = self._layer.steps.times, self._layer.steps.written
        if not written or onset + 1 >= self.count:
            return 1
        step, end = self._steps[onset : onset + 2]
        if not written[step] < written[end - 1] < written[end] <= written[step] + LONG_REST_MS:
            return 1
        share = (written[end - 1] - written[step]) / (written[end] - written[step])
        factor = (times[end - 1] - times[step]) / (times[end] - times[step]) / share
        return min(max(factor, 1 / MAX_HINDSIGHT), MAX_HINDSIGHT)

    def with_key(self, key: int, near: int, most: int) -> list[int]:
        """The nearest onsets that have a key, at `most` so many on each side."""
        found = [each for page in self._pages_around(near) for each in self._page(page).by_key.get(key, ())]
        middle = bisect_left(found, near)
        return found[max(middle - most, 0) : middle + most]

    def read_ahead(self, near: int) -> None:
        """Read one more of the pages that may soon be needed."""
        missing = [page for page in self._pages_around(near) if page not in self._pages]
        if missing:
            self._page(min(missing, key=lambda page: abs(page - near // PAGE_ONSETS)))

    def _pages_around(self, onset: int) -> range:
        page, end = onset // PAGE_ONSETS, -(-self.count // PAGE_ONSETS)
        return range(max(page - PAGES_AROUND, 0), min(page + PAGES_AROUND + 1, end))

    def _page(self, number: int) -> _Page:
        if number not in self._pages:
            first = number * PAGE_ONSETS
            page = self._pages[number] = _Page(list(map(self._read, self._steps[first : first + PAGE_ONSETS])), {})
            for index, onset in enumerate(page.onsets, first):
                for key in onset.keys:
                    page.by_key.setdefault(key, []).append(index)
        return self._pages[number]

    def _read(self, step: int) -> Onset:
        rows, entries, steps = self._layer.rows, self._layer.entries, self._layer.steps
        led = [entry for entry in steps.entries(step) if entries.tracks[entry] in self._tracks]
        strokes = [
            (rows.times[row], rows.message(row), entry)
            for entry in led
            for row in range(entries.rows[entry], entries.rows[entry + 1])
            if rows.kinds[row] == NOTE_ONS
        ]
        strokes.sort()
        keys = {message[1]: entry for _, message, entry in reversed(strokes)}
        counts = Counter((message[1], entry) for _, message, entry in strokes)
        ornament = {
            message[1]
            for time_ms, message, entry in strokes
            if counts[message[1], entry] > 1 or time_ms - entries.strikes[entry] > ROLL_MS
        }
        first_ms = strokes[0][0]
        chord = [(time_ms, message) for time_ms, message, _ in strokes if message[1] not in ornament] or strokes[:1]
        return Onset(
            gate_ms=steps.times[step],
            time_ms=first_ms,
            spread_ms=chord[-1][0] - first_ms,
            keys=keys,
            chord=frozenset(stroke[1][1] for stroke in chord),
            ornament=frozenset(ornament),
            loudest=max(stroke[1][2] for stroke in chord),
        )
