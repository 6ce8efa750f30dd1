"""Play mode: the layer as it is written."""

from collections.abc import Sequence

from .mode import Mode


class Play(Mode):
    summary = "The score plays by itself."
    takes_hits = False

    @property
    def lead(self) -> Sequence[int]:
        return self.performance.lead
