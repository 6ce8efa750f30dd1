"""A new layer from the notes of another, as a composer has changed them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from statistics import median

from .. import midi
from ..definition import Definition
from ..errors import IctusError
from ..limits import MAX_DURATION_MS, MAX_EVENTS, require_at_most
from ..score import Layer, Track
from ..track_builder import RING_MS, TrackBuilder
from ..warp import Warp, with_landmarks_of
from . import arguments
from .played import Note, notes_in

_Pass = tuple[int, str, int]


def layer_from(name: str, notes: Iterable[Note], model: Layer) -> Layer:
    """A layer that plays `notes` in the order of `model`, whose rests, controllers and bars move along with them."""
    by_track: defaultdict[int, list[Note]] = defaultdict(list)
    for count, note in enumerate(notes, 1):
        require_at_most(count, MAX_EVENTS, "notes")
        _check(note, len(model.tracks))
        by_track[note.track].append(note)
    old = _onsets(notes_in(model))
    new = _onsets(note for each in by_track.values() for note in each)
    if unknown := new.keys() - old.keys():
        track_number, event_id, pass_number = min(unknown)
        raise IctusError(
            f'track {track_number} of "{model.name}" strikes nothing on pass {pass_number} through "{event_id}"',
            "Keep the track, event_id and pass_number of one of that layer's notes, or give event_id=None.",
        )
    together: defaultdict[float, list[float]] = defaultdict(list)
    for each, onset_ms in new.items():
        together[old[each]].append(onset_ms)
    warp = Warp((onset_ms, median(onsets)) for onset_ms, onsets in together.items())
    builders = [_rebuilt(track, number, by_track[number], new, warp) for number, track in enumerate(model.tracks)]
    ends = (note.onset_ms + note.duration_ms for each in by_track.values() for note in each)
    end_ms = max(ends, default=0) + RING_MS
    tracks = tuple(
        Track(track.name, builder.entries(end_ms), track.port, track.staff, track.muted, track.solo)
        for track, builder in zip(model.tracks, builders, strict=True)
    )
    return with_landmarks_of(model, warp, name, tracks)


def _check(note: object, track_count: int) -> None:
    if not isinstance(note, Note):
        arguments.refuse("a note", note, "a Note, as Score.notes returns them")
    arguments.number("a note's onset_ms", note.onset_ms, 0, MAX_DURATION_MS)
    arguments.number("a note's duration_ms", note.duration_ms, 0, MAX_DURATION_MS)
    arguments.whole("a note's key", note.key, 0, 127)
    arguments.number("a note's velocity", note.velocity, 1, 127)
    arguments.whole("a note's channel", note.channel, 1, midi.CHANNELS)
    arguments.whole("a note's track", note.track, 0, track_count - 1)


def _onsets(notes: Iterable[Note]) -> dict[_Pass, float]:
    """When each pass through a symbol strikes its first key."""
    onsets: dict[_Pass, float] = {}
    for note in notes:
        if note.event_id is not None:
            key = note.track, note.event_id, note.pass_number
            onsets[key] = min(onsets.get(key, note.onset_ms), note.onset_ms)
    return onsets


def _rebuilt(track: Track, number: int, notes: list[Note], onsets: dict[_Pass, float], warp: Warp) -> TrackBuilder:
    builder = TrackBuilder()
    struck = set()
    for note in notes:
        channel, key, velocity = int(note.channel) - 1, int(note.key), round(note.velocity)
        builder.note(note.onset_ms, note.onset_ms + note.duration_ms, channel, key, velocity)
        struck.add(round(note.onset_ms))
    passes: Counter[str | None] = Counter()
    for old_ms, (event_id, definition) in track.timed_entries():
        passes[event_id] += 1
        own_ms = onsets.get((number, event_id or "", passes[event_id]))
        onset_ms = warp(old_ms) if own_ms is None else round(own_ms)
        end_ms = max(warp(old_ms + definition.duration_ms), onset_ms + 1)
        if event_id is not None:
            while own_ms is None and onset_ms in struck:
                onset_ms += 1
            builder.symbol(event_id, onset_ms, end_ms, rest=own_ms is None)
        for time_ms, message in _switches(definition, old_ms):
            # What sets the instrument up for a symbol stays with that symbol.
            builder.message(onset_ms if time_ms == old_ms else warp(time_ms), message)
        for envelope in definition.envelopes:
            points = [(min(max(warp(old_ms + at), onset_ms), end_ms), value) for at, value in envelope.path()]
            builder.curve(envelope.status, envelope.number, points)
    return builder


def _switches(definition: Definition, onset_ms: int) -> Iterator[tuple[int, bytes]]:
    for time_ms, moment in definition.timed_moments(onset_ms):
        yield from ((time_ms, each) for each in moment.switches if each[0] & 0xF0 not in (midi.NOTE_ON, midi.NOTE_OFF))
