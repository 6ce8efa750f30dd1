"""The parts of a status that are read off a performance."""

from collections import defaultdict

from .cursor import SLACK_MS
from .performance import Performance
from .status import TrackStatus, Transport


def transport_of(performance: Performance) -> Transport:
    if performance.state != "running":
        return performance.state
    if performance.playhead.time_ms > performance.now_ms:
        return "counting"
    return "waiting" if performance.waiting else "playing"


def heard_ms(performance: Performance, position_ms: float) -> float:
    """The time to show. While the playhead waits at a gate, what is heard is still the music just before it."""
    held = performance.state == "running" and performance.waiting and performance.has_moved
    return max(position_ms - SLACK_MS, 0) if held or performance.state == "ended" else position_ms


def ids_at(performance: Performance, score_ms: float) -> tuple[str, ...]:
    entries = performance.layer.entries
    covering = (entries.at(score_ms, track.entries) for track in performance.layer.tracks)
    return tuple(filter(None, (entries.event_id(entry) for entry in covering if entry is not None)))


def tracks_of(performance: Performance) -> tuple[TrackStatus, ...]:
    sound, lead = performance.sound, set(performance.mode.lead)
    keys: defaultdict[int | None, set[int]] = defaultdict(set)
    for note in sound.notes:
        keys[note.sent.track].add(note.sent.message[1])
    return tuple(
        TrackStatus(
            track.name, strip.muted, strip.solo, strip.audible, strip.volume, number in lead, strip.output,
            next(iter(track.channels), None) if strip.channel is None else strip.channel,
            tuple(sorted(keys.get(number, ()))), *sound.activity.get(number, (0, 0)),
        )
        for number, (track, strip) in enumerate(zip(performance.layer.tracks, sound.mixer.strips, strict=True))
    )  # fmt: skip
