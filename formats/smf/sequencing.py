"""A layer as a sequence of type 1: a conductor's track, then a track for each of the layer's."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby
from math import ceil, floor
from operator import attrgetter, itemgetter

from ...model import midi
from ...model.errors import IctusError, Warn
from ...model.limits import MAX_PORT
from ...model.score import Layer, Score
from ...model.timeline import TimedMessage, messages_of, notes_of
from ...model.track_builder import RING_MS
from . import meta
from .conductor import conduct
from .sequence import Event, Sequence, TempoMap

_LEEWAY_MS = 0.49
"""A layer's times are already rounded by up to half a millisecond, so this keeps the whole error under one."""
_GRID_STEPS_PER_QUARTER = 48
_META_TYPES = {kind: number for number, kind in meta.TEXT_KINDS.items()}


def sequence_of(score: Score) -> Sequence:
    """The score's first layer. Its tracks keep their order, from index 1."""
    layer = score.layers[0]
    resolution, conductor = conduct(layer)
    tempo_map = TempoMap(Sequence(1, (), resolution), conductor)
    timed = messages_of(layer)
    ticks = _Ticks(layer, tempo_map, resolution)
    messages = list(ticks.place(timed))
    tracks = [[*_named(score.title), *conductor], *(_named(track.name) for track in layer.tracks)]
    if any(track.port for track in layer.tracks):
        for track, events in zip(layer.tracks, tracks[1:], strict=True):
            if track.port > MAX_PORT:
                raise IctusError(f'"{track.name}" is on port {track.port}', f"Use ports up to {MAX_PORT}.")
            events.append(Event(0, bytes([track.port]), meta.PORT))
    for number, time_ms, kind, text in _words(score):
        tracks[number if number < len(tracks) else 0].append(Event(ticks.nearest(time_ms), text.encode(), kind))
    for number, event in messages:
        tracks[number + 1].append(event)
    end = max(ticks.nearest(layer.duration_ms - RING_MS), *(event.tick for events in tracks for event in events))
    return Sequence(
        1,
        tuple((*sorted(events, key=itemgetter(0)), Event(end, b"", meta.END_OF_TRACK)) for events in tracks),
        resolution,
        title=score.title,
        composer=score.composer,
        muted=frozenset(number for number, track in enumerate(layer.tracks, 1) if track.muted),
        solo=frozenset(number for number, track in enumerate(layer.tracks, 1) if track.solo),
    )


def warn_of_lost_mix(sequence: Sequence, warn: Warn) -> None:
    if sequence.muted or sequence.solo:
        warn("this format has no mute or solo, so every track sounds; MDML keeps them")


def _named(name: str) -> list[Event]:
    return [Event(0, name.encode(), meta.TRACK_NAME)] if name else []


def _words(score: Score) -> Iterator[tuple[int, int, int, str]]:
    """The track, time, meta type and content of each text."""
    layer = score.layers[0]
    for name, onset_ms in dict.fromkeys([*layer.movements, *layer.marks]):
        if name:
            yield 0, onset_ms, meta.MARKER, name
    for kind, text, onset_ms, track in layer.texts:
        yield 0 if kind == "copyright" else track + 1, onset_ms, _META_TYPES[kind], text
    if all(text.kind != "lyric" for text in layer.texts):
        for number, voice in enumerate(layer.tracks, 1):
            for onset_ms, (event_id, _) in voice.timed_entries():
                if event_id and event_id in score.symbols and (lyric := score.symbols[event_id].lyric):
                    yield number, onset_ms, meta.LYRIC, lyric[:-1] if lyric.endswith("-") else f"{lyric} "


class _Ticks:
    """Chooses a tick for each instant: one on the beat's grid if that is near enough, so that notes line up."""

    def __init__(self, layer: Layer, tempo_map: TempoMap, resolution: int) -> None:
        self._tempo_map = tempo_map
        self._grid_step = resolution // _GRID_STEPS_PER_QUARTER
        # A note of one millisecond may have had no length in its source, and has no leeway left to grow by.
        self._brief_onsets = {note.onset_ms for note in notes_of(layer) if note.end_ms - note.onset_ms <= 1}

    def nearest(self, time_ms: int, room_before: int = 0) -> int:
        """`room_before` is the number of ticks before the chosen one that must be near enough too."""
        early_ms = 0 if time_ms in self._brief_onsets else _LEEWAY_MS
        late_ms = 0 if time_ms - 1 in self._brief_onsets else _LEEWAY_MS
        exact = self._tempo_map.tick(time_ms)
        first = max(ceil(self._tempo_map.tick(time_ms - early_ms)), 0) + room_before
        last = floor(self._tempo_map.tick(time_ms + late_ms))
        on_grid = round(exact / self._grid_step) * self._grid_step
        choice = next((tick for tick in (on_grid, round(exact), first, last) if first <= tick <= last), None)
        return max(round(exact), 0) if choice is None else choice

    def place(self, messages: list[TimedMessage]) -> Iterator[tuple[int, Event]]:
        """Each message with its track."""
        for time_ms, group in groupby(messages, key=attrgetter("time_ms")):
            instant = list(group)
            early = list(map(partial(_is_overtaken, _first_tracks(instant)), instant))
            tick = self.nearest(time_ms, any(early))
            for timed, is_early in zip(instant, early, strict=True):
                yield timed.track, Event(max(tick - is_early, 0), timed.message)


_Target = tuple[int, int, int | None]


def _first_tracks(instant: list[TimedMessage]) -> dict[_Target, int]:
    """The first track that strikes each key, and under the key None, the first that moves a channel's pedal."""
    first: dict[_Target, int] = {}
    for _, _, message, track, port, _ in instant:
        is_pedal = message[0] & 0xF0 == midi.CONTROL and message[1] in (midi.SUSTAIN, midi.SOSTENUTO)
        if is_pedal or midi.is_note_on(message):
            target = port, message[0] & 0x0F, None if is_pedal else message[1]
            first[target] = min(first.get(target, track), track)
    return first


def _is_overtaken(first_tracks: dict[_Target, int], timed: TimedMessage) -> bool:
    """Players send one tick track by track, so this noteOff would end another voice's new note, or miss the pedal."""
    if not midi.is_note_off(timed.message):
        return False
    targets = ((timed.port, timed.message[0] & 0x0F, key) for key in (timed.message[1], None))
    return any(first_tracks.get(target, timed.track) < timed.track for target in targets)
