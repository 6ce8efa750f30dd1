"""Writing out every kind of repetition. The size is checked before each copy is made."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...model.limits import MAX_BARS, MAX_EVENTS, MAX_NESTING, require_at_most
from .markup import End, Place, Tag, Text, Token
from .notes import Atom, Close, DefaultLength, Length, Note, Open, read_atoms, read_length

_SPAN = r"""(\d{1,9})(?:\s*:\s*(\d{1,9}))?"""
_RANGE = re.compile(rf"""\brange[\s="']*{_SPAN}""")
_EXCLUDE = re.compile(r"""\bexclude[\s="']*([\d\s:,]+)""")
_TIMES = re.compile(r"\)\s*(\d+)\s*$")
_NOTES = re.compile(r"\(\s*note\s+([^()]*)\)(\d*)")
_SUBDIVISION = re.compile(r"\(\s*(:[^()\s]+)\s*\)(\d+)")


class Declare(NamedTuple):
    """Here a passage is named, so the defaults in force must be remembered for its repeats."""

    name: str


class Recall(NamedTuple):
    """Opens a group, like a bracket, with the defaults of a declared passage."""

    name: str


class NextBar(NamedTuple):
    """A bar that a repetition makes. Without a number, it follows the last."""

    place: Place
    number: int | None


Item = Atom | Tag | End | Declare | Recall | NextBar


@dataclass
class _Frame:
    """A bracket, or a tag that declares or repeats its content, which is being collected."""

    opener: Open | Tag | None
    items: list[Item] = field(default_factory=list)


def unfold(tokens: list[Token]) -> list[Item]:
    unfolder = _Unfolder()
    for token in tokens:
        for item in read_atoms(token) if isinstance(token, Text) else [token]:
            unfolder.take(item)
    return unfolder.finish()


