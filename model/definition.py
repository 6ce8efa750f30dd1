"""What one symbol means in time: the content of a `score:midi` element."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .envelope import Envelope, vertices_between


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

    def excerpt(self, from_ms: int, to_ms: int) -> "Definition":
        """The part between two offsets. A moment that began before `from_ms` is not sounded again."""
        from_ms, to_ms = max(from_ms, 0), min(to_ms, self.duration_ms)
        if to_ms - from_ms == self.duration_ms:
            return self
        moments = []
        for offset_ms, moment in self.timed_moments():
            duration_ms = min(offset_ms + moment.duration_ms, to_ms) - max(offset_ms, from_ms)
            if duration_ms > 0:
                moments.append(Moment(duration_ms, *moment[1:]) if offset_ms >= from_ms else Moment(duration_ms))
        envelopes = (
            replace(envelope, vertices=vertices_between(envelope.path(), from_ms, to_ms)) for envelope in self.envelopes
        )
        return Definition(tuple(moments), tuple(envelopes))


def silence(duration_ms: int) -> Definition:
    return Definition((Moment(duration_ms),))
