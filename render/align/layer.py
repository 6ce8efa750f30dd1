"""An alignment as a layer: the recording's own messages, held by the symbols that they were matched to."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...model import midi
from ...model.score import Layer, Track
from ...model.track_builder import RING_MS, TrackBuilder
from ...model.warp import with_landmarks_of
from .aligner import Alignment
from .route import landmarks_along

_NEIGHBOURS = 4


def layer_of(alignment: Alignment, name: str) -> Layer:
    """A recording is one stream of messages, so every track is on the first port, and none is muted."""
    reference, (notes, controls) = alignment.reference, alignment.recording
    builders = [TrackBuilder() for _ in reference.tracks]
    strikes: list[set[int]] = [set() for _ in builders]
    first_track: dict[int, int] = {}
    for note, track in zip(notes, _tracks_of_notes(alignment), strict=True):
        builders[track].message(note.onset_ms, note.note_on)
        builders[track].message(note.end_ms, note.note_off)
        strikes[track].add(round(note.onset_ms))
        first_track[note.channel] = min(track, first_track.get(note.channel, track))
    for time_ms, message in controls:
        builders[0 if message[0] == midi.SYSEX else first_track.get(message[0] & 0x0F, 0)].message(time_ms, message)

    visits: list[list[int]] = [[] for _ in builders]
    for index, visit in enumerate(alignment.written.visits):
        visits[visit.track].append(index)
    struck = defaultdict(list)
    for one, other in sorted(alignment.pairs.items()):
        struck[alignment.written.notes[other].visit].append(round(notes[one].onset_ms))
    for track, builder in enumerate(builders):
        _add_symbols(alignment, visits[track], struck, strikes[track], builder)

    route_end = alignment.stretches[-1]
    end_ms = max(
        max(note.end_ms for note in notes) + RING_MS,
        controls[-1][0] + 1 if controls else 0,
        alignment.warp(route_end.to_ms + route_end.shift_ms) + 1 if reference.bars else 0,
    )
    tracks = tuple(
        Track(track.name, builder.entries(end_ms), staff=track.staff)
        for track, builder in zip(reference.tracks, builders, strict=True)
    )
    return with_landmarks_of(landmarks_along(alignment.stretches, reference), alignment.warp, name, tracks)


def _tracks_of_notes(alignment: Alignment) -> list[int]:
    """An extra note joins the voice of a matched note that is near it in time and in pitch."""
    written, notes = alignment.written, alignment.recording.notes
    known = {one: written.visits[written.notes[other].visit].track for one, other in alignment.pairs.items()}
    known |= alignment.ornaments
    matched = sorted(known)

    def nearest(index: int) -> int:
        at, note = bisect_left(matched, index), notes[index]
        near = matched[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS]
        return min(near, key=lambda other: (notes[other].channel != note.channel, abs(notes[other].key - note.key)))

    return [known[index if index in known else nearest(index)] for index in range(len(notes))]


def _add_symbols(
    alignment: Alignment,
    indexes: Sequence[int],
    struck: Mapping[int, list[int]],
    strikes: set[int],
    builder: TrackBuilder,
) -> None:
    """One track's symbols. Each begins with its first note. One without a note takes the room that the others leave.

    `struck` has the times of each visit's notes, and `strikes` those of all the track's noteOns.
    """
    visits, warp = alignment.written.visits, alignment.warp
    onsets = [struck[index][0] if index in struck else warp(visits[index].onset_ms) for index in indexes]
    for at in reversed(range(len(indexes) - 1)):
        if indexes[at] not in struck:
            latest_ms, last_note_ms = onsets[at + 1] - 1, struck.get(indexes[at - 1], [-1])[-1] if at else -1
            onsets[at] = min(max(onsets[at], last_note_ms + 1), latest_ms)
    free_ms = 0
    for at, index in enumerate(indexes):
        visit, onset_ms = visits[index], max(onsets[at], free_ms)
        while visit.rest and onset_ms in strikes:
            # The format allows a rest no noteOn.
            onset_ms += 1
        last_note_ms = struck[index][-1] if index in struck else onset_ms
        joined = at + 1 < len(indexes) and visits[indexes[at + 1]].onset_ms <= visit.end_ms
        end_ms = onsets[at + 1] if joined else max(warp(visit.end_ms), last_note_ms + 1)
        builder.symbol(visit.event_id, onset_ms, end_ms, rest=visit.rest)
        free_ms = onset_ms + 1
