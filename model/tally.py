"""Warnings about a file that may have the same fault ten thousand times."""

from collections import Counter

from .errors import Warn


class Tally:
    """Says each problem once, with the place of its first case and the number of the others."""

    def __init__(self) -> None:
        self._first_places: dict[str, str] = {}
        self._counts: Counter[str] = Counter()

    def add(self, problem: str, place: str) -> None:
        self._first_places.setdefault(problem, place)
        self._counts[problem] += 1

    def report(self, warn: Warn) -> None:
        for problem, place in self._first_places.items():
            others = self._counts[problem] - 1
            warn(f"{place} and {others} more: {problem}" if others else f"{place}: {problem}")


def each_once(warn: Warn) -> Warn:
    """Passes a warning on only the first time that it is given."""
    said: set[str] = set()

    def warn_once(text: str) -> None:
        if text not in said:
            said.add(text)
            warn(text)

    return warn_once
