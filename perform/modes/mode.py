"""What a mode may decide. The defaults are those of music that plays by itself."""

from collections.abc import Hashable, Iterable, Sequence
from math import inf
from typing import TYPE_CHECKING, ClassVar, NamedTuple

if TYPE_CHECKING:
    from ..engine.performance import Performance

PAD_RELEASE_MS = 30
"""A release sooner than this comes from a drum pad, and says nothing about how long to hold a note."""


class Hit(NamedTuple):
    """`control` is what will later be released. Space has none of the three, and a footswitch no key or velocity."""

    control: Hashable | None
    key: int | None
    velocity: int | None


class SureKeys(NamedTuple):
    """From `from_ms` on, each of these keys would have the same effect, apart from its own echo."""

    keys: frozenset[int]
    from_ms: float


class Mode:
    """`takes_hits` modes wait for the player. One that `reads_keys` cares which key is struck, so chords get through.

    The hits of the others are forecast unless `cruising`, so what they send may depend on force but not on time.
    `holds_ending` keeps the last notes sounding. `wake` is called at `wake_ms`, for a mode that must act unprompted.
    """

    summary: ClassVar[str]
    reads_keys: ClassVar[bool] = False
    follows_tempo: ClassVar[bool] = False

    takes_hits = True
    cruising = False
    holds_ending = False
    wake_ms = inf

    def __init__(self, performance: "Performance") -> None:
        self.performance = performance

    @classmethod
    def create(cls, performance: "Performance") -> "Mode":
        return cls(performance)

    @property
    def lead(self) -> Sequence[int]:
        """The tracks that the player leads, and that the player's pedals and wheels reach."""
        return self.performance.lead or range(len(self.performance.layer.tracks))

    def gate_from(self, score_ms: int) -> int | None:
        """The first time, at or after this one, at which the music waits for the player."""
        return self.step_from(score_ms) if self.takes_hits else None

    def hold_ms(self, gate_ms: int) -> int:
        """Where the playhead waits for a gate, if that is short of the gate itself."""
        return gate_ms

    def step_from(self, score_ms: int) -> int | None:
        """The first of this mode's steps at or after a time."""
        return self.performance.layer.onset_from(score_ms, self.performance.sound.mixer.stepped)

    def step_before(self, score_ms: int) -> int | None:
        return self.performance.layer.onset_before(score_ms, self.performance.sound.mixer.stepped)

    def admits(self, row: int) -> bool:
        """Whether the playhead plays a row, or leaves it to the mode."""
        return True

    def press(self, hit: Hit) -> bool:
        """Act on a hit. False if it was ignored."""
        return False

    def prepare(self) -> None:
        """There is time to spare for work that changes nothing but how soon a later hit is answered."""

    def sure_keys(self) -> SureKeys | None:
        """For a mode that `reads_keys`, those whose press can be forecast."""
        return None

    def echoes(self) -> Sequence[tuple[int, bytes]]:
        """If keys are passed on, before all else that they do: each one's output and its noteOn's first two bytes."""
        return ()

    def release(self, control: Hashable) -> None:
        """A key or switch has been let go, perhaps one whose press was ignored."""

    def wake(self) -> None:
        """`wake_ms` has come, and must be moved on."""

    def thru(self, message: bytes) -> Iterable[tuple[int, bytes]]:
        """The tracks that one of the player's controllers reaches, each with the message for it on any channel."""
        return ((track, message) for track in self.lead)

    def is_speed_knob(self, controller: int) -> bool:
        return False

    def cruise(self) -> bool:
        """Go on without hits until the next one. False if this mode cannot."""
        return False

    def expected(self) -> tuple[tuple[str, ...], tuple[int, ...]]:
        """The ids of the symbols that the next hit will sound, and the keys that it must be on, if any."""
        layer, gate_ms = self.performance.layer, self.performance.next_gate()
        if gate_ms is None or (step := layer.steps.at(gate_ms)) < 0 or layer.steps.times[step] != gate_ms:
            return (), ()
        return tuple(filter(None, map(layer.entries.event_id, layer.steps.entries(step)))), ()

    def leave_passage(self) -> None:
        """The playhead is about to cross an edge."""

    def change_layer(self) -> None:
        """The layer is another, so rows and score times that the mode has kept mean nothing."""

    def interrupt(self) -> None:
        """All has fallen silent, for a pause, a stop or a jump."""
