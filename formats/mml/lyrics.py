"""Laying a lyric's syllables under the notes."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from ...model.errors import Warn
from ...model.text import one_line
from .song import Event, Part, Syllable
from .values import SQUASH, STRETCH


class Lyric(NamedTuple):
    """Words that begin in bar `bar` of a part or, with None, at its first note."""

    part: Part
    verse: int
    text: str
    bar: int | None
    line: int


def underlay(lyrics: list[Lyric], warn: Warn) -> None:
    sung = {part: _sung(part) for part in {lyric.part for lyric in lyrics}}
    bars = {part: [event.position.bar for event in events] for part, events in sung.items()}
    reached: dict[tuple[Part, int], int] = {}
    for part, verse, text, bar, line in lyrics:
        notes, numbers = sung[part], bars[part]
        groups = [list(_syllables(words, "||" in text)) for words in text.split("||" if "||" in text else "|")]
        index = max(bisect_left(numbers, bar or 0), reached.get((part, verse), 0))
        if (part, verse) not in reached and bar == part.last_bar and sum(map(len, groups)) > len(notes) - index:
            # Words after the music of a song whose last bar was left open are words for the whole song.
            index = 0
        number = numbers[index] if index < len(notes) else 0
        unsung = 0
        for offset, group in enumerate(groups):
            index = max(index, bisect_left(numbers, number + offset))
            for note, syllable in zip(notes[index : index + len(group)], group, strict=False):
                if syllable:
                    note.syllables[verse] = syllable
            unsung += sum(map(bool, group[max(len(notes) - index, 0) :]))
            index += len(group)
        reached[part, verse] = index
        if unsung:
            warn(f"line {line}: the last {unsung} syllables of verse {verse} have no notes, and are left out")


def _sung(part: Part) -> list[Event]:
    """One note for each onset of the first voice, without those that a tie holds on."""
    held = {event.tied_to for event in part.events}
    notes = {event.position: event for event in reversed(part.events) if event.pitches and not event.voice}
    return [notes[position] for position in sorted(notes) if notes[position] not in held]


def _syllables(words: str, piped: bool) -> Iterator[Syllable | None]:
    """A syllable for each note, or None for a note that has none of its own."""
    continued = False
    if piped:
        words = re.sub(r"\|\s*(?=\|)", f"| {STRETCH} ", words).replace("|", " ")
    for word in re.findall(r"[^\s-]+-*" + f"{STRETCH}*", words):
        text = word.rstrip(STRETCH)
        if text and text != "...":
            goes_on = text.endswith("-")
            yield Syllable(one_line(text.rstrip("-").replace(SQUASH, " ")), goes_on, continued, text != word)
            continued = goes_on
        yield from [None] * (len(word) - len(text))
