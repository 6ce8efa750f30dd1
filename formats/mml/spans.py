"""Slurs, ties and binds: from a start and end tag around notes, or from a pair marked `begin` and `end`."""

from itertools import pairwise

from ...model.errors import Warn
from .markup import Tag
from .song import Event, Part

SPAN_TAGS = ("slur", "tie", "bind")


class Spans:
    """Ends are kept as indexes into a part's events, since a tag may point at a note that is yet to come."""

    def __init__(self, warn: Warn) -> None:
        self._warn = warn
        self._open: dict[tuple[Part, str, object], tuple[Tag, int]] = {}
        self._found: list[tuple[Part, str, int, int]] = []

    def start(self, tag: Tag, part: Part, anchor: int | None) -> None:
        """`anchor` is the note that the tag is about, if it is not simply the next."""
        index = len(part.events) if anchor is None else anchor
        if not tag.says("end"):
            self._open[_key(tag, part)] = tag, index
        elif anchor is not None or not tag.closed:
            self._finish(tag, part, index)

    def end(self, tag: Tag, part: Part, anchor: int | None) -> None:
        if not tag.says("begin") and not (tag.says("end") and anchor is not None):
            self._finish(tag, part, len(part.events) - 1)

    def attach(self) -> None:
        for (_, name, _), (tag, _) in self._open.items():
            self._warn(f"line {tag.place.line}: this {name} never ends, and is left out")
        for number, (part, name, first, last) in enumerate(self._found):
            events = part.events[first : last + 1]
            notes = [event for event in events if event.pitches]
            if name == "bind":
                for event in events:
                    event.bind = number
            elif name == "slur" and len(notes) > 1:
                part.slurs.append((notes[0], notes[-1]))
            elif name == "tie":
                _tie(notes)

    def _finish(self, tag: Tag, part: Part, last: int) -> None:
        if opened := self._open.pop(_key(tag, part), None):
            self._found.append((part, tag.name, opened[1], last))
        else:
            self._warn(f"line {tag.place.line}: this {tag.name} never began, and is left out")


def _key(tag: Tag, part: Part) -> tuple[Part, str, object]:
    return part, tag.name, tag.get("id") if tag.says("begin") or tag.says("end") else tag


def _tie(notes: list[Event]) -> None:
    for note, following in pairwise(notes):
        if {pitch.key for pitch in note.pitches} & {pitch.key for pitch in following.pitches}:
            note.tied_to = following
