"""Giving each tag the text that belongs to it, so that all the text left over is notes."""

import re
from collections.abc import Iterator
from html import unescape

from .markup import End, Tag, Text, Token

_NUMBER = r"\d+(?:\.\d+)?"
# The value of an open tag ends where its pattern does, and notes may follow.
_SETTINGS = {
    name: re.compile(rf"\s*({pattern})")
    for name, pattern in {
        "accent": rf"(?:{_NUMBER}(?::{_NUMBER})?%?(?:\s+|$))+",
        "cent": r"[+-]?\S+",
        "clef": r"\S+(?:[ \t]+clef)?",
        "instrument": r"[^\n]+?(?=[ \t]+(?:[\d(\[:]|[A-GR](?![a-z]{2})[sfnh\d]*(?:[\s:.]|$))|[ \t]*(?:\n|$))",
        "key": r"[A-G][sf#b](?:[ \t]+[A-G][sf#b](?![\w:]))+|\S+(?:[ \t]+m(?:aj|in)(?:or)?)?",
        "octave": r"\S+",
        "scale": r"[^\n]+",
        "staff": r"\d+",
        "tempo": r"\S+",
        "time": r"\S+",
        "tuning": r"(?:\w+[ \t]*:[ \t]*[\d.]+(?:Hz)?\s*)+|[^\n]+",
    }.items()
}
_VALUE_ATTRIBUTES = ("value", "type", "name", "bpm", "src", "href")
_PROSE = {"a", "adsr", "bookmark", "classes", "clink", "commentary", "lyric", "playlist", "text", "title"}
_WITHIN_LYRIC = ("stretch", "squash")
STRETCH, SQUASH = "\x01", "\x02"
"""In a lyric's value: one more note for the syllable before, and a space that does not end a syllable."""


def with_values(tokens: list[Token]) -> Iterator[Token]:
    index = 0
    while index < len(tokens):
        token = tokens[index]
        index += 1
        yield token
        if not isinstance(token, Tag):
            continue
        following = tokens[index] if index < len(tokens) else None
        if token.name == "lyric":
            token.value, index = _lyric(tokens, index)
        elif token.name in _SETTINGS:
            token.value = token.get(*_VALUE_ATTRIBUTES) or " ".join(token.words)
            if isinstance(following, Text) and not token.value:
                index += 1
                whole = index < len(tokens) and tokens[index] == End(token)
                yield from _take_value(token, following, whole)
        elif token.name in _PROSE and isinstance(following, Text) and (token.closed or token.name != "bookmark"):
            token.value = unescape(following.text).strip()
            index += 1


def _take_value(tag: Tag, following: Text, whole: bool) -> Iterator[Text]:
    match = None if whole else _SETTINGS[tag.name].match(following.text)
    end = len(following.text) if whole else match.end() if match else 0
    tag.value = unescape(following.text[:end]).strip()
    if following.text[end:].strip():
        yield Text(following.text[end:], following.place.after(end))


def _lyric(tokens: list[Token], index: int) -> tuple[str, int]:
    """The words up to the next tag that cannot be part of a lyric, and that tag's index."""
    pieces = []
    within: Tag | None = None
    while index < len(tokens):
        token = tokens[index]
        if isinstance(token, Text):
            pieces.append(_marked(unescape(token.text), within))
            within = None
        elif (token if isinstance(token, Tag) else token.tag).name not in _WITHIN_LYRIC:
            break
        else:
            within = token if isinstance(token, Tag) else None
        index += 1
    return "".join(pieces), index


def _marked(text: str, within: Tag | None) -> str:
    if within is None:
        return text
    count = within.get("span", "value", "notes") or "".join(within.words) or "2"
    if not re.fullmatch("[1-9][0-9]{0,2}", count):
        raise within.place.error(f'"{count}" is not a count', f"Write <{within.name} 3>, with 1 to 999.")
    # An open tag covers only what it counts.
    words = text.split()
    taken = len(words) if within.closed else 1 if within.name == "stretch" else int(count)
    if within.name == "stretch":
        return f" {' '.join(words[:taken])}{STRETCH * (int(count) - 1)} {' '.join(words[taken:])} "
    return f" {SQUASH.join(words[:taken]).replace('-', '').replace('|', '')} {' '.join(words[taken:])} "
