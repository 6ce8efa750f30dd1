"""How far the piece has come, and every live change to it."""

from collections.abc import Iterator
from itertools import groupby

from textual import events

from ...model.text import clock_time
from ...perform.actions import Command
from ...perform.engine.grid import Grid
from ...perform.engine.status import Status
from ..canvas import Canvas, Chosen
from ..spans import Line, Span, width_of


class Progress(Canvas):
    """A click on the line goes to that time."""

    _line = range(0)

    def draw(self) -> list[Line]:
        status = self.session.status
        total = clock_time(status.duration_ms)
        left = [Span(f"{clock_time(status.score_ms):>{len(total)}} ")]
        right = [Span(f" {total}", "quiet")]
        for words in _changes(status, self.session.piece.compiled.grid):
            right += [Span(" "), Span(f" {words} ", "warning badge")]
        self._line = range(width_of(left), self.size.width - width_of(right))
        cell_ms = status.duration_ms / max(len(self._line), 1)
        inks = (_ink(status, (cell + 0.5) * cell_ms) for cell in range(len(self._line)))
        return [left + [Span("━" * len(list(run)), ink) for ink, run in groupby(inks)] + right]

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at and at.x in self._line:
            time_ms = self.session.status.duration_ms * self._line.index(at.x) / len(self._line)
            self.post_message(Chosen(Command("go_to", f"{time_ms / 1000:.3f}s")))


def _ink(status: Status, time_ms: float) -> str:
    if time_ms <= status.score_ms:
        return "accent"
    span = status.vamp or status.loop
    return "good" if span and span[0] <= time_ms < span[1] else "faint"


def _changes(status: Status, grid: Grid) -> Iterator[str]:
    settings = status.settings
    signs = {
        f"LOOP{_bars(status.loop, grid)}": status.loop,
        "LEAVING VAMP" if status.leaving_vamp else f"VAMP{_bars(status.vamp, grid)}": status.vamp,
        "CRUISE": status.cruising,
        f"×{settings.speed:.3g}": round(settings.speed, 3) != 1,
        f"KEY {settings.transposition:+}": settings.transposition,
        "CLICK": settings.click,
        "COUNT-IN": settings.count_in,
        "SOLO": any(track.solo for track in status.tracks),
        "MUTE": any(track.muted for track in status.tracks),
    }
    return (words for words, shown in signs.items() if shown)


def _bars(span: tuple[int, int] | None, grid: Grid) -> str:
    if span is None or not grid.bar_numbers:
        return ""
    return " " + "–".join(dict.fromkeys(grid.position(time_ms).bar or "" for time_ms in (span[0], span[1] - 1)))
