"""The base of every widget that follows the performance."""

from itertools import zip_longest
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from ..perform.actions import Command
from ..perform.session.session import Session
from .spans import Line

FRAMES_PER_SECOND = 25

_INKS = ("strong", "quiet", "faint", "accent", "good", "warning", "bad", "current", "next", "band", "lyric", "badge")


class Chosen(Message):
    """The user has asked for a command by some other way than its key."""

    def __init__(self, command: Command) -> None:
        super().__init__()
        self.command = command


class Canvas(Widget):
    """Says in each frame what its lines should be. Only those that have changed go to the terminal."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"ink--{ink}" for ink in _INKS}

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.lines: list[Line] = []
        self._ink_styles: dict[str, Style] = {}

    def draw(self) -> list[Line]:
        raise NotImplementedError

    def follow(self) -> None:
        """Bring the widget up to date. Called once in each frame."""
        if self.display and self.size:
            before, self.lines = self.lines, self.draw()
            changed = [y for y, (old, new) in enumerate(zip_longest(before, self.lines)) if old != new]
            if changed:
                self.refresh(*(Region(0, y, self.size.width, 1) for y in changed))

    def render_line(self, y: int) -> Strip:
        line = self.lines[y] if y < len(self.lines) else []
        strip = Strip([Segment(span.text, self._style(span.inks)) for span in line])
        return strip.adjust_cell_length(self.size.width, self._style(""))

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._ink_styles.clear()

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is None or at.y >= len(self.lines):
            return
        right = 0
        for span in self.lines[at.y]:
            right += cell_len(span.text)
            if right > at.x:
                if span.command:
                    self.post_message(Chosen(span.command))
                return

    def _style(self, inks: str) -> Style:
        if inks not in self._ink_styles:
            styles = [self.get_component_rich_style(f"ink--{ink}", partial=True) for ink in inks.split()]
            self._ink_styles[inks] = Style.chain(self.rich_style, *styles)
        return self._ink_styles[inks]
