"""The symbols of a timed source: notes that are struck together make a chord."""

from bisect import bisect_left
from dataclasses import dataclass

from .routing import Struck

_TOGETHER_MS = 30
_SAME_CHORD_MS = 250
_UNRELEASED_MS = 500


@dataclass(slots=True)
class Chord:
    onset_ms: float
    end_ms: float
    keys: list[int]
    event_id: str | None = None


def chords_of(notes: list[Struck]) -> list[Chord]:
    chords: list[Chord] = []
    for note in sorted(notes, key=lambda note: note.onset_ms):
        end_ms = note.onset_ms + _UNRELEASED_MS if note.end_ms is None else note.end_ms
        if not chords or not _belongs(note, chords[-1]):
            chords.append(Chord(note.onset_ms, end_ms, []))
        chords[-1].end_ms = max(chords[-1].end_ms, end_ms)
        chords[-1].keys.append(note.key)
    return chords


def _belongs(note: Struck, chord: Chord) -> bool:
    if note.onset_ms == chord.onset_ms:
        return True
    return (
        note.onset_ms - chord.onset_ms <= _TOGETHER_MS and note.key not in chord.keys and note.onset_ms < chord.end_ms
    )


def borrow_ids(chords: list[Chord], written: list[Chord]) -> None:
    """Give the chords of a further take the ids of the nearest written ones, in their order."""
    onsets = [chord.onset_ms for chord in written]
    unused = 0
    for chord in chords:
        after = bisect_left(onsets, chord.onset_ms)
        near = range(max(after - 1, unused), min(max(after, unused) + 1, len(written)))
        nearest = min(near, key=lambda index: abs(onsets[index] - chord.onset_ms), default=None)
        if nearest is not None and abs(onsets[nearest] - chord.onset_ms) <= _SAME_CHORD_MS:
            chord.event_id = written[nearest].event_id
            unused = nearest + 1
