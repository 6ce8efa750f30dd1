"""Input voices, compiled: their chords merged in time, and each run resolved to entries of the layer."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import groupby, islice
from operator import attrgetter

from ...model.input_voice import Controls, InputVoice, Run
from .compiled import CuedChord, CuedKey, CuedRun, Entries

_onset = attrgetter("onset_ms")


def compile_cues(
    voices: Sequence[InputVoice], entries: Entries, spans: list[range], written_onsets: list[int | None] | None
) -> tuple[CuedChord, ...]:
    chords = sorted((chord for voice in voices for chord in voice.chords if chord.notes), key=_onset)
    if not chords:
        return ()
    written = _WrittenTime(entries, spans, entries.onsets if written_onsets is None else written_onsets)
    controls: dict[int, Controls] = {}
    compiled: list[CuedChord] = []
    for onset_ms, group in groupby(chords, key=_onset):
        together = list(group)
        for chord in together:
            if chord.controls:
                controls = {**controls, **chord.controls}
        keys = tuple(
            CuedKey(
                note.key, written.in_layer(onset_ms + chord.duration_ms),
                written.runs(note.press.starts, onset_ms), note.press.stops,
                written.runs(note.release.starts, onset_ms), note.release.stops,
            )
            for chord in together
            for note in chord.notes
        )  # fmt: skip
        event_ids = tuple(chord.event_id for chord in together if chord.event_id)
        time_ms = max(written.in_layer(onset_ms), compiled[-1].onset_ms + 1 if compiled else 0)
        compiled.append(CuedChord(time_ms, event_ids, keys, controls))
    return tuple(compiled)


def cued_tracks(chords: Sequence[CuedChord]) -> set[int]:
    return {cued.run.track for chord in chords for key in chord.keys for cued in key.press_starts + key.release_starts}


class _WrittenTime:
    """Input voices are timed by the first layer; this finds their places in any layer."""

    def __init__(self, entries: Entries, spans: list[range], onsets: Sequence[int | None]) -> None:
        self._entries = entries
        self._tracks = [
            sorted((onset_ms, entry) for entry in span if (onset_ms := onsets[entry]) is not None) for span in spans
        ]
        self._spans = spans
        self._all = sorted((onset_ms, -entries.onsets[entry]) for track in self._tracks for onset_ms, entry in track)

    def in_layer(self, written_ms: int) -> int:
        index = bisect_right(self._all, (written_ms, 1)) - 1
        if index < 0:
            return written_ms
        onset_ms, negated_ms = self._all[index]
        return written_ms - onset_ms - negated_ms

    def runs(self, runs: tuple[Run, ...], written_ms: int) -> tuple[CuedRun, ...]:
        """The runs that have symbols to play. A broken one is left out, so that the rest can go on."""
        found = []
        for run in runs:
            track = self._tracks[run.track] if 0 <= run.track < len(self._tracks) else []
            index = bisect_left(track, (written_ms, 0))
            if index < len(track):
                later = range(track[index][1], self._spans[run.track].stop)
                if symbols := list(islice(filter(self._entries.event_id, later), max(run.count, 0))):
                    # Gaps after the last symbol are the silence up to the next, and may hold its noteOffs.
                    after = next(filter(self._entries.event_id, range(symbols[-1] + 1, later.stop)), later.stop)
                    found.append(CuedRun(run, range(symbols[0], after)))
        return tuple(found)
