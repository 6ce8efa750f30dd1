"""A light that answers to events between frames."""

from ..canvas import FRAMES_PER_SECOND


class Lamp:
    """Stays lit for a while each time that a count rises."""

    def __init__(self, count: int, seconds: float) -> None:
        self._count = count
        self._frames = round(seconds * FRAMES_PER_SECOND)
        self._frames_left = 0

    def glow(self, count: int) -> float:
        """The brightness in this frame, from 1 down to 0."""
        self._frames_left = self._frames if count > self._count else max(self._frames_left - 1, 0)
        self._count = count
        return self._frames_left / self._frames
