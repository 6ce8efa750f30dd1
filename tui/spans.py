"""Lines of styled text. They are never parsed as markup, so a title or a lyric cannot be anything but text."""

from collections.abc import Iterable
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from ..model.text import printable
from ..perform.actions import Command


class Span(NamedTuple):
    """`inks` are names from the stylesheet, with spaces between. A click on the span gives `command`."""

    text: str
    inks: str = ""
    command: Command | None = None


Line = list[Span]


def width_of(line: Iterable[Span]) -> int:
    return sum([cell_len(span.text) for span in line])


def shortened(text: str, width: int) -> str:
    """Users' text on one line of at most `width` cells."""
    text = printable(text).replace("\n", " ").replace("\t", " ")
    return text if cell_len(text) <= width else set_cell_size(text, max(width - 1, 0)) + "…" * (width > 0)


def abridged(name: str, width: int) -> str:
    """A track's name in at most `width` cells. Its last word stays, since that tells Violin I from Violin II."""
    head, _, last = name.rpartition(" ")
    room = width - cell_len(last) - 1
    if cell_len(name) <= width or not head or room < 1:
        return shortened(name, width)
    return shortened(f"{set_cell_size(head, room).rstrip()}.{last}", width)


def fitted(text: str, width: int) -> str:
    """Users' text in exactly `width` cells."""
    return set_cell_size(shortened(text, width), max(width, 0))


def padded(line: Line, width: int) -> Line:
    """The line in exactly `width` cells."""
    kept: Line = []
    for span in line:
        length = cell_len(span.text)
        if length > width:
            return [*kept, span._replace(text=fitted(span.text, width))]
        kept.append(span)
        width -= length
    return [*kept, Span(" " * width)]


def spread(left: Line, right: Line, width: int) -> Line:
    """A line with one part at each end. The left one gives way."""
    return padded(left, width - width_of(right)) + right
