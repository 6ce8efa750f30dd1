"""Plays the course once, with one set of weights, into a layer."""

from collections import defaultdict
from itertools import islice

from ....model import midi
from ....model.limits import MAX_EVENTS, require_at_most
from ....model.score import Layer, Track
from ....model.track_builder import RING_MS, TrackBuilder
from ..channels import Desk, seat
from ..course import Course, Played
from ..instruments import is_sustained
from ..phrases import Phrases
from ..track_names import track_names
from ..weights import Weights
from ..written import Pedal, Voice
from .clock import Clock
from .dynamics import Loudness, loudness_by_staff
from .landmarks import Landmarks
from .pedal import pedal_moves
from .sending import choose_channels, send_notes, set_up, swell
from .spans import Span, lead_ins, spans_of
from .strokes import Striker, Stroke
from .touch import Touch


class Ensemble:
    """Holds what every layer of a piece has in common."""

    def __init__(self, course: Course) -> None:
        self._course = course
        self._phrases = Phrases(course)
        self._lead_ins = lead_ins(course)
        self._names = track_names(course)
        self._pedals = course.directions(Pedal)
        desk_of = {part: desk for desk in seat(course) for part in desk.parts}
        self._desk_of = {voice: desk_of[course.part_of[voice.staff]] for voice in course.voices}
        self._voices_at: defaultdict[Desk, list[Voice]] = defaultdict(list)
        for voice, desk in self._desk_of.items():
            self._voices_at[desk].append(voice)

    def play(self, name: str, weights: Weights) -> Layer:
        course = self._course
        clock = Clock(course, self._phrases, weights, self._lead_ins)
        builders = {voice: TrackBuilder() for voice in course.voices}
        spans: dict[Played, Span] = {}
        for voice, events in course.voices.items():
            spans |= spans_of(events, clock)
            _add_symbols(events, spans, builders[voice])
        striker = Striker(clock, Touch(self._phrases, weights), spans)
        loudness = loudness_by_staff(course, weights)
        by_port: defaultdict[int, list[Stroke]] = defaultdict(list)
        struck = 0
        for desk, voices in self._voices_at.items():
            pending = (
                stroke for voice in voices for stroke in striker.strokes(course.voices[voice], loudness[voice.staff])
            )
            strokes = sorted(islice(pending, MAX_EVENTS + 1), key=_onset_ms)
            struck += len(strokes)
            require_at_most(struck, MAX_EVENTS, "notes when the repeats and ornaments are written out")
            self._control(desk, strokes, clock, loudness[voices[0].staff], builders)
            by_port[desk.port] += strokes
        for strokes in by_port.values():
            send_notes(sorted(strokes, key=_onset_ms), builders)
        last_note_ms = max((stroke.end_ms for strokes in by_port.values() for stroke in strokes), default=0)
        # Closing rests and the last lift of the pedal are part of the music too.
        end_ms = max(last_note_ms + RING_MS, clock.end_ms(course.end) + 1)
        tracks = tuple(
            Track(self._names[voice], builder.entries(end_ms), self._desk_of[voice].port, voice.staff + 1)
            for voice, builder in builders.items()
        )
        landmarks = Landmarks(course, clock, self._lead_ins)
        return Layer(name, tracks, landmarks.bars(), landmarks.marks(), landmarks.movements())

    def _control(
        self, desk: Desk, strokes: list[Stroke], clock: Clock, loudness: Loudness, builders: dict[Voice, TrackBuilder]
    ) -> None:
        """Each part sets its channel up, in case it is routed apart. Other controls go in the desk's first track."""
        builder = builders[self._voices_at[desk][0]]
        first_voices = {self._course.part_of[voice.staff]: voice for voice in reversed(self._voices_at[desk])}
        for voice in first_voices.values():
            set_up(desk, builders[voice])
        choose_channels(desk, strokes, builders)
        if loudness.swells and len(desk.parts) == 1 and desk.channels and is_sustained(desk.program):
            swell(desk, strokes, loudness.curve, clock, builder)
        for time_ms, controller, value in pedal_moves(self._course, desk.parts[0], self._pedals, clock):
            for channel in desk.channels:
                builder.message(time_ms, midi.control(channel, controller, value))


def _add_symbols(events: list[Played], spans: dict[Played, Span], builder: TrackBuilder) -> None:
    """Symbols keep their written order, whatever a layer does to their times."""
    onset_ms = 0.0
    for played in events:
        if played.event.symbol_id is not None:
            span = spans[played]
            onset_ms = max(onset_ms, span.onset_ms)
            builder.symbol(played.event.symbol_id, onset_ms, span.end_ms, rest=played.event.is_rest)


def _onset_ms(stroke: Stroke) -> float:
    return stroke.onset_ms
