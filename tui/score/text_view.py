"""The score as text, for any terminal: tracks, pitches, bar lines and lyrics."""

from functools import partial
from itertools import chain
from typing import NamedTuple

from textual import events

from ...formats.svg.reader import ScoreFile
from ...model.errors import IctusError
from ...model.score import Layer
from ...perform.engine.status import Status
from ...perform.pieces import OpenPiece
from ...perform.session.session import Session
from ..canvas import Canvas
from ..lead import lead_tracks
from ..spans import Line, Span, shortened
from .background import Background
from .stand import Itinerary, arranged
from .text_systems import Cursor, TextSystems
from .transcript import Transcript

_NARROWEST_HALF = 70


class _Layout(NamedTuple):
    """The stand has `across` by `down` places, each `height` lines high."""

    systems: TextSystems
    itinerary: Itinerary
    across: int
    down: int
    height: int


class TextView(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._transcript = Background[Transcript]()
        self._layout = Background[_Layout]()
        self._file: ScoreFile | None = None
        self._shown: list[int] = []
        self._drawn: tuple[_Layout, list[int], Cursor] | None = None
        self._first_row = 0

    def draw(self) -> list[Line]:
        piece, status = self.session.update[:2]
        try:
            layout = self._prepared(piece)
        except IctusError as error:
            return [[], [Span(f" {shortened(str(error), self.size.width - 1)}", "bad")]]
        if layout is None:
            # After a change of size or layer the old lines serve for a moment; those of another piece would mislead.
            return self.lines if self._file is piece.file else [[], [Span(" Reading the score…", "quiet")]]
        self._file = piece.file
        places = layout.across * layout.down
        before = self._shown if self._drawn and self._drawn[0] is layout else []
        self._shown = arranged(before, layout.itinerary.ahead(status, places), places, len(layout.systems))
        drawn, self._drawn = self._drawn, (layout, self._shown, self._cursor(piece, status))
        return self.lines if drawn == self._drawn else _lines(*self._drawn)

    def scroll_tracks(self, direction: int) -> None:
        self._scroll_by(direction * max(self.size.height // 4, 1))

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self._scroll_by(1)

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self._scroll_by(-1)

    def _prepared(self, piece: OpenPiece) -> _Layout | None:
        transcript = self._transcript.result(piece.file, partial(_transcribed, piece.file))
        if transcript is None:
            return None
        key = (transcript, piece.layer.name, self.size)
        return self._layout.result(key, partial(_laid_out, transcript, piece.layer, *self.size))

    def _scroll_by(self, rows: int) -> None:
        self._first_row = min(max(self._first_row + rows, 0), len(self.session.status.tracks) - 1)

    def _cursor(self, piece: OpenPiece, status: Status) -> Cursor:
        lead = lead_tracks(status)
        if status.mode == "trigger" and not status.settings.lead:
            lead |= {len(status.tracks) + at for at in range(len(piece.file.input_voices))}
        return Cursor(set(status.current_ids), set(status.next_ids), lead, self._first_row)


def _transcribed(file: ScoreFile) -> Transcript:
    """From the first layer, in which what is written together also sounds together."""
    return Transcript(file.layer_at(0), file.symbols, file.input_voices)


def _laid_out(transcript: Transcript, layer: Layer, width: int, height: int) -> _Layout:
    """At least two places: one above the other or, for a tall score on a wide screen, side by side."""
    tall = 2 * (len(transcript.names) + 1) > height
    across = 2 if tall and width >= 2 * _NARROWEST_HALF else 1
    systems = TextSystems(transcript, width // across - 2)
    down = 1 if across > 1 else max(1 if tall else height // systems.height, min(len(systems), 2))
    return _Layout(systems, Itinerary(layer, systems.system_of), across, down, height // down)


def _lines(layout: _Layout, shown: list[int], cursor: Cursor) -> list[Line]:
    blocks = [
        [[Span(" "), *line, Span(" ")] for line in layout.systems.lines(number, layout.height, cursor)]
        for number in shown
    ]
    if layout.across > 1:
        return [list(chain(*lines)) for lines in zip(*blocks, strict=True)]
    return list(chain(*blocks))
