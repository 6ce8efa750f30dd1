"""A value that changes along the course of the piece, in steps and straight lines."""

from bisect import bisect_right


class Curve:
    """Built from left to right: each change cancels whatever an earlier one had planned beyond it."""

    def __init__(self, value: float) -> None:
        self.positions = [0.0]
        self.values = [value]

    def at(self, position: float) -> float:
        """The value at a position, after any step there."""
        after = bisect_right(self.positions, position + 1e-9)
        if after == len(self.positions):
            return self.values[-1]
        start, end = self.positions[after - 1], self.positions[after]
        progress = max(position - start, 0) / (end - start)
        return self.values[after - 1] + (self.values[after] - self.values[after - 1]) * progress

    def step(self, position: float, value: float) -> None:
        self.ramp(position, position, value)

    def ramp(self, start: float, end: float, value: float) -> None:
        reached = self.at(start)
        keep = bisect_right(self.positions, start + 1e-9)
        start = max(start, self.positions[keep - 1])
        self.positions[keep:] = start, max(start, end)
        self.values[keep:] = reached, value
