"""The last two lines: the sounding notes and the main keys, or a notice in their place."""

import textwrap
from bisect import bisect_right
from operator import attrgetter

from ...perform.actions import Command
from ...perform.engine.status import Status
from ...perform.session.session import Session
from ..canvas import FRAMES_PER_SECOND, Canvas
from ..keyboard import key_for
from ..pitches import spelled
from ..spans import Line, Span, shortened, spread, width_of

_NOTICE_SECONDS = 4
_LETTERS_PER_SECOND = 20
_HINTS = {
    "stop": "stop",
    "panic": "panic",
    "go_to": "go to",
    "mode": "mode",
    "mixer": "mixer",
    "ports": "ports",
    "layer": "layer",
    "loop": "loop",
    "view": "view",
    "lock": "lock",
    "palette": "commands",
}


class Messages(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._notice = ""
        self._frames_left = 0
        self._engine_notices = 0
        self._session_notices = 0

    def tell(self, text: str) -> None:
        self._notice = text[:1].upper() + text[1:]
        self._frames_left = round((_NOTICE_SECONDS + len(text) / _LETTERS_PER_SECOND) * FRAMES_PER_SECOND)

    def draw(self) -> list[Line]:
        status, width = self.session.status, self.size.width
        self._take_notices(status)
        self._frames_left -= 1
        if status.learning:
            notice = f"Move the key, pad, switch or knob for “{status.learning}”. {key_for('panic')} cancels."
        elif self.session.loading:
            notice = f"Opening {self.session.loading}…"
        else:
            notice = self._notice if self._frames_left > 0 else ""
        rows = textwrap.wrap(shortened(notice, 2 * width), width, max_lines=2, placeholder="…")
        told = [[Span(row, "warning strong")] for row in rows] or [_hints(status, width)]
        return [self._sounding(status), *told][-2:]

    def _take_notices(self, status: Status) -> None:
        if status.notices != self._engine_notices and status.notice:
            self.tell(status.notice)
        self._engine_notices = status.notices
        if news := self.session.notices.after(self._session_notices):
            self._session_notices = news[-1].number
            self.tell(" · ".join(notice.text for notice in reversed(news)))

    def _sounding(self, status: Status) -> Line:
        bars = self.session.piece.layer.bars
        bar = bars[max(bisect_right(bars, status.score_ms, key=attrgetter("onset_ms")) - 1, 0)] if bars else None
        fifths = bar.key_fifths if bar and not status.settings.transposition else None
        keys = sorted({key for track in status.tracks for key in track.keys})
        left = [Span("sounding ", "quiet"), Span(" ".join(spelled(key, fifths) for key in keys), "accent")]
        wanted = " ".join(spelled(key, fifths) for key in status.next_keys)
        return spread(left, [Span("  play ", "quiet"), Span(wanted, "next")] if wanted else [], self.size.width)


def _hints(status: Status, width: int) -> Line:
    space = "hit" if status.mode != "play" else "pause" if status.transport in ("playing", "counting") else "start"
    line, right = _hint("hit", f"{space:5}"), _hint("help", "help") + _hint("quit", "quit")[:-1]
    for action, words in _HINTS.items():
        if width_of(line + _hint(action, words) + right) > width:
            break
        line += _hint(action, words)
    return spread(line, right, width)


def _hint(action: str, words: str) -> Line:
    return [Span(key_for(action), "strong", Command(action)), Span(f" {words}", "quiet", Command(action)), Span("  ")]
