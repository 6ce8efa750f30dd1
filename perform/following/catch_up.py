"""Notes that the player has overtaken are still played, each once, as an accompanist would hurry them in."""

from math import inf
from typing import TYPE_CHECKING

from ...model.timeline import NOTE_ONS
from ..engine.compiled import NO_ROW

if TYPE_CHECKING:
    from ..engine.performance import Performance

MAX_NOTES = 32
"""More would be a clatter, so then they are left out as in the other modes."""
CATCH_UP_MS = 120


def catch_up(performance: "Performance", gate_ms: int) -> None:
    """As `Performance.reach`. A note that still lasts is struck now, and those that are over follow in their order."""
    overtaken = _overtaken(performance, gate_ms)
    performance.reach(gate_ms)
    if not overtaken:
        return
    rows, playhead = performance.layer.rows, performance.playhead
    struck = {row for row, _ in performance.batch.note_ons}
    quick = []
    for row in (row for row in overtaken if row not in struck):
        off_row = rows.partners[row]
        if off_row == NO_ROW or rows.times[off_row] > gate_ms + CATCH_UP_MS:
            performance.batch.note_ons.append((row, playhead))
        else:
            quick += [row, off_row]
    if quick:
        quick.sort(key=lambda row: (rows.times[row], rows.kinds[row]))
        from_ms, to_ms = rows.times[quick[0]], rows.times[quick[-1]] + 1
        strand = performance.strands.add(quick, from_ms, to_ms, max((to_ms - from_ms) / CATCH_UP_MS, playhead.rate))
        strand.touch, strand.release_ms = playhead.touch, inf


def _overtaken(performance: "Performance", gate_ms: int) -> list[int]:
    rows = performance.layer.rows
    found: list[int] = []
    if performance.frontier_ms < gate_ms < performance.edge_ahead().at_ms:
        for index in range(performance.playhead.index, len(rows.order)):
            if rows.times[row := rows.order[index]] >= gate_ms or len(found) > MAX_NOTES:
                break
            if rows.kinds[row] == NOTE_ONS and performance.mode.admits(row):
                found.append(row)
    return found if len(found) <= MAX_NOTES else []
