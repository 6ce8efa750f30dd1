"""What an alignment found: a table of the played notes, and a few lines for the player."""

import csv
import io
from collections.abc import Sequence
from itertools import pairwise

from ...model.bars import Bar
from .aligner import Alignment

_MOST_RUNS_SHOWN = 12


def note_table(alignment: Alignment) -> bytes:
    """Tab-separated, with a row for each played note. One that is not on the page has no id and no pass."""
    text = io.StringIO()
    table = csv.writer(text, delimiter="\t", lineterminator="\n")
    table.writerow(("note_id", "pass", "pitch", "onset_ms"))
    for index, played in enumerate(alignment.recording.notes):
        place: tuple[str, int | str] = "", ""
        if index in alignment.pairs:
            note = alignment.written.notes[alignment.pairs[index]]
            place = note.note_id, alignment.written.visits[note.visit].pass_number
        table.writerow((*place, played.key, f"{played.onset_ms:.3f}"))
    return text.getvalue().encode()


def summary(alignment: Alignment, bars: Sequence[Bar]) -> list[str]:
    """`bars` are those of the new layer."""
    played, ornamental = len(alignment.recording.notes), len(alignment.ornaments)
    matched = played - alignment.extra_count
    counts = f"{alignment.extra_count:,} extra, {alignment.missing_count:,} left out"
    if ornamental:
        counts = f"{ornamental:,} in ornaments, {counts}"
    lines = [f"matched {matched:,} of {played:,} played notes ({matched / played:.1%}): {counts}"]
    return [*lines, f"bars played: {_runs(bars)}"] if bars else lines


def _runs(bars: Sequence[Bar]) -> str:
    cuts = [at for at in range(1, len(bars)) if bars[at].index != bars[at - 1].index + 1]
    runs = [
        bars[start].number + (f"-{bars[stop - 1].number}" if stop - start > 1 else "")
        for start, stop in pairwise([0, *cuts, len(bars)])
    ]
    more = len(runs) - _MOST_RUNS_SHOWN
    return ", ".join(runs[:_MOST_RUNS_SHOWN]) + (f" and {more} more passages" if more > 0 else "")
