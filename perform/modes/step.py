"""Step mode, after Haury's Metapiano: a press sounds the next onset, and its release ends the notes that are due."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING

from ...model.timeline import ENVELOPES, NOTE_OFFS, NOTE_ONS
from ..engine.compiled import NO_ROW
from ..engine.cursor import Cursor, Scaling
from ..engine.sound import Note
from .mode import PAD_RELEASE_MS, Hit, Mode

if TYPE_CHECKING:
    from ..engine.performance import Performance

STACCATO = 0.8
"""A note that ends within this share of its symbol is written short, and a finger cannot lengthen it."""
OVERLAP_MS = 80
"""How far a performed legato may reach into the next note, and still end with its own finger."""


@dataclass(slots=True, eq=False)
class _Finger:
    pressed_ms: float
    notes: list[Note] = field(default_factory=list)


class Step(Mode):
    """Each struck symbol runs as a strand, in its own time. The playhead plays only what lies between them."""

    summary = "Each hit sounds the next onset."

    def __init__(self, performance: "Performance") -> None:
        super().__init__(performance)
        self._fingers: dict[Hashable, _Finger] = {}
        self._latest: _Finger | None = None
        self._never_released = False

    def admits(self, row: int) -> bool:
        layer = self.performance.layer
        if layer.rows.kinds[row] == NOTE_OFFS:
            # No press is left to end the last notes.
            return self.performance.last_stretch and not self._fingers
        entry = layer.rows.entries[row]
        if layer.rows.times[row] < layer.entries.strikes[entry]:
            return True
        # Nothing strikes a muted track, but its controllers must be right when it is heard again.
        return layer.rows.kinds[row] != NOTE_ONS and not self._is_audible(entry)

    def press(self, hit: Hit) -> bool:
        performance = self.performance
        sound = performance.sound
        self._claim()
        if hit.control in self._fingers:
            # Struck twice with no release between: some pads send none, and their notes would last for ever.
            self._never_released = True
            for control in list(self._fingers):
                self._let_go(control)
        gate_ms = performance.next_gate()
        if gate_ms is None:
            left = [note for note in sound.notes if not note.kept]
            sound.release(left)
            performance.parked = False
            performance.plan()
            return bool(left)
        performance.reach(gate_ms)
        if performance.clock.ports:
            # The symbols keep their own time. Only what is clocked from outside needs the player's tempo.
            performance.tap(gate_ms)
        step = performance.layer.steps.at(gate_ms)
        entries = sorted(filter(self._is_audible, performance.layer.steps.entries(step)))
        horizon_ms = self._horizon(step)
        if performance.strands.running:
            self._overtake_strands(entries, horizon_ms)
        sound.release([note for note in sound.notes if self._is_due(note, horizon_ms)])
        self._launch(entries, hit.velocity)
        if hit.control is not None and not self._never_released:
            self._fingers[hit.control] = self._latest = _Finger(performance.now_ms)
            self.holds_ending = True
        performance.strike(performance.layer.steps.ends[step])
        return True

    def release(self, control: Hashable) -> None:
        performance, finger = self.performance, self._fingers.get(control)
        self._never_released = False
        if finger is None:
            return
        if performance.now_ms - finger.pressed_ms >= PAD_RELEASE_MS:
            if finger is self._latest:
                horizon_ms = self._next_horizon()
                for strand in performance.strands.running:
                    strand.release_ms = horizon_ms
                self._claim()
            performance.sound.release(finger.notes)
        self._let_go(control)
        performance.plan()

    def leave_passage(self) -> None:
        self._claim()

    def interrupt(self) -> None:
        self._fingers.clear()
        self._latest, self.holds_ending = None, False

    def _is_audible(self, entry: int) -> bool:
        return self.performance.sound.mixer.strips[self.performance.layer.entries.tracks[entry]].audible

    def _let_go(self, control: Hashable) -> None:
        """Forget a finger. Notes that it has not ended are left to the next press."""
        if finger := self._fingers.pop(control, None):
            for note in finger.notes:
                note.kept = False
            if finger is self._latest:
                self._latest = None
            self.holds_ending = bool(self._fingers)

    def _claim(self) -> None:
        """Give the latest finger the notes that end by the next onset."""
        finger, self._latest = self._latest, None
        if finger:
            horizon_ms = self._next_horizon()
            finger.notes = [note for note in self.performance.sound.notes if self._is_due(note, horizon_ms)]
            for note in finger.notes:
                note.kept = True

    def _next_horizon(self) -> float:
        performance = self.performance
        gate_ms = self.gate_from(performance.frontier_ms)
        if gate_ms is None or gate_ms >= performance.edge_ahead().at_ms:
            return inf
        return self._horizon(performance.layer.steps.at(gate_ms))

    def _horizon(self, step: int) -> float:
        """Notes that end by this time end before a step, and not under it."""
        layer = self.performance.layer
        end_ms = layer.steps.ends[step]
        if not layer.interpreted:
            return end_ms
        next_ms = layer.steps.times[step + 1] if step + 1 < len(layer.steps.times) else layer.last_off_ms
        return end_ms + min(OVERLAP_MS, (next_ms - end_ms) / 3)

    def _is_due(self, note: Note, horizon_ms: float) -> bool:
        if note.kept or note.end_ms > horizon_ms:
            return False
        return note.cursor not in self.performance.strands.running or not self._is_ornamental(note.off_row)

    def _is_ornamental(self, off_row: int) -> bool:
        """Whether a noteOff makes way for a later note of its own symbol."""
        rows = self.performance.layer.rows
        if off_row == NO_ROW or (struck := rows.partners[off_row]) == NO_ROW:
            return False
        entry = rows.entries[off_row]
        end = self.performance.layer.entries.rows[entry + 1]
        return rows.entries[struck] == entry and rows.kinds.find(NOTE_ONS, off_row, end) >= 0

    def _overtake_strands(self, entries: list[int], horizon_ms: float) -> None:
        """A voice that moves on drops the rest of its last symbol. The others finish theirs."""
        performance = self.performance
        moving = {performance.layer.entries.tracks[entry] for entry in entries}
        for strand in performance.strands.running:
            strand.release_ms = max(strand.release_ms, horizon_ms)
        performance.strands.cut([strand for strand in performance.strands.running if strand.track in moving])

    def _launch(self, struck: list[int], velocity: int | None) -> None:
        performance = self.performance
        rows, entries, batch = performance.layer.rows, performance.layer.entries, performance.batch
        loudest = max([entries.loudest[entry] for entry in struck], default=1)
        touch = Scaling(velocity, loudest) if velocity else None
        plain = Cursor(rows, (), 0, 0, 1)
        plain.touch = touch
        for entry in struck:
            first, end, strike_ms = entries.rows[entry], entries.rows[entry + 1], entries.strikes[entry]
            if rows.times[first] == rows.times[end - 1] and rows.kinds.find(ENVELOPES, first, end) < 0:
                for row in range(first, end):
                    if rows.kinds[row] == NOTE_ONS:
                        batch.note_ons.append((row, plain))
                    elif rows.kinds[row] != NOTE_OFFS:
                        batch.switches.append((row, rows.message(row)))
            else:
                own = [row for row in range(first, end) if rows.times[row] >= strike_ms and self._is_own(row, entry)]
                strand = performance.strands.add(own, strike_ms, entries.ends[entry], performance.settings.speed)
                strand.track, strand.touch = entries.tracks[entry], touch

    def _is_own(self, row: int, entry: int) -> bool:
        """Whether a row of a struck symbol runs in the symbol's own time, and is not a finger's."""
        layer = self.performance.layer
        rows, strike_ms = layer.rows, layer.entries.strikes[entry]
        if rows.kinds[row] != NOTE_OFFS or self._is_ornamental(row):
            return True
        if rows.partners[row] == NO_ROW or rows.entries[rows.partners[row]] != entry:
            return False
        next_ms = self.step_from(layer.steps.ends[layer.steps.at(strike_ms)] + 1)
        short = rows.times[row] - strike_ms <= STACCATO * (layer.entries.ends[entry] - strike_ms)
        return short and (next_ms is None or rows.times[row] <= next_ms)
