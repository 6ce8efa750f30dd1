"""Syllables from lyric events, or from the text events of a karaoke file, and the chords that they are sung to."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from ...formats.smf import meta
from ...model.text import one_line
from .chords import Chord
from .parts import Part
from .streams import Stream

_LINE_BREAKS = "\\/"
_TAG = "@"
_TITLE_TAG = "@T"
_SUNG_WITHIN_MS = 60


def find_karaoke(streams: list[Stream]) -> str:
    """Turn a karaoke file's syllables into lyrics, and give its title. Its tags, such as @T, tell it from others."""
    titles = []
    for stream in streams:
        texts = [words.text for words in stream.words if words.kind == meta.TEXT]
        if any(text.startswith(_TAG) for text in texts) and any(text[0] in _LINE_BREAKS for text in texts):
            titles += [one_line(text[len(_TITLE_TAG) :]) for text in texts if text.startswith(_TITLE_TAG)]
            stream.words = [
                words._replace(kind=meta.LYRIC) if words.kind == meta.TEXT and words.text[0] != _TAG else words
                for words in stream.words
            ]
    return titles[0] if titles else ""


def sing(number: int, stream: Stream, parts: list[Part], chords: list[list[Chord]]) -> Iterator[tuple[str, str]]:
    """The id of a chord for each syllable of a stream: in its own part or, if it has none, the part that fits best."""
    syllables = _syllables(stream)
    singers = [index for index, part in enumerate(parts) if chords[index]] if syllables else []
    singers = [index for index in singers if parts[index].stream == number] or singers
    if not singers:
        return

    def fit(index: int) -> tuple[int, int]:
        gaps = (abs(_nearest(chords[index], time_ms).onset_ms - time_ms) for time_ms, _ in syllables)
        return sum(gap <= _SUNG_WITHIN_MS for gap in gaps), -len(chords[index])

    sung = chords[max(singers, key=fit)]
    for time_ms, syllable in syllables:
        yield _nearest(sung, time_ms).event_id or "", syllable


def _syllables(stream: Stream) -> list[tuple[float, str]]:
    """Some files end a word with a space, and others go on with one by a hyphen."""
    lyrics = [words for words in stream.words if words.kind == meta.LYRIC]
    texts = [f" {words.text[1:]}" if words.text[0] in _LINE_BREAKS else words.text for words in lyrics]
    spaced = sum(text != text.strip() for text in texts) * 4 >= len(texts)
    hyphenated = any(text.endswith("-") for text in texts[:-1])
    syllables = []
    for words, (text, following) in zip(lyrics, pairwise([*texts, " "]), strict=True):
        if syllable := one_line(text):
            goes_on = spaced and not hyphenated and text[-1].isalpha() and not following[0].isspace()
            syllables.append((words.time_ms, f"{syllable}-" if goes_on else syllable))
    return syllables


def _nearest(chords: list[Chord], time_ms: float) -> Chord:
    after = bisect_left(chords, time_ms, key=lambda chord: chord.onset_ms)
    return min(chords[max(after - 1, 0) : after + 1], key=lambda chord: abs(chord.onset_ms - time_ms))
