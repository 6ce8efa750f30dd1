"""The keys that a voice strikes, with their times and velocities."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..course import Played, Tone
from ..written import SAME_PLACE, Note, Voice
from .clock import Clock
from .dynamics import Loudness
from .ornaments import Figure, roll_delay_ms, tremolo_strokes, written_out
from .spans import Span
from .touch import Touch

_ROOM_ABOVE, _ROOM_BELOW = 36, 64


@dataclass(eq=False, slots=True)
class Stroke:
    """`level` is the written loudness at which `velocity` was chosen."""

    onset_ms: float
    end_ms: float
    key: int
    velocity: float
    level: float
    note: Note
    voice: Voice
    channel: int = 0


class Striker:
    def __init__(self, clock: Clock, touch: Touch, spans: dict[Played, Span]) -> None:
        self._clock = clock
        self._touch = touch
        self._spans = spans

    def strokes(self, voice: list[Played], loudness: Loudness) -> Iterator[Stroke]:
        sounding = [played for played in voice if played.tones]
        index = 0
        while index < len(sounding):
            played = sounding[index]
            tremolo = played.event.tremolo
            sides = sounding[index : index + (2 if tremolo and tremolo.partner else 1)]
            sides = [side for side in sides if side.visit is played.visit]
            yield from (
                self._plain(played, loudness) if tremolo is None else self._tremolo(sides, tremolo.strokes, loudness)
            )
            index += len(sides)

    def _plain(self, played: Played, loudness: Loudness) -> Iterator[Stroke]:
        level = loudness.curve.at(played.start)
        written, stress = loudness.attack(played.start, level), self._touch.stress(played)
        for tone in played.tones:
            note = tone.note
            velocity = _shaded(note.velocity or written, stress + self._touch.voicing(played, tone))
            for onset_ms, end_ms, semitones in self._figures(played, tone):
                if 0 <= note.key + semitones <= 127:
                    yield Stroke(onset_ms, end_ms, note.key + semitones, velocity, level, note, played.event.voice)

    def _figures(self, played: Played, tone: Tone) -> list[Figure]:
        span, last, note = self._spans[played], self._spans[tone.last], tone.note
        onset_ms, end_ms = span.onset_ms, last.end_ms
        if abs(tone.end - tone.last.end) > SAME_PLACE:
            end_ms = max(self._clock.end_ms(tone.end), onset_ms + 1)
        if note.roll:
            onset_ms += roll_delay_ms(*note.roll, span.end_ms - onset_ms)
        if note.ornament:
            return written_out(note.ornament, onset_ms, onset_ms, end_ms)
        if tone.later_ornament:
            bearer, ornament = tone.later_ornament
            return written_out(ornament, onset_ms, max(self._spans[bearer].onset_ms, onset_ms), end_ms)
        return [Figure(onset_ms, end_ms - self._touch.release_ms(tone.last, end_ms - max(last.onset_ms, onset_ms)))]

    def _tremolo(self, sides: list[Played], count: int | None, loudness: Loudness) -> Iterator[Stroke]:
        """Each stroke takes the loudness of its own moment, so that a roll can swell."""
        start, end = sides[0].start, sides[-1].end
        figures = tremolo_strokes(count, self._spans[sides[0]].onset_ms, self._spans[sides[-1]].end_ms)
        stress = self._touch.stress(sides[0])
        for index, (onset_ms, end_ms, _) in enumerate(figures):
            played, position = sides[index % len(sides)], start + (end - start) * index / len(figures)
            level = loudness.curve.at(position)
            written = loudness.attack(position, level)
            for tone in played.tones:
                velocity = _shaded(tone.note.velocity or written, stress + self._touch.voicing(played, tone))
                yield Stroke(onset_ms, end_ms, tone.note.key, velocity, level, tone.note, played.event.voice)


def _shaded(written: float, shading: float) -> float:
    """Shading narrows near either end of the range: an accent still tells in ff, and an echo is still heard in pp."""
    room = (127 - written) / _ROOM_ABOVE if shading > 0 else written / _ROOM_BELOW
    return written + shading * min(room, 1)
