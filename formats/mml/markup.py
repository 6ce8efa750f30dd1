"""Tags and the text between them. The loose form leaves tags open and puts bare values in them, so XML tools fail."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path
from typing import NamedTuple

from ...model.errors import IctusError

_MARKUP = re.compile(
    r"""<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(?P<cdata>.*?)\]\]>|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>|<!(?P<entity>ENTITY)[^>]*>
    |<(?P<end>/?)(?:[A-Za-z_][\w-]*:(?=[A-Za-z]))?(?P<name>[A-Za-z]+)(?P<classes>(?:\.[\w-]+)*+)
     (?P<inside>(?:"[^"<]*+"|'[^'<]*+'|[^<>])*+)>
    |(?P<stray><)""",
    re.DOTALL | re.VERBOSE,
)
_ATTRIBUTE = re.compile(r"""(?:([A-Za-z][\w:.-]*+)\s*+=\s*+)?(?:"([^"]*)"|'([^']*)'|([^\s=]+))""")
_SYNONYMS = {"ins": "instrument", "measure": "bar", "lyrics": "lyric"}


class Document:
    def __init__(self, text: str, path: Path) -> None:
        self.text = text
        self.path = path
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]


class Place(NamedTuple):
    document: Document
    offset: int

    def after(self, characters: int) -> "Place":
        return Place(self.document, self.offset + characters)

    @property
    def line(self) -> int:
        return bisect_right(self.document.line_starts, self.offset)

    def error(self, problem: str, remedy: str) -> IctusError:
        column = self.offset - self.document.line_starts[self.line - 1] + 1
        return IctusError(problem, remedy, self.document.path, self.line, column)


class Text(NamedTuple):
    text: str
    place: Place


@dataclass(eq=False)
class Tag:
    """A start tag. `words` are the bare values in it, and `inside` all that follows its name, as written.

    `closed` tells whether an end tag belongs to it. `value` is the text that it takes from after itself.
    """

    name: str
    place: Place
    attributes: dict[str, str] = field(default_factory=dict)
    words: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    inside: str = ""
    closed: bool = False
    empty: bool = False
    value: str = ""

    def says(self, word: str) -> bool:
        return word in self.words or word in self.attributes or self.attributes.get("type") == word

    def get(self, *names: str) -> str:
        return next((self.attributes[name] for name in names if name in self.attributes), "")


class End(NamedTuple):
    tag: Tag


Token = Text | Tag | End


def read_tokens(text: str, path: Path) -> list[Token]:
    """An end tag closes the latest open tag of its name, and is dropped if there is none."""
    tokens: list[Token] = []
    open_tags: dict[str, list[Tag]] = {}
    for found in _scan(Document(text, path)):
        if isinstance(found, str):
            if open_tags.get(found):
                tag = open_tags[found].pop()
                tag.closed = True
                tokens.append(End(tag))
            continue
        tokens.append(found)
        if isinstance(found, Tag) and found.empty:
            tokens.append(End(found))
        elif isinstance(found, Tag):
            open_tags.setdefault(found.name, []).append(found)
    return tokens


def _scan(document: Document) -> Iterator[Text | Tag | str]:
    """Text, start tags, and the names of end tags."""
    position = 0
    for match in _MARKUP.finditer(document.text):
        if document.text[position : match.start()].strip():
            yield Text(document.text[position : match.start()], Place(document, position))
        position = match.end()
        place = Place(document, match.start())
        if match["stray"]:
            raise place.error("this tag or comment is not finished", "End it, or write &lt; for the sign itself.")
        if match["cdata"]:
            yield Text(match["cdata"].replace("&", "&amp;"), place.after(len("<![CDATA[")))
        elif match["entity"]:
            yield Tag("entity", place)
        elif match["name"]:
            name = _SYNONYMS.get(match["name"].lower(), match["name"].lower())
            yield name if match["end"] else _tag(name, match["classes"], match["inside"], place)
    if document.text[position:].strip():
        yield Text(document.text[position:], Place(document, position))


def _tag(name: str, classes: str, inside: str, place: Place) -> Tag:
    empty = inside.rstrip().endswith("/")
    inside = inside.rstrip().removesuffix("/")
    attributes, words = {}, []
    for match in _ATTRIBUTE.finditer(inside):
        value = unescape(match[2] or match[3] or match[4] or "")
        if match[1]:
            attributes[match[1].lower()] = value
        else:
            words.append(value)
    class_names = (*classes.split(".")[1:], *attributes.pop("class", "").split())
    return Tag(name, place, attributes, tuple(words), class_names, inside, closed=empty, empty=empty)
