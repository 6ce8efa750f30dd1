"""A `w:` line, set under the notes of the line of music before it."""

import re

from .written import Bar, Event

_TOKEN = re.compile(r"((?:\\-|[^-\s_*|])+)(-?)|[-_*|]")


def underlay(words: str, notes: list[tuple[Bar, Event]], verse: int) -> None:
    """`*`, `_` and a lone `-` each pass over a note, and `|` goes on to the next bar."""
    at, within_word = 0, False
    for token in _TOKEN.finditer(words.rstrip("\\")):
        if token[0] == "|":
            while 0 < at < len(notes) and notes[at][0] is notes[at - 1][0]:
                at += 1
            continue
        if token[1] and at < len(notes):
            place = ("m" if within_word else "i") if token[2] else "t" if within_word else ""
            attributes = ({"wordpos": place} if place else {}) | ({"con": "d"} if token[2] else {})
            notes[at][1].verses[verse] = attributes, token[1].replace("~", " ").replace("\\-", "-")
            within_word = bool(token[2])
        at += 1
