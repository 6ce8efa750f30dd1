"""What one symbol means in time: the content of a `score:midi` element."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .envelope import Envelope


class Moment(NamedTuple):
    """Messages sent together, and the time (at least 1 ms) until the next moment."""

    duration_ms: int
    note_offs: tuple[bytes, ...] = ()
    switches: tuple[bytes, ...] = ()
    note_ons: tuple[bytes, ...] = ()


@dataclass(frozen=True, slots=True)
class Definition:
    """One or more moments in sequence, and envelopes that each last as long as all the moments."""

    moments: tuple[Moment, ...]
    envelopes: tuple[Envelope, ...] = ()
    duration_ms: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "duration_ms", sum([moment.duration_ms for moment in self.moments]))

    def timed_moments(self, onset_ms: int = 0) -> Iterator[tuple[int, Moment]]:
        """Each moment with its time, for a symbol that starts at `onset_ms`."""
        for moment in self.moments:
            yield onset_ms, moment
            onset_ms += moment.duration_ms


def silence(duration_ms: int) -> Definition:
    return Definition((Moment(duration_ms),))