class _Unfolder:
    def __init__(self) -> None:
        self._frames = [_Frame(None)]
        self._declared: dict[str, list[Item]] = {}
        self._size = 0
        self._last_group: list[Item] = []

    def take(self, item: Item) -> None:
        if isinstance(item, Open):
            self._push(item)
        elif isinstance(item, Close):
            self._close_bracket(item)
        elif isinstance(item, Tag):
            self._start(item)
        elif isinstance(item, End):
            self._end(item)
        else:
            self._size += 1
            require_at_most(self._size, MAX_EVENTS, "notes")
            self._frames[-1].items.append(item)

    def finish(self) -> list[Item]:
        while len(self._frames) > 1:
            self._close_tag()
        return self._frames[0].items

    def _push(self, opener: Open | Tag) -> None:
        self._require(len(self._frames), MAX_NESTING, "levels of nesting", opener.place)
        self._frames.append(_Frame(opener))

    def _close_bracket(self, close: Close) -> None:
        frame = self._frames[-1]
        if isinstance(frame.opener, Open) and frame.opener.chord == close.chord:
            self._frames.pop()
            self._last_group = [frame.opener._replace(length=close.length), *frame.items, close]
        elif self._last_group and frame.items[-1:] == self._last_group[-1:] and close.times > 1:
            # The specification itself repeats a group that has a length as `(A B):4)4`.
            del frame.items[-len(self._last_group) :]
        else:
            raise close.place.error("this bracket closes nothing", "Remove it, or add the one that opens.")
        self._frames[-1].items += self._copies(self._last_group, close.times, close.place)

    def _start(self, tag: Tag) -> None:
        while isinstance(opener := self._frames[-1].opener, Tag) and self._is_ended_by(opener, tag):
            self._close_tag()
        name = tag.get("repeat") or tag.get("id", "idref", "name")
        if tag.says("repeat") and not _repeats_content(tag):
            name = tag.get("id", "idref", "name") or name
            if name not in self._declared:
                raise tag.place.error(f'nothing is declared as "{name}"', f'Mark it first: <span declare id="{name}">.')
            recalled = [Recall(name), *self._copies(self._declared[name], 2, tag.place)[len(self._declared[name]) :]]
            self._frames[-1].items += [tag, *recalled, Close(tag.place)]
        elif tag.says("declare") or _repeats_content(tag):
            self._push(tag)
        elif tag.name in ("note", "rest"):
            self._frames[-1].items += _notes_in(tag)
        else:
            self._frames[-1].items.append(tag)

    def _is_ended_by(self, opener: Tag, tag: Tag) -> bool:
        """Whether a tag ends the content of one that has no end tag."""
        if opener.closed:
            return False
        if tag.name == "bar" and _repeats_content(opener) and opener.name != "bar":
            return bool(self._frames[-1].items) or _NOTES.search(opener.inside) is not None
        return tag.name in (opener.name, "div", "phrase", "song", "instrument") or (
            tag.name == "bar" and opener.name in ("span", "beat")
        )

    def _end(self, end: End) -> None:
        while isinstance(opener := self._frames[-1].opener, Tag) and not opener.closed and end.tag.name != "beat":
            if end.tag.place.offset > opener.place.offset:
                break
            self._close_tag()
        if self._frames[-1].opener is end.tag:
            self._close_tag()
        self._frames[-1].items.append(end)

    def _close_tag(self) -> None:
        frame = self._frames.pop()
        tag, content = frame.opener, frame.items
        if not isinstance(tag, Tag):
            assert tag is not None
            raise tag.place.error("this bracket is never closed", "Add the bracket that ends it.")
        if _repeats_content(tag):
            content = self._repeated(tag, content)
        if tag.says("declare"):
            name = tag.get("id", "name", "declare")
            # A repeated passage brings its bar with it, where a bar or a phrase declares it.
            self._declared[name] = [NextBar(tag.place, None), *content] if tag.name == "bar" else content
            content = [Declare(name), *content]
        self._frames[-1].items += [tag, *content]

    def _repeated(self, tag: Tag, content: list[Item]) -> list[Item]:
        if subdivision := _SUBDIVISION.search(tag.inside):
            # `<bar 6 (:16)8>D` is eight sixteenths. What follows the notes, such as their accents, is not repeated.
            count = next((index for index, item in enumerate(content) if isinstance(item, Tag)), len(content))
            notes = self._copies(content[:count], int(subdivision[2][:18]), tag.place)
            return [DefaultLength(read_length(subdivision[1], tag.place)), *notes, *content[count:]]
        for written in reversed(list(_NOTES.finditer(tag.inside))):
            atoms: list[Item] = [each for each in read_atoms(Text(written[1], tag.place)) if isinstance(each, Note)]
            content = self._copies(atoms, int(written[2][:18] or 1), tag.place) + content
        if not re.search(r"\b(?:bar|range)\b", f"{tag.name} {tag.inside}") or (
            tag.name == "bar" and _NOTES.search(tag.inside)
        ):
            return content
        if content and isinstance(content[0], Tag) and content[0].name == "bar":
            content = [replace(content[0], name="span", closed=False), *content[1:]]
        numbers = self._bar_numbers(tag)
        size = len(content)
        copies = self._copies(content, len(numbers), tag.place)
        return [
            item
            for index, number in enumerate(numbers)
            for item in (NextBar(tag.place, number), *copies[index * size : (index + 1) * size])
        ]

    def _bar_numbers(self, tag: Tag) -> list[int | None]:
        span = _RANGE.search(f"{tag.name} {tag.inside}")
        times = _TIMES.search(tag.inside)
        count = int(times[1][:18]) if times else 1
        if span and span[2]:
            count = int(span[2]) - int(span[1]) + 1
            if count < 1:
                raise tag.place.error("this range ends before it begins", "Write the first bar first: range 6:10.")
        self._require(count, MAX_BARS, "bars", tag.place)
        self._size += count
        first = int(span[1]) if span else 1
        excluded = [
            range(int(each[1]), int(each[2] or each[1]) + 1)
            for listed in _EXCLUDE.findall(tag.inside)
            for each in re.finditer(_SPAN, listed)
        ]
        numbers = [number for number in range(first, first + count) if not any(number in each for each in excluded)]
        return [number if span else None for number in numbers]

    def _copies(self, items: list[Item], times: int, place: Place) -> list[Item]:
        """`items`, `times` over. After the first time, bars lose their numbers and follow on."""
        self._size += max(len(items), 1) * max(times - 1, 0)
        self._require(self._size, MAX_EVENTS, "notes once the repetitions are written out", place)
        if times < 2:
            return items * times
        again = [_unnumbered(item) for item in items]
        return items + again * (times - 1)

    @staticmethod
    def _require(count: int, limit: int, what: str, place: Place) -> None:
        require_at_most(count, limit, what, place.line)


def _repeats_content(tag: Tag) -> bool:
    return (
        tag.name == "range"
        or "range" in tag.attributes
        or (tag.name in ("div", "bar", "phrase") and "(" in "".join(tag.words))
    )


def _unnumbered(item: Item) -> Item:
    if isinstance(item, NextBar):
        return item._replace(number=None)
    if isinstance(item, Tag) and item.name == "bar":
        return replace(item, attributes=item.attributes | {"follows": "yes"})
    return item


def _notes_in(tag: Tag) -> list[Item]:
    """`<note 2D:4>`, or `<note name="D" octave="2" notevalue="4"/>`."""
    name = "R" if tag.name == "rest" else tag.get("name", "pitch") + tag.get("accidental")
    stated = tag.get("notevalue", "length", "value") or ("".join(tag.words) if tag.name == "rest" else "")
    length = read_length(stated, tag.place) if stated else Length()
    written = (tag.get("octave") if tag.name == "note" and name else "") + (name or " ".join(tag.words))
    notes = [atom for atom in read_atoms(Text(written, tag.place)) if isinstance(atom, Note)]
    return [note._replace(length=length) if stated else note for note in notes]
