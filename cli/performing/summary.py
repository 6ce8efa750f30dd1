"""What a dry run did, in a line for each piece."""

from dataclasses import dataclass

from ...model import midi
from ...model.text import clock_time
from ...perform.session.updates import Update


@dataclass(slots=True)
class _Tally:
    heading: str
    start_ms: float
    end_ms: float
    notes: int = 0
    messages: int = 0
    hits: int = 0


class Summary:
    """An observer of a session."""

    def __init__(self) -> None:
        self._tallies: dict[int, _Tally] = {}
        self._time_ms = 0.0

    def __call__(self, update: Update) -> None:
        piece = update.piece
        heading = f"{piece.file.title} ({piece.layer.name}, {update.status.mode})"
        tally = self._tallies.setdefault(piece.index, _Tally(heading, self._time_ms, self._time_ms))
        sent = [row.message for row in update.traffic if row.direction == "out"]
        tally.messages += len(sent)
        tally.notes += sum(map(midi.is_note_on, sent))
        tally.hits += sum(midi.is_note_on(row.message) for row in update.traffic if row.direction == "in")
        if update.traffic:
            tally.end_ms = self._time_ms = update.traffic[-1].time_ms

    def __str__(self) -> str:
        return "\n".join(
            f"{tally.heading}: {tally.notes:,} notes in {tally.messages:,} messages"
            f"{f' from {tally.hits:,} hits' if tally.hits else ''}, {clock_time(tally.end_ms - tally.start_ms)}"
            for tally in self._tallies.values()
        )
