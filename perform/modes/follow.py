"""Follow mode: the player plays the lead's real notes, and the other voices go with them."""

from collections.abc import Hashable, Sequence
from math import inf
from typing import TYPE_CHECKING

from ...model.timeline import NOTE_OFFS, NOTE_ONS
from ..engine.compiled import NO_ROW
from ..engine.cursor import Scaling
from ..following.catch_up import catch_up
from ..following.keys import Keys
from ..following.matcher import MAX_SKIPPED, Matcher, Reading, Turn
from ..following.pace import Pace
from ..following.part import LONG_REST_MS, Onset, Part
from .mode import Hit, Mode, SureKeys

if TYPE_CHECKING:
    from ..engine.performance import Performance

NEARBY_ONSETS = MAX_SKIPPED + 1
"""A player who is found no further off than this is caught up with, or waited for. Further off is a jump."""
SURE_MARGIN = 1.5
SURE_SHARE = 0.6
"""With no rival reading within the margin, a right key after this share of its interval needs no weighing."""
MAX_LEVEL = 2.5


class Follow(Mode):
    """The music waits at each of the lead's onsets, and runs between them at the tempo that is foreseen.

    It goes on through one onset that does not come, sooner for a steady player, and waits at the next.
    """

    summary = "You play the lead's own notes, and the rest follows."
    reads_keys = True
    follows_tempo = True

    def __init__(self, performance: "Performance") -> None:
        super().__init__(performance)
        self._keys = Keys(performance)
        self._level = 1.0
        self.change_layer()

    @property
    def lead(self) -> Sequence[int]:
        return self._lead

    def change_layer(self) -> None:
        self._lead = self.performance.lead or self.performance.layer.top_voice
        self._part = Part(self.performance.layer, self._lead)
        self._pace = Pace()
        self._lose_place()

    def interrupt(self) -> None:
        self._keys.down.clear()
        self.holds_ending = False
        self._lose_place()

    def step_from(self, score_ms: int) -> int | None:
        return self.performance.layer.onset_from(score_ms, self._lead)

    def step_before(self, score_ms: int) -> int | None:
        return self.performance.layer.onset_before(score_ms, self._lead)

    def admits(self, row: int) -> bool:
        """The lead's notes are the player's, but one of them may still sound from before this mode began."""
        layer = self.performance.layer
        kind = layer.rows.kinds[row]
        is_players = kind == NOTE_ONS or (kind == NOTE_OFFS and layer.rows.partners[row] == NO_ROW)
        return not (is_players and layer.track_of(row) in self._lead)

    def expected(self) -> tuple[tuple[str, ...], tuple[int, ...]]:
        if (upcoming := self._upcoming()) is None:
            return (), ()
        onset, entries = self._part[upcoming], self.performance.layer.entries
        ids = tuple(filter(None, map(entries.event_id, sorted(set(onset.keys.values())))))
        return ids, tuple(key + self._keys.transposition for key in sorted(onset.chord))

    def prepare(self) -> None:
        self._part.read_ahead(self._upcoming() or 0)

    def sure_keys(self) -> SureKeys | None:
        return self._sure_keys(self._upcoming())

    def echoes(self) -> Sequence[tuple[int, bytes]]:
        return self._keys.routes(self._lead[0]) if self._keys.are_heard(self._lead) else ()

    def press(self, hit: Hit) -> bool:
        performance, upcoming = self.performance, self._upcoming()
        # Where the others come in before the lead does, a key on standing music only sets them going.
        sets_going = performance.parked and super().step_from(performance.frontier_ms) != performance.next_gate()
        if hit.key is not None and hit.velocity and self._lead:
            reading = None if sets_going else self._match(hit.key, upcoming)
            begins = reading is not None and (reading.onset, reading.began_ms) != self._followed
            onset = reading and self._part[reading.onset]
            self._keys.press(hit.control, hit.key, hit.velocity, self._lead, onset, begins=begins)
            self.holds_ending = True
            if reading and begins:
                self._go_with(reading, upcoming, hit.velocity)
        elif upcoming is not None and not sets_going:
            self._lose_place()
            self._sound(upcoming)
        elif not performance.parked:
            return False
        performance.parked = performance.parked and not sets_going and upcoming is not None
        performance.plan()
        return True

    def release(self, control: Hashable) -> None:
        self._keys.release(control)
        self.holds_ending = bool(self._keys.down)
        if self.performance.last_stretch:
            self.performance.plan()

    def wake(self) -> None:
        """The player's onset has not come. It is taken for missed, and what follows it keeps its time if it can."""
        matcher, upcoming, self.wake_ms = self._matcher, self._upcoming(), inf
        if upcoming is not None and matcher and self.performance.waiting:
            self._note_turn(matcher, upcoming)
            self._sound(upcoming)
            self._aim(upcoming, matcher.best.began_ms + matcher.gap_ms(matcher.best.onset) / self._rate)

    @property
    def _rate(self) -> float:
        return self._pace.factor * self.performance.settings.speed

    def _lose_place(self) -> None:
        """The playhead has been moved by something other than the player's notes, who is taken to be there too."""
        self._matcher: Matcher | None = None
        self._passed = -1
        self._followed = -1, -inf
        self.wake_ms = inf
        self._pace.interrupt()

    def _upcoming(self) -> int | None:
        gate_ms = self.performance.next_gate()
        return None if gate_ms is None else self._part.first_from(gate_ms)

    def _sure_keys(self, upcoming: int | None) -> SureKeys | None:
        if self._matcher is None or upcoming is None:
            return None
        best, *rivals = self._matcher.readings
        if not best.timed or best.onset != self._passed or (rivals and rivals[0].cost < SURE_MARGIN):
            return None
        last = self._part[best.onset]
        # A key that is still due, or has come unwritten as in a trill, may yet belong to the last onset.
        keys = self._part[upcoming].keys.keys() - (last.keys.keys() ^ best.struck) - last.ornament - best.owed
        from_ms = best.began_ms + SURE_SHARE * self._matcher.gap_ms(best.onset) / self._rate
        played = (key + self._keys.transposition for key in keys)
        return SureKeys(frozenset(key for key in played if 0 <= key < 128), from_ms)

    def _match(self, key: int, upcoming: int | None) -> Reading | None:
        """None until the player has come in."""
        if self._matcher is None:
            self._passed = self._part.first_from(self.performance.frontier_ms) - 1
            self._matcher = Matcher(self._part, self._passed)
        sure, now_ms = self._sure_keys(upcoming), self.performance.now_ms
        self._note_turn(self._matcher, upcoming)
        is_sure = sure is not None and key in sure.keys and now_ms >= sure.from_ms
        reading = self._matcher.hear(key - self._keys.transposition, now_ms, self._rate, upcoming if is_sure else None)
        return reading if reading.timed else None

    def _note_turn(self, matcher: Matcher, upcoming: int | None) -> None:
        if upcoming is not None and upcoming != self._passed + 1:
            matcher.turn = Turn(self._passed, upcoming)
        elif matcher.turn and matcher.turn.from_onset == self._passed:
            matcher.turn = None

    def _go_with(self, reading: Reading, upcoming: int | None, velocity: int) -> None:
        """The player has begun an onset: one that the music has passed already, one just ahead, or one far off."""
        performance, index, onset = self.performance, reading.onset, self._part[reading.onset]
        self._followed = index, reading.began_ms
        if onset.gate_ms >= performance.route.ending.at_ms:
            return
        behind = 0 <= self._passed - index <= NEARBY_ONSETS and index != upcoming
        ahead = upcoming is not None and 0 <= index - upcoming <= NEARBY_ONSETS
        if not behind and not (ahead and upcoming == self._passed + 1):
            self._pace.interrupt()
        self._pace.hear(reading.began_ms, onset.time_ms, performance.settings.speed)
        if behind:
            self._aim(index, reading.began_ms)
        else:
            self._weigh(onset, velocity)
            if not ahead:
                performance.leap(onset.gate_ms)
            self._sound(index)
            performance.set_rate(self._rate * self._part.hindsight(index))
        self._await(reading)

    def _weigh(self, onset: Onset, velocity: int) -> None:
        """The others' loudness is the mean of what it was and of how this key compares with the layer's."""
        touch = Scaling(velocity, 2 * onset.loudest, bias=round(self._level * onset.loudest))
        self.performance.playhead.touch, self._level = touch, min(touch(0, 0, 1), MAX_LEVEL)

    def _sound(self, index: int) -> None:
        onset = self._part[index]
        catch_up(self.performance, onset.gate_ms)
        self.performance.strike(onset.time_ms)
        self._passed, self.wake_ms = index, inf

    def _aim(self, index: int, time_ms: float) -> None:
        """Run so as to meet, at the next gate, a player who was at an onset at this time."""
        performance, rate = self.performance, self._rate
        gate_ms, position_ms = performance.playhead.limit_ms, performance.position_ms
        left_ms = time_ms + (gate_ms - self._part[index].time_ms) / rate - performance.now_ms
        if left_ms > 0 and gate_ms > position_ms:
            performance.set_rate(min(max((gate_ms - position_ms) / left_ms, rate / 2), rate * 2))

    def _await(self, reading: Reading) -> None:
        """Decide how long to wait for the next onset. A fermata or a long rest is waited out."""
        assert self._matcher
        from_ms, gap_ms = self._part[reading.onset].time_ms, self._matcher.gap_ms(reading.onset)
        held = gap_ms > LONG_REST_MS or self.performance.layer.grid.has_fermata(from_ms, from_ms + gap_ms)
        self.wake_ms = inf
        if reading.onset == self._passed and gap_ms and not held:
            interval_ms = gap_ms / self._rate
            due_ms = reading.began_ms + interval_ms + self._pace.patience_ms(interval_ms)
            self.wake_ms = max(due_ms, self.performance.now_ms)
