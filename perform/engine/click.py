"""The count-in and the click, on General MIDI's wood blocks."""

from bisect import bisect_left, insort
from math import ceil, inf

from ...model import midi
from .cursor import SLACK_MS, Cursor
from .grid import UNMETRED_QUARTER_MS, Grid
from .settings import Settings
from .sound import Sound

ACCENT = 76, 112
PLAIN = 77, 88
CLICK_MS = 30
UNMETRED_COUNT = 4


class Click:
    """Beats follow the playhead; the count-in and the ends of clicks are queued in real time."""

    def __init__(self, sound: Sound) -> None:
        self._sound = sound
        self._beat = 0
        self._queue: list[tuple[float, int, bytes]] = []
        self._sounding: list[tuple[float, int, bytes]] = []

    def locate(self, score_ms: float) -> None:
        """Click next on the first beat at or after a time, and drop what is left of a count-in."""
        self.skip_to(score_ms)
        self._queue.clear()

    def skip_to(self, score_ms: float) -> None:
        self._beat = bisect_left(self._sound.layer.grid.beat_onsets, score_ms)

    def stop(self) -> None:
        self._queue.clear()
        self._end_clicks(inf)

    def count_in(self, score_ms: float, rate: float, settings: Settings) -> float:
        """Queue a bar of clicks that leads to a score time, and say how long it lasts."""
        beat_ms, beats, beats_into_bar = _metre_at(self._sound.layer.grid, score_ms)
        last = ceil(beats_into_bar - 0.01) - 1
        first = last - beats + 1
        for beat in range(first, last + 1):
            time_ms = self._sound.now_ms + (beat - first) * beat_ms / rate
            self._queue.append((time_ms, *_stroke(beat % beats == 0, settings)))
        return (beats_into_bar - first) * beat_ms / rate

    def due_ms(self, playhead: Cursor, settings: Settings) -> float:
        if not (settings.click or self._queue or self._sounding):
            return inf
        queued = [queue[0][0] for queue in (self._queue, self._sounding) if queue]
        return min([self._beat_due_ms(playhead) if settings.click else inf, *queued])

    def sound_due(self, playhead: Cursor, settings: Settings) -> None:
        if not (settings.click or self._queue or self._sounding):
            return
        now_ms, grid = self._sound.now_ms + SLACK_MS, self._sound.layer.grid
        self._end_clicks(now_ms)
        while settings.click and self._beat_due_ms(playhead) <= now_ms:
            bar = grid.bar_at(grid.beat_onsets[self._beat])
            accent = self._beat == grid.bar_beats[bar] and not grid.missing_quarters(bar)
            self._strike(*_stroke(accent, settings))
            self._beat += 1
        while self._queue and self._queue[0][0] <= now_ms:
            self._strike(*self._queue.pop(0)[1:])

    def _beat_due_ms(self, playhead: Cursor) -> float:
        onsets = self._sound.layer.grid.beat_onsets
        return playhead.due_at(onsets[self._beat]) if self._beat < len(onsets) else inf

    def _strike(self, port: int, message: bytes) -> None:
        self._sound.send(port, message)
        insort(self._sounding, (self._sound.now_ms + CLICK_MS, port, midi.note_off(message[0] & 0x0F, message[1])))

    def _end_clicks(self, until_ms: float) -> None:
        while self._sounding and self._sounding[0][0] <= until_ms:
            self._sound.send(*self._sounding.pop(0)[1:])


def _stroke(accent: bool, settings: Settings) -> tuple[int, bytes]:
    return settings.click_port % settings.outputs, midi.note_on(settings.click_channel, *(ACCENT if accent else PLAIN))


def _metre_at(grid: Grid, score_ms: float) -> tuple[float, int, float]:
    """The length of a beat, the beats in a bar, and how many of them lie before a time."""
    if not grid.beat_onsets:
        return UNMETRED_QUARTER_MS, UNMETRED_COUNT, 0
    beat = max(grid.beat_at(score_ms), 0)
    bar = grid.bar_at(grid.beat_onsets[beat])
    quarters = grid.full_beat_quarters(beat) or 1
    beats = round(grid.metre_quarters[bar] / quarters) or grid.bar_beats[bar + 1] - grid.bar_beats[bar]
    into_bar = grid.quarters_at(score_ms) - grid.beat_starts[grid.bar_beats[bar]] + grid.missing_quarters(bar)
    return grid.quarter_ms(beat) * quarters, max(beats, 2), into_bar / quarters
