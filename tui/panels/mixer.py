"""Each track's mute, solo, volume and activity."""

from textual import events

from ...perform.actions import Command
from ...perform.engine.settings import MAX_VOLUME
from ...perform.engine.status import TrackStatus
from ...perform.session.session import Session
from ..canvas import Canvas
from ..keyboard import key_for
from ..lead import lead_tracks
from ..spans import Line, Span, abridged, fitted
from .lamp import Lamp

_METER_CELLS = 7
_CONTROLS_WIDTH = 11 + _METER_CELLS
_VOLUME_STEP = 0.1
_HELD_GLOW = 0.4


class Mixer(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.border_title = f"Mixer  {key_for('mute')} mute  {key_for('solo')} solo  {key_for('volume')} volume"
        self._lamps: dict[int, Lamp] = {}
        self._first = 0

    def draw(self) -> list[Line]:
        tracks, height = self.session.status.tracks, self.size.height
        shown = height if len(tracks) <= height else height - 1
        self._first = min(max(self._first, 0), max(len(tracks) - shown, 0))
        lead = lead_tracks(self.session.status)
        lines = [self._strip(at + 1, track, at in lead) for at, track in enumerate(tracks)][self._first :][:shown]
        if len(lines) < len(tracks):
            more = f"{len(tracks) - shown} more: {key_for('tracks_up')} {key_for('tracks_down')}"
            lines.append([Span(more, "quiet")])
        return lines

    def scroll_tracks(self, direction: int) -> None:
        self._first += direction * max(self.size.height // 2, 1)

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self._first += 1

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self._first -= 1

    def _strip(self, number: int, track: TrackStatus, leads: bool) -> Line:
        glow = self._lamps.setdefault(number, Lamp(track.notes, 0.6)).glow(track.notes)
        level = max(glow, _HELD_GLOW * bool(track.keys)) * track.velocity / 127
        cells = round(level * _METER_CELLS) or int(level > 0)
        room = self.size.width - _CONTROLS_WIDTH
        name_inks = "faint" if not track.audible else "accent" if leads else ""
        return [
            Span(fitted(abridged(track.name, room - 1), room), name_inks),
            Span("M", "bad badge" if track.muted else "quiet", Command("mute", str(number))),
            Span(" "),
            Span("S", "warning badge" if track.solo else "quiet", Command("solo", str(number))),
            Span(" ◂", "quiet", _volume(number, track.volume - _VOLUME_STEP)),
            Span(f"{track.volume:4.0%}", "", _volume(number, 1)),
            Span("▸ ", "quiet", _volume(number, track.volume + _VOLUME_STEP)),
            Span("■" * cells, "good"),
            Span("·" * (_METER_CELLS - cells), "faint"),
        ]


def _volume(number: int, volume: float) -> Command:
    return Command("volume", f"{number}={min(max(volume, 0), MAX_VOLUME):.2f}")
