"""Conduct mode: a hit is a beat, and its force is the loudness."""

from bisect import bisect_left
from typing import TYPE_CHECKING

from ...model import midi
from ...model.timeline import NOTE_OFFS, NOTE_ONS
from ..engine.cursor import Scaling
from .mode import Hit, Mode

if TYPE_CHECKING:
    from ..engine.performance import Performance

PLAIN_FORCE = 80
"""The velocity of a tap that leaves the dynamics as written."""

_SWITCHES = range(midi.SUSTAIN, 70)
_NOT_KNOBS = frozenset({midi.BANK, *range(midi.BANK_FINE, 64), *_SWITCHES, *range(96, 102), *range(120, 128)})


class Conduct(Mode):
    """The last chord is held for one tap more. A layer without beats runs by itself, and any knob sets its speed."""

    summary = "Each hit is a beat, and its force sets the loudness."
    follows_tempo = True

    def __init__(self, performance: "Performance") -> None:
        super().__init__(performance)
        self._touch: Scaling | None = None
        self.change_layer()

    def change_layer(self) -> None:
        self.takes_hits = self.holds_ending = bool(self.performance.layer.grid.beat_onsets)
        self.performance.playhead.touch = self._touch

    def interrupt(self) -> None:
        self.cruising = False
        self.change_layer()

    def is_speed_knob(self, controller: int) -> bool:
        return not self.takes_hits and controller not in _NOT_KNOBS

    def cruise(self) -> bool:
        if self.takes_hits:
            self.cruising, self.holds_ending = True, False
            self.performance.tempo.forget()
        return self.takes_hits

    def step_from(self, score_ms: int) -> int | None:
        layer = self.performance.layer
        if not self.takes_hits:
            return super().step_from(score_ms)
        for tap_ms in map(layer.steps.snap, layer.grid.taps_from(score_ms, self.performance.settings.unit)):
            if tap_ms >= score_ms:
                return tap_ms if tap_ms < layer.last_off_ms else None
        return None

    def step_before(self, score_ms: int) -> int | None:
        layer = self.performance.layer
        if not self.takes_hits:
            return super().step_before(score_ms)
        last_bar = min(layer.grid.bar_at(score_ms) + 1, len(layer.grid.bar_onsets) - 1)
        for bar in range(last_bar, -1, -1):
            for tap_ms in map(layer.steps.snap, reversed(layer.grid.taps_in(bar, self.performance.settings.unit))):
                if tap_ms < score_ms:
                    return tap_ms
        return None

    def gate_from(self, score_ms: int) -> int | None:
        """The next tap, or the end of a fermata if that comes first."""
        if not self.takes_hits:
            return None
        gates = [] if self.cruising else [self.step_from(score_ms)]
        return min((gate for gate in (*gates, self._fermata_end_from(score_ms)) if gate is not None), default=None)

    def hold_ms(self, gate_ms: int) -> int:
        """A fermata's notes may be written to end before its beat does; the wait is with them still sounding."""
        if not self._ends_fermata(gate_ms):
            return gate_ms
        rows, held_ms = self.performance.layer.rows, gate_ms
        for index in range(rows.index_at(gate_ms) - 1, -1, -1):
            row = rows.order[index]
            if rows.kinds[row] == NOTE_ONS or rows.times[row] < self._fermata_onset(gate_ms):
                break
            if rows.kinds[row] == NOTE_OFFS and rows.times[row] > self._fermata_onset(gate_ms):
                held_ms = rows.times[row]
        return held_ms

    def press(self, hit: Hit) -> bool:
        performance = self.performance
        if hit.velocity is not None:
            performance.playhead.touch = self._touch = Scaling(hit.velocity, PLAIN_FORCE)
        if self.cruising and self._take_over():
            return True
        gate_ms = performance.next_gate()
        if gate_ms is None:
            return self._cut_off()
        performance.reach(gate_ms)
        if self._ends_fermata(gate_ms):
            performance.tempo.interrupt()
        performance.tap(gate_ms)
        performance.strike()
        return True

    def _take_over(self) -> bool:
        """End cruising. True if the tap is for the beat that has just gone by, and not for the next."""
        performance = self.performance
        self.cruising, self.holds_ending = False, True
        position_ms, frontier_ms = performance.position_ms, performance.frontier_ms
        last_ms, next_ms = self.step_before(frontier_ms), self.step_from(frontier_ms)
        if performance.waiting or last_ms is None:
            return False
        if position_ms - last_ms >= (next_ms or performance.layer.last_off_ms) - position_ms:
            return False
        performance.tap(last_ms)
        performance.plan()
        return True

    def _cut_off(self) -> bool:
        performance = self.performance
        held, self.holds_ending, performance.parked = self.holds_ending, False, False
        end_ms = min(performance.layer.last_off_ms, performance.route.ending.at_ms)
        if held and performance.last_stretch and performance.frontier_ms <= end_ms:
            performance.reach(end_ms)
            performance.flush()
        performance.plan()
        return held

    def _fermata_end_from(self, score_ms: int) -> int | None:
        layer = self.performance.layer
        grid = layer.grid
        for beat in grid.fermatas[bisect_left(grid.fermatas, score_ms, key=grid.beat_ends.__getitem__) :]:
            if (end_ms := layer.steps.snap(grid.beat_ends[beat])) >= score_ms:
                return end_ms if end_ms < layer.last_off_ms else None
        return None

    def _ends_fermata(self, gate_ms: int) -> bool:
        return self._fermata_end_from(gate_ms) == gate_ms

    def _fermata_onset(self, gate_ms: int) -> int:
        grid = self.performance.layer.grid
        return grid.beat_onsets[max(grid.beat_at(gate_ms - 1), 0)]
