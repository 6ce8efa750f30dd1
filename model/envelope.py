"""Envelopes: a continuous controller's path through one symbol."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import NamedTuple

from . import midi

ENVELOPE_KINDS = frozenset({midi.KEY_PRESSURE, midi.CONTROL, midi.CHANNEL_PRESSURE, midi.BEND})
NUMBERED_KINDS = frozenset({midi.KEY_PRESSURE, midi.CONTROL})

SAMPLE_STEP_MS = 5
"""Close enough that a glide is heard as smooth; one envelope then takes at most a fifth of a DIN cable."""

Point = tuple[int, int]
"""A time in milliseconds and a controller's value. A list of them with rising times is a path."""


class Vertex(NamedTuple):
    """A value (0 to 127, or 0 to 16383 for pitch bend) and the time from it to the next vertex."""

    value: int
    duration_ms: int


@dataclass(frozen=True, slots=True)
class Envelope:
    """Straight lines between vertices. The last vertex holds; if it has no duration it is aimed at but never sent.

    `number` is the key for key pressure and the controller for a control change, and otherwise None.
    """

    status: int
    number: int | None
    vertices: tuple[Vertex, ...]

    @property
    def duration_ms(self) -> int:
        return sum(vertex.duration_ms for vertex in self.vertices)

    def path(self) -> list[Point]:
        offsets = accumulate((vertex.duration_ms for vertex in self.vertices), initial=0)
        return [(offset_ms, vertex.value) for offset_ms, vertex in zip(offsets, self.vertices, strict=False)]

    def message(self, value: int) -> bytes:
        """The message that sets this envelope's controller to `value`."""
        if self.number is not None:
            return bytes((self.status, self.number, value))
        if self.status & 0xF0 == midi.BEND:
            return midi.bend(self.status & 0x0F, value)
        return bytes((self.status, value))

    def samples(self, step_ms: int = SAMPLE_STEP_MS) -> Iterator[tuple[int, bytes]]:
        """Each change of value, as an offset from the symbol's onset and a message."""
        sent = None
        for offset_ms, value in self._values(step_ms):
            if value != sent:
                sent = value
                yield offset_ms, self.message(value)

    def _values(self, step_ms: int) -> Iterator[tuple[int, int]]:
        start_ms = 0
        for (value, duration_ms), (target, _) in zip(
            self.vertices, self.vertices[1:] + self.vertices[-1:], strict=True
        ):
            if duration_ms:
                yield start_ms, value
            if target != value:
                # Truncating towards the starting value keeps a target from sounding before its own time.
                for elapsed_ms in range(step_ms, duration_ms, step_ms):
                    yield start_ms + elapsed_ms, value + int((target - value) * elapsed_ms / duration_ms)
            start_ms += duration_ms


def value_at(path: list[Point], time_ms: int) -> int:
    """The value on a path, which is level before its first point and after its last."""
    after = bisect_right(path, time_ms, key=itemgetter(0))
    if after in (0, len(path)):
        return path[max(after - 1, 0)][1]
    (from_ms, start), (to_ms, target) = path[after - 1], path[after]
    return round(start + (target - start) * (time_ms - from_ms) / (to_ms - from_ms))


def vertices_between(path: list[Point], from_ms: int, to_ms: int) -> tuple[Vertex, ...]:
    """The vertices of an envelope that follows this part of a path."""
    inner = path[bisect_right(path, from_ms, key=itemgetter(0)) : bisect_left(path, to_ms, key=itemgetter(0))]
    points = [(from_ms, value_at(path, from_ms)), *inner, (to_ms, value_at(path, to_ms))]
    vertices = [Vertex(value, next_ms - time_ms) for (time_ms, value), (next_ms, _) in pairwise(points)]
    if points[-1][1] != points[-2][1]:
        vertices.append(Vertex(points[-1][1], 0))
    return tuple(vertices)
