"""Trigger mode: hits sound the onsets of the lead, and the other voices keep pace."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..engine.cursor import Scaling
from .input_voices import InputVoices
from .mode import Hit, Mode

if TYPE_CHECKING:
    from ..engine.performance import Performance

TOGETHER_MS = 50
"""Of a chord that the layer spreads, what lags the lead by no more than this sounds with the hit; the rest rolls."""


class Trigger(Mode):
    summary = "Each hit sounds the lead's next onset, and the rest keeps pace."
    follows_tempo = True

    def __init__(self, performance: "Performance") -> None:
        super().__init__(performance)
        self.change_layer()

    @classmethod
    def create(cls, performance: "Performance") -> Mode:
        cued = performance.layer.has_input_voices and not performance.lead
        return InputVoices(performance) if cued else cls(performance)

    @property
    def lead(self) -> Sequence[int]:
        return self._lead

    def change_layer(self) -> None:
        self._lead = self.performance.lead or self.performance.layer.top_voice

    def step_from(self, score_ms: int) -> int | None:
        return self.performance.layer.onset_from(score_ms, self._lead)

    def step_before(self, score_ms: int) -> int | None:
        return self.performance.layer.onset_before(score_ms, self._lead)

    def press(self, hit: Hit) -> bool:
        performance = self.performance
        layer, gate_ms = performance.layer, performance.next_gate()
        # Where the others come in before the lead does, a hit on standing music only sets them going.
        sets_going = performance.parked and super().step_from(performance.frontier_ms) != gate_ms
        if sets_going or gate_ms is None:
            performance.parked = False
            performance.plan()
            return sets_going
        performance.reach(gate_ms)
        performance.tap(gate_ms)
        step = layer.steps.at(gate_ms)
        led = [entry for entry in layer.steps.entries(step) if layer.entries.tracks[entry] in self._lead]
        loudest = max([layer.entries.loudest[entry] for entry in led])
        performance.playhead.touch = Scaling(hit.velocity, loudest, self._lead) if hit.velocity else None
        performance.strike(min(layer.steps.ends[step], layer.entries.strikes[led[0]] + TOGETHER_MS))
        return True

    def expected(self) -> tuple[tuple[str, ...], tuple[int, ...]]:
        layer, gate_ms = self.performance.layer, self.performance.next_gate()
        entries = () if gate_ms is None else layer.steps.entries(layer.steps.at(gate_ms))
        led = (entry for entry in entries if layer.entries.tracks[entry] in self._lead)
        return tuple(filter(None, map(layer.entries.event_id, led))), ()
