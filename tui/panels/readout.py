"""Bar, beat, pass, mark and tempo in big type; beside them the transport, the set-up and the sign for a hit."""

from typing import NamedTuple

from rich.cells import chop_cells

from ...model.text import clock_time
from ...perform.actions import Command
from ...perform.engine.status import Status
from ...perform.session.session import Session
from ..canvas import Canvas
from ..lead import lead_tracks
from ..spans import Line, Span, fitted, padded, shortened
from .big_type import big_type
from .lamp import Lamp

_TRANSPORT = {
    "stopped": ("■ STOPPED", "quiet"),
    "counting": ("▶ COUNT-IN", "warning"),
    "playing": ("▶ PLAYING", "good"),
    "waiting": ("◆ YOUR HIT", "accent"),
    "paused": ("‖ PAUSED", "warning"),
    "ended": ("■ ENDED", "quiet"),
}
_SIDE_WIDTH = 22


class _Field(NamedTuple):
    """`dots` is the width that it keeps for its value, so that the fields stand still."""

    label: str
    value: str | None
    dots: int
    inks: str = ""
    command: Command | None = None


class Readout(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._hit = Lamp(session.status.hits, 0.16)
        self._ignored = Lamp(session.status.ignored_hits, 0.6)

    def draw(self) -> list[Line]:
        status = self.session.status
        width, height = self.size
        scale = 2 if height > 5 else 1
        fields = _fields(status)
        spare = width - _SIDE_WIDTH - scale * sum(field.dots for field in fields)
        margin = " " * min(max((spare // len(fields) - 1) // 2, 1), 2 * scale)
        rule = Span(f"{margin}│{margin}", "faint")
        rows = zip(*(_column(field, scale) for field in fields), strict=True)
        left = [[span for value in row for span in (value, rule)] for row in rows]
        for line, words in zip(left[scale - 1 :], self._side(status), strict=False):
            line += words
        return [padded(line, width) for line in left]

    def _side(self, status: Status) -> list[Line]:
        words, ink = _TRANSPORT[status.transport]
        hit, ignored = self._hit.glow(status.hits), self._ignored.glow(status.ignored_hits)
        if hit == 1 or (hit and not ignored):
            lamp = Span("   HIT   ", "current")
        else:
            lamp = Span(" IGNORED ", "bad badge") if ignored else Span("")
        lead = ", ".join(status.tracks[at].name for at in sorted(lead_tracks(status)))
        rows = [("mode", status.mode), ("layer", status.layer)]
        if status.mode == "conduct":
            rows.append(("unit", status.settings.unit))
        elif lead:
            rows.append(("lead", lead))
        return [
            [Span(f" {words:11}", f"{ink} badge", Command("hit")), Span(" "), lamp],
            *([Span(f"{name:6}", "quiet", Command(name)), Span(value, "", Command(name))] for name, value in rows),
        ]


def _fields(status: Status) -> list[_Field]:
    position = status.position
    if status.bpm is None:
        tempo = _Field("SPEED %", f"{status.rate * 100:.0f}", 11, "", Command("speed"))
    else:
        tempo = _Field("TEMPO", f"{status.bpm:.0f}", 11, "", Command("speed"))
    if position.bar is None:
        place = [_Field("TIME", clock_time(status.score_ms), 17, "accent", Command("go_to"))]
    else:
        place = [
            _Field("BAR", position.bar, 15 if len(position.bar) > 3 else 11, "accent", Command("go_to")),
            _Field("BEAT", str(position.beat or ""), 7 if position.beats > 9 else 4),
        ]
    return [
        *place,
        _Field("PASS", str(position.pass_number), 7 if position.pass_number > 9 else 4, _pass_ink(status)),
        _Field("MARK", position.mark, 9, "", Command("go_to")),
        tempo,
    ]


def _pass_ink(status: Status) -> str:
    return "accent" if status.position.pass_number > 1 else "quiet"


def _column(field: _Field, scale: int) -> list[Span]:
    """A value that is too long for big type, such as a section's name, is set in small."""
    width = field.dots * scale
    rows = big_type(field.value or "-", scale)
    inks = field.inks if field.value else "faint"
    if rows is None or len(rows[0]) > width:
        small = chop_cells(shortened(field.value or "", 2 * width), width)
        rows, inks = (*small, "", "", "", "")[: 2 * scale + 1], f"{inks} strong"
    heading = [(field.label, "quiet")] + [("", "")] * (scale - 1)
    cells = heading[::-1] + [(row, inks) for row in rows]
    return [Span(fitted(text, width), inks, field.command) for text, inks in cells]
