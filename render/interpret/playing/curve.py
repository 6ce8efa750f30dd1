"""A value that changes along the course of the piece, in steps and straight lines."""

from bisect import bisect_right

from ..written import SAME_PLACE


class Curve:
    """Built from left to right: each change cancels whatever an earlier one had planned beyond it."""

    def __init__(self, value: float) -> None:
        self.positions = [0.0]
        self.values = [value]

    def at(self, position: float) -> float:
        """The value at a position, after any step there."""
        after = bisect_right(self.positions, position + SAME_PLACE)
        if after == len(self.positions):
            return self.values[-1]
        left, right = self.values[after - 1], self.values[after]
        if left == right:
            return left
        start, end = self.positions[after - 1], self.positions[after]
        return left + (right - left) * max(position - start, 0) / (end - start)

    def step(self, position: float, value: float) -> None:
        self.ramp(position, position, value)

    def ramp(self, start: float, end: float, value: float) -> None:
        reached = self.at(start)
        keep = bisect_right(self.positions, start + SAME_PLACE)
        start = max(start, self.positions[keep - 1])
        self.positions[keep:] = start, max(start, end)
        self.values[keep:] = reached, value
