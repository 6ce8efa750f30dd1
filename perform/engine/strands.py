"""Strands: parts of tracks that run in their own time beside the playhead, such as a stepped symbol's ornament."""

from collections.abc import Iterable, Sequence

from .compiled import NO_ROW
from .cursor import SLACK_MS, Batch, Cursor
from .sound import Sound


class Strands:
    """What the `running` strands play goes into the batch, to be sent in one order with the playhead's rows."""

    def __init__(self, sound: Sound, batch: Batch) -> None:
        self.running: list[Cursor] = []
        self._sound = sound
        self._batch = batch

    def add(self, rows: Sequence[int], from_ms: float, to_ms: float, rate: float) -> Cursor:
        """Start some rows now, over a span of score time."""
        strand = Cursor(self._sound.layer.rows, rows, self._sound.now_ms, from_ms, rate)
        strand.limit_ms = to_ms
        self.running.append(strand)
        return strand

    def ring_out(self, from_ms: float, to_ms: float, rate: float) -> None:
        """End each sounding note at its written time, if that is within a span."""
        notes = [note for note in self._sound.notes if note.off_row != NO_ROW and note.end_ms <= to_ms]
        notes.sort(key=lambda note: note.end_ms)
        for note in notes:
            note.kept = False
        if notes:
            self.add([note.off_row for note in notes], from_ms, notes[-1].end_ms + 1, rate)

    def collect(self) -> None:
        """Add what is due to the batch, and retire the strands that have reached their ends."""
        now_ms = self._sound.now_ms
        for strand in list(self.running):
            strand.collect(strand.position(now_ms), self._batch)
            if strand.time_of(strand.limit_ms) <= now_ms + SLACK_MS:
                self._retire(strand)
        self._batch.note_ons.sort(key=lambda stroke: stroke[0])

    def cut(self, strands: Iterable[Cursor]) -> None:
        """End strands now. Their remaining notes are lost, but their controllers get to where they were going."""
        for strand in list(strands):
            strand.hurry(strand.limit_ms, self._batch)
            self._retire(strand)

    def _retire(self, strand: Cursor) -> None:
        self.running.remove(strand)
        own = (note for note in self._sound.notes if note.cursor is strand and not note.kept)
        self._sound.release([note for note in own if note.end_ms <= strand.release_ms])
