"""One voice of a composition, played in one layer."""

from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from .. import midi
from ..envelope import Envelope
from ..errors import IctusError
from ..track_builder import TrackBuilder
from .envelopes import Shape, targets
from .events import Chord, Event, Ornament, Rest, moments_of
from .plan import VoicePlan

Clock = Callable[[float], float]
"""From a time in the composition's unit to milliseconds."""


class _Note(NamedTuple):
    key: int
    onset_ms: int
    end_ms: int
    velocity: int


class Playing:
    """`times_ms` are the onsets of the voice's steps, then its end. `end_ms` is when its last note stops."""

    def __init__(self, voice: VoicePlan, channel: int, layer: str, clock: Clock, loudness: float) -> None:
        self.builder = TrackBuilder()
        self._voice = voice
        self._channel = channel
        self._clock = clock
        self._loudness = loudness
        self._notes: list[_Note] = []
        events = [step.layers.get(layer, step.event) for step in voice.steps]
        times = list(accumulate((event.duration for event in events), initial=0.0))
        self.times_ms = [round(clock(time)) for time in times]
        for step, event, time, span in zip(voice.steps, events, times, pairwise(self.times_ms), strict=False):
            if step.event_id is not None:
                self.builder.symbol(step.event_id, *span, rest=isinstance(event, Rest))
            self._play(event, time)
        notes = list(_without_overlaps(self._notes))
        for key, onset_ms, end_ms, velocity in notes:
            self.builder.note(onset_ms, end_ms, channel, key, velocity)
        self.end_ms = max([self.times_ms[-1], *(note.end_ms for note in notes)])

    def _play(self, event: Event, time: float) -> None:
        moments = moments_of(event)
        if isinstance(event, Ornament):
            keys = sorted({key for moment in moments if isinstance(moment, Chord) for key in moment.keys})
            self._move(event.envelopes, time, event.duration, keys)
        for moment in moments:
            onset_ms = round(self._clock(time))
            if round(self._clock(time + moment.duration)) == onset_ms:
                raise IctusError(
                    f'the voice "{self._voice.name}" has a duration of less than 1 ms at {time:g}',
                    "Make it longer. Without a tempo, durations are in milliseconds.",
                )
            for message in moment.sysex:
                self.builder.message(onset_ms, message)
            self._move(moment.envelopes, time, moment.duration, list(moment.keys) if isinstance(moment, Chord) else [])
            # The voice's own program follows a reset or a bank in its first symbol, like any other.
            if program := moment.program or (self._voice.program if time == 0 else None):
                self.builder.message(onset_ms, midi.program(self._channel, program - 1))
            if isinstance(moment, Chord):
                self._strike(moment, onset_ms, round(self._clock(time + moment.duration * moment.hold)))
            time += moment.duration

    def _strike(self, chord: Chord, onset_ms: int, end_ms: int) -> None:
        velocities = chord.velocity if isinstance(chord.velocity, tuple) else (chord.velocity,) * len(chord.keys)
        for key, velocity in zip(chord.keys, velocities, strict=True):
            self._notes.append(_Note(key, onset_ms, end_ms, min(max(round(velocity * self._loudness), 1), 127)))

    def _move(self, envelopes: Mapping[str | int, Shape], time: float, duration: float, keys: list[int]) -> None:
        # A curve ends 1 ms early, so that its last value is sent within its own symbol.
        first_ms, last_ms = round(self._clock(time)), round(self._clock(time + duration)) - 1
        for controller, shape in envelopes.items():
            centre = midi.BEND_CENTRE if controller == "bend" else 0
            points = [(min(round(self._clock(time + duration * at)), last_ms), value + centre) for at, value in shape]
            for status, number in targets(controller, self._channel, keys):
                if len(points) == 1:
                    self.builder.message(points[0][0], Envelope(status, number, ()).message(points[0][1]))
                else:
                    self.builder.curve(status, number, _with_jumps(points, first_ms))


def _with_jumps(points: list[tuple[int, int]], first_ms: int) -> list[tuple[int, int]]:
    """Two values at one time are a jump, which a path makes in the millisecond before."""
    jumps = {index for index, (before, after) in enumerate(pairwise(points)) if before[0] == after[0] > first_ms}
    return [(time_ms - (index in jumps), value) for index, (time_ms, value) in enumerate(points)]


def _without_overlaps(notes: list[_Note]) -> Iterator[_Note]:
    """A key that is struck again is let go first, or its old noteOff would cut the new note short."""
    for _, group in groupby(sorted(notes), lambda note: note.key):
        same_key = list(group)
        yield from (note._replace(end_ms=min(note.end_ms, after.onset_ms)) for note, after in pairwise(same_key))
        yield same_key[-1]
