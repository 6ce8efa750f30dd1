"""The same place in another layer of the score."""

from bisect import bisect_left
from collections.abc import Collection
from math import floor

from ...model.timeline import NOTE_ONS
from .compiled import NEVER, NO_ROW, CompiledLayer


class Counterpart:
    """Places are matched by beats where both layers have the same, and always kept between the same two onsets."""

    def __init__(self, old: CompiledLayer, new: CompiledLayer) -> None:
        self._old = old
        self._new = new

    def time(self, score_ms: int) -> int:
        return self.place(score_ms, score_ms)[1]

    def place(self, score_ms: float, frontier_ms: int) -> tuple[float, int]:
        """A position, and the frontier before which all has been played, so that no onset is lost or doubled."""
        old, new = self._old, self._new
        if frontier_ms <= 0:
            return 0, 0
        if score_ms >= old.duration_ms:
            return new.duration_ms, new.duration_ms
        step = bisect_left(old.steps.times, frontier_ms)
        before, after = self._step(step - 1), self._step(step)
        from_ms, low_ms = (0, 0) if before is None else (old.steps.ends[step - 1], new.steps.ends[before])
        to_ms, high_ms = old.duration_ms, new.duration_ms
        if after is not None and new.steps.times[after] >= low_ms:
            to_ms, high_ms = old.steps.times[step], new.steps.times[after]
        if old.grid.beat_onsets and old.grid.bar_indexes == new.grid.bar_indexes and new.grid.beat_onsets:
            position_ms = round(new.grid.time_of(old.grid.quarters_at(score_ms)), 3)
        else:
            position_ms = low_ms + (high_ms - low_ms) * (score_ms - from_ms) / max(to_ms - from_ms, 1)
        position_ms = high_ms if score_ms == to_ms else min(max(position_ms, low_ms), high_ms)
        next_ms = floor(position_ms) + (frontier_ms > score_ms)
        next_ms = min(max(next_ms, low_ms + (before is not None)), high_ms)
        return min(position_ms, next_ms), next_ms

    def note(self, row: int, frontier_ms: int, taken: Collection[int]) -> int:
        """The row of the note that stands for a sounding one, if it sounds at the frontier too; else NO_ROW."""
        entry = None if row == NO_ROW else self._entry(self._old.rows.entries[row])
        if entry is None:
            return NO_ROW
        rows, key = self._new.rows, self._old.rows.message(row)[1]
        for other in range(self._new.entries.rows[entry], self._new.entries.rows[entry + 1]):
            if rows.kinds[other] == NOTE_ONS and rows.message(other)[1] == key and rows.times[other] < frontier_ms:
                off_row = rows.partners[other]
                if other not in taken and (off_row == NO_ROW or rows.times[off_row] >= frontier_ms):
                    return other
        return NO_ROW

    def _step(self, step: int) -> int | None:
        if 0 <= step < len(self._old.steps.times):
            for entry in map(self._entry, self._old.steps.entries(step)):
                if entry is not None and self._new.entries.strikes[entry] != NEVER:
                    return self._new.steps.at(self._new.entries.strikes[entry])
        return None

    def _entry(self, entry: int) -> int | None:
        """The same pass through the same symbol, or the last pass if the other layer has fewer."""
        old, new = self._old, self._new
        event_id, track = old.entries.event_id(entry), old.entries.tracks[entry]
        if event_id is None or track >= len(new.tracks):
            return None
        earlier = sum(1 for _ in old.entries.named(event_id, range(old.tracks[track].entries.start, entry)))
        passes = list(new.entries.named(event_id, new.tracks[track].entries))
        return passes[min(earlier, len(passes) - 1)] if passes else None
