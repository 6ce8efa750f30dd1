"""Warnings about what is on the page but not played, gathered so that each kind is said once."""

from collections import defaultdict

from ...model.errors import Warn
from ...model.text import one_line

_PLACES_SHOWN = 6
_WORDS_SHOWN = 40
_LONGEST_WORDS = 40


class Omissions:
    def __init__(self) -> None:
        self._places: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._words: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def add(self, problem: str, place: str) -> None:
        self._places[problem][place] = None

    def add_words(self, words: str, place: str) -> None:
        """A direction whose meaning is not known."""
        self._words[one_line(words)[:_LONGEST_WORDS]][place] = None

    def report(self, warn: Warn) -> None:
        for problem, places in self._places.items():
            warn(f"{_some(list(places), _PLACES_SHOWN)}: {problem}")
        if self._words:
            listed = [f'"{words}" ({_some(list(places), 1)})' for words, places in self._words.items()]
            warn(f"these directions are not played: {_some(listed, _WORDS_SHOWN)}")


def _some(items: list[str], shown: int) -> str:
    return ", ".join(items[:shown]) + (f" and {len(items) - shown} more" if len(items) > shown else "")
