"""An envelope in progress, sampled only as far as it is played."""

from math import ceil, inf

from ...model.envelope import Envelope


class Glide:
    """`next_ms` is the score time of the next value, and infinite once there is none.

    Each sample is worked out directly, so that a slow ramp costs nothing between its changes.
    """

    __slots__ = ("_envelope", "_sent", "_start_ms", "_vertex", "next_ms", "row")

    def __init__(self, row: int, envelope: Envelope, onset_ms: int) -> None:
        self.row = row
        self.next_ms: float = onset_ms
        self._envelope = envelope
        self._vertex = -1
        self._start_ms = onset_ms
        self._sent: int | None = None
        self._next_vertex(0)

    def sample(self, step_ms: float) -> bytes | None:
        """The message for `next_ms`, unless it repeats the last. Moves on to the next change on a grid of `step_ms`."""
        vertices = self._envelope.vertices
        value, duration_ms = vertices[self._vertex]
        rise = vertices[min(self._vertex + 1, len(vertices) - 1)].value - value
        elapsed_ms = self.next_ms - self._start_ms
        # Truncating towards the starting value keeps a target from sounding before its own time.
        risen = int(rise * elapsed_ms / duration_ms)
        change_ms = (abs(risen) + 1) * duration_ms / abs(rise) if rise else duration_ms
        elapsed_ms = max(ceil(change_ms / step_ms) * step_ms, elapsed_ms + step_ms)
        if elapsed_ms < duration_ms:
            self.next_ms = self._start_ms + elapsed_ms
        else:
            self._next_vertex(duration_ms)
        if value + risen == self._sent:
            return None
        self._sent = value + risen
        return self._envelope.message(self._sent)

    def seek(self, score_ms: float, step_ms: float) -> bytes | None:
        """As `sample`, for the value at a later time. Beyond the end it is the last value that would have been sent."""
        vertices = self._envelope.vertices
        while self._vertex + 1 < len(vertices) and vertices[self._vertex + 1].duration_ms:
            if self._start_ms + vertices[self._vertex].duration_ms > score_ms:
                break
            self._next_vertex(vertices[self._vertex].duration_ms)
        self.next_ms = max(self.next_ms, min(score_ms, self._start_ms + vertices[self._vertex].duration_ms - 1))
        return self.sample(step_ms)

    def _next_vertex(self, duration_ms: int) -> None:
        vertices = self._envelope.vertices
        self._start_ms += duration_ms
        self._vertex += 1
        while self._vertex < len(vertices) and not vertices[self._vertex].duration_ms:
            self._vertex += 1
        self.next_ms = self._start_ms if self._vertex < len(vertices) else inf
