"""A layer under way: the playhead, the strands beside it, and the gates and edges at which it waits or turns.

The playhead runs at its rate up to the next *gate*, a time at which the mode waits for the player, or the next
*edge* of the route. A hit brings it to the gate at once and strikes what is there. Modes differ in where their gates
are, in which rows they leave to the playhead, and in what they do with a hit.
"""

from collections import deque
from collections.abc import Callable
from math import ceil, floor, inf
from typing import TYPE_CHECKING, Literal

from ..places import find_voices
from .chase import envelopes_across
from .click import Click
from .compiled import NO_ROW, CompiledLayer
from .cursor import SLACK_MS, Batch, Cursor
from .midi_clock import MidiClock
from .mixer import Mixer
from .restorer import Restorer
from .route import Edge, Route
from .settings import Settings
from .sound import Sound
from .status import Move
from .strands import Strands
from .tempo import Tempo
from .thru import Thru

if TYPE_CHECKING:
    from ..modes.mode import Mode

State = Literal["stopped", "running", "paused", "ended"]

MAX_HURRIED_ROWS = 400
"""A hit that is earlier than this finds its controllers by search, so that its delay has a bound."""
MAX_EDGES_PER_HIT = 16
MAX_MOVES = 4096


class Performance:
    """All before `frontier_ms` has been played or passed, and nothing from it on.

    `parked` keeps the playhead still until the next hit. `lead` is the tracks that the player asked to lead, if any.
    """

    def __init__(self, layer: CompiledLayer, settings: Settings, make_mode: "Callable[[Performance], Mode]") -> None:
        self.layer = layer
        self.settings = settings
        self.lead = () if settings.lead is None else find_voices(layer, settings.lead)
        self.route = Route(layer, settings)
        self.sound = Sound(layer, Mixer(layer, settings), settings.transposition)
        self.thru = Thru(self.sound)
        self.restorer = Restorer(self.sound, self.thru)
        self.click = Click(self.sound)
        self.clock = MidiClock(self.sound)
        self.tempo = Tempo()
        self.moves: deque[Move] = deque(maxlen=MAX_MOVES)
        self.state: State = "stopped"
        self.parked = False
        self.waiting = False
        self.last_stretch = False
        self.playhead = Cursor(layer.rows, layer.rows.order, 0, 0, settings.speed)
        self.batch = Batch()
        self.strands = Strands(self.sound, self.batch)
        self.frontier_ms = 0
        self.deadline_ms = inf
        self.deadline_is_exact = True
        self.paused_rows: list[int] = []
        self._edge: Edge | None = None
        self._landed_ms = 0.0
        self._detour_ms = 0.0
        self._ringing = False
        self.mode = make_mode(self)
        self.place(self.route.start_ms, self.route.start_ms)

    @property
    def now_ms(self) -> float:
        return self.sound.now_ms

    @property
    def position_ms(self) -> float:
        return self.playhead.position(self.sound.now_ms)

    @property
    def has_moved(self) -> bool:
        """Whether anything has been played since the playhead was last put somewhere."""
        return self.frontier_ms > self._landed_ms

    def follow(self, previous: "Performance") -> None:
        """Take over from the piece before, which has stopped: the same time, and what it left on the channels."""
        self.sound.now_ms, self.sound.channels = previous.now_ms, previous.sound.channels
        self.sound.is_reset, self.sound.faded = previous.sound.is_reset, previous.sound.faded
        # The mode points back here, and with garbage collection off that ring would keep the old layer for ever.
        del previous.mode

    # Time

    def advance(self, now_ms: float) -> None:
        """Play all that is due, each instant at its own time."""
        sound = self.sound
        while self.deadline_ms <= now_ms + SLACK_MS:
            sound.now_ms = max(self.deadline_ms, sound.now_ms)
            self._tick()
            self._move_frontier()
            self.schedule()
        sound.now_ms = max(now_ms, sound.now_ms)
        self._move_frontier()

    def schedule(self) -> None:
        """Work out the next deadline. Whoever changes anything calls this before the next `advance`."""
        exact_ms = loose_ms = inf
        if self.state == "running":
            playhead = self.playhead
            if self.waiting and not self.strands.running and (self._edge or self.route.unattended):
                exact_ms = self.now_ms
            elif not self.waiting:
                exact_ms = min(playhead.due_at(playhead.next_row_ms), self.clock.due_ms(playhead))
                loose_ms = playhead.due_at(playhead.next_value_ms)
                if self._edge:
                    exact_ms = min(exact_ms, playhead.time_of(playhead.limit_ms))
                else:
                    loose_ms = min(loose_ms, playhead.time_of(playhead.limit_ms))
            for strand in self.strands.running:
                exact_ms = min(exact_ms, strand.time_of(min(strand.next_row_ms, strand.limit_ms)))
                loose_ms = min(loose_ms, strand.due_at(strand.next_value_ms))
            exact_ms = min(exact_ms, self.click.due_ms(playhead, self.settings), self.mode.wake_ms)
        self.deadline_ms = min(exact_ms, loose_ms)
        self.deadline_is_exact = exact_ms <= loose_ms + SLACK_MS

    def _tick(self) -> None:
        now_ms, playhead = self.sound.now_ms, self.playhead
        if self.mode.wake_ms <= now_ms + SLACK_MS:
            self.mode.wake()
        while not self.waiting and playhead.time_of(playhead.limit_ms) <= now_ms + SLACK_MS:
            playhead.collect(playhead.limit_ms, self.batch, self.mode.admits)
            self.flush()
            if self._edge is None or self._edge.kind == "end":
                self.waiting = True
            else:
                self._hop(self._edge)
                self.plan()
        if not self.waiting and playhead.time_ms <= now_ms + SLACK_MS:
            playhead.collect(playhead.position(now_ms), self.batch, self.mode.admits)
        self._sound_instant()
        if self.waiting and not self.strands.running:
            if self._edge or self._ringing:
                self.halt("ended")
            elif self.route.unattended:
                # No hit will come: let each note last as long as it is written, then end.
                self._ringing = True
                self.strands.ring_out(self.position_ms, self.edge_ahead().at_ms, playhead.rate)

    def _sound_instant(self) -> None:
        if self.clock.ports:
            self.clock.sound_due(self.playhead)
        if self.strands.running:
            self.strands.collect()
        self.flush()
        self.click.sound_due(self.playhead, self.settings)

    def flush(self) -> None:
        """Send the batch."""
        if self.batch.switches and self.restorer.landed_ms is not None:
            self.restorer.drop_restored(self.batch)
        self.sound.play(self.batch)

    def _move_frontier(self) -> None:
        playhead, now_ms = self.playhead, self.sound.now_ms
        position_ms = playhead.position(now_ms)
        moving = position_ms < playhead.limit_ms - SLACK_MS and playhead.time_ms <= now_ms + SLACK_MS
        reached_ms = floor(position_ms + SLACK_MS) + 1 if moving else ceil(position_ms - SLACK_MS)
        if reached_ms > self.frontier_ms:
            self.frontier_ms = reached_ms

    # Gates and edges

    def edge_ahead(self) -> Edge:
        return self.route.edge_from(self.frontier_ms, self._landed_ms)

    def plan(self) -> None:
        """Decide how far the playhead may run. Whoever moves a gate or an edge calls this."""
        playhead, position_ms = self.playhead, self.position_ms
        if position_ms >= playhead.limit_ms:
            playhead.set_rate(playhead.rate, self.now_ms)
        edge, gate_ms = self.edge_ahead(), self.mode.gate_from(self.frontier_ms)
        gated = gate_ms is not None and gate_ms < edge.at_ms
        self.last_stretch = not gated and edge.kind == "end"
        self._edge, limit_ms = None, float(edge.at_ms)
        if self.state != "running" or self.parked:
            limit_ms = position_ms
        elif gate_ms is not None and gated:
            limit_ms = self.mode.hold_ms(gate_ms)
        elif self.last_stretch and self.mode.holds_ending:
            limit_ms = min(self.layer.last_off_ms, limit_ms)
        elif self.last_stretch or self.mode.gate_from(edge.to_ms) != edge.to_ms:
            # Where a gate lies just over the edge, the wait is on this side of it, with the notes still held.
            self._edge = edge
        if self.waiting and limit_ms > position_ms:
            self.moves.append(Move(self.now_ms, position_ms, position_ms, playhead.rate, False))
        playhead.limit_ms = max(limit_ms, position_ms)
        self.waiting = self._edge is None and limit_ms <= position_ms and playhead.time_ms <= self.now_ms

    def next_gate(self) -> int | None:
        """The score time that the next hit would strike, over any edges on the way."""
        from_ms, landed_ms = self.frontier_ms, self._landed_ms
        for _ in range(MAX_EDGES_PER_HIT):
            edge, gate_ms = self.route.edge_from(from_ms, landed_ms), self.mode.gate_from(from_ms)
            if gate_ms is not None and gate_ms < edge.at_ms:
                return gate_ms
            if edge.kind == "end":
                break
            from_ms = landed_ms = edge.to_ms
        return None

    def reach(self, gate_ms: int) -> None:
        """Bring the playhead at once to `next_gate()`, without a burst of the notes on the way."""
        self.parked = self._ringing = False
        for _ in range(MAX_EDGES_PER_HIT):
            edge = self.edge_ahead()
            if edge.kind == "end" or self.frontier_ms <= gate_ms < edge.at_ms:
                break
            self._hurry(edge.at_ms, going_on=False)
            self.flush()
            self._hop(edge)
        self._hurry(gate_ms, going_on=True)

    def strike(self, through_ms: int | None = None) -> None:
        """Sound what is at the gate just reached, and with it all up to `through_ms`; then run on."""
        playhead = self.playhead
        at_ms = self.frontier_ms
        through_ms = at_ms if through_ms is None else min(through_ms, self.edge_ahead().at_ms - 1)
        playhead.limit_ms = through_ms + 1
        playhead.collect(at_ms, self.batch, self.mode.admits)
        self._sound_instant()
        while (row_ms := playhead.next_row_ms) <= through_ms:
            playhead.collect(row_ms, self.batch, self.mode.admits)
            self.flush()
        playhead.score_ms, self.frontier_ms, self.waiting = through_ms, through_ms + 1, False
        if through_ms > at_ms:
            self.moves.append(Move(self.now_ms, at_ms, through_ms, playhead.rate, False))
        self.plan()

    def leap(self, score_ms: int) -> None:
        """Go straight on from another place, as over a cut."""
        self._hop(Edge("cut", self.frontier_ms, score_ms))

    def tap(self, score_ms: float) -> None:
        """Take the tempo from a hit that stands for a score time."""
        rate = self.tempo.tap(self.now_ms, score_ms + self._detour_ms, self.playhead.rate, self.settings.speed)
        self.set_rate(rate)

    def set_rate(self, rate: float) -> None:
        if rate != self.playhead.rate:
            self.playhead.set_rate(rate, self.now_ms)
            self.moves.append(Move(self.now_ms, self.position_ms, self.position_ms, rate, False))

    def _hurry(self, score_ms: int, *, going_on: bool) -> None:
        playhead, rows = self.playhead, self.layer.rows
        self.moves.append(Move(self.now_ms, self.position_ms, score_ms, playhead.rate, False))
        far = playhead.index + MAX_HURRIED_ROWS
        if far < len(rows.order) and rows.times[rows.order[far]] < score_ms and not self.strands.running:
            ended = (note for note in self.sound.notes if note.end_ms < score_ms and not note.kept)
            self.sound.release([note for note in ended if note.off_row == NO_ROW or self.mode.admits(note.off_row)])
            self._seek(score_ms, score_ms)
            self.restorer.bring_to(score_ms, score_ms, self.mode)
        else:
            playhead.hurry(score_ms, self.batch, self.mode.admits, going_on=going_on)
        playhead.score_ms, playhead.time_ms, playhead.limit_ms = score_ms, self.now_ms, score_ms
        self.frontier_ms = score_ms
        self.click.locate(score_ms)
        self.clock.catch_up(score_ms)

    def _hop(self, edge: Edge) -> None:
        """Cross an edge in the flow of the music: no reset, and only the controllers that differ."""
        self.mode.leave_passage()
        self.strands.cut(self.strands.running)
        self.flush()
        self.sound.release([note for note in self.sound.notes if not note.kept])
        for note in self.sound.notes:
            self.sound.tie(note, NO_ROW)
        self._detour_ms += edge.at_ms - edge.to_ms
        self.route.take(edge)
        self.place(edge.to_ms, edge.to_ms)
        self.restorer.cross(edge.at_ms, edge.to_ms, self.mode)
        self.clock.start(edge.to_ms)

    # Position

    def place(self, score_ms: float, frontier_ms: int) -> None:
        """Put the playhead somewhere, standing still. Nothing is sent."""
        playhead = self.playhead
        self.moves.append(Move(self.now_ms, self.position_ms, score_ms, playhead.rate, True))
        playhead.score_ms, playhead.time_ms, playhead.limit_ms = score_ms, self.now_ms, score_ms
        self._seek(score_ms, frontier_ms)
        self.frontier_ms, self._landed_ms, self.restorer.landed_ms = frontier_ms, score_ms, None
        self.waiting = self._ringing = False
        self.paused_rows = []
        self.click.locate(frontier_ms)

    def take_up(self, score_ms: float, frontier_ms: int) -> None:
        """As `place`, for the same place in the music, so that a loop or vamp that ends just here still turns."""
        has_moved = self.has_moved
        self.place(score_ms, frontier_ms)
        if has_moved:
            self._landed_ms = -inf

    def _seek(self, score_ms: float, frontier_ms: int) -> None:
        self.playhead.index = self.layer.rows.index_at(frontier_ms)
        self.join_glides(score_ms, frontier_ms)

    def join_glides(self, score_ms: float, frontier_ms: int) -> None:
        rows = envelopes_across(self.layer, score_ms, frontier_ms)
        self.playhead.join_glides(filter(self.mode.admits, rows), score_ms)

    def halt(self, state: State, *, thoroughly: bool = False) -> None:
        """Fall silent where the playhead stands."""
        if self.state == "running":
            self.restorer.leave(self.frontier_ms)
        self.state = state
        self.strands.running.clear()
        self.parked = self._ringing = False
        self.mode.interrupt()
        self.tempo.interrupt()
        self.click.stop()
        self.clock.stop()
        self.sound.silence(range(self.settings.outputs), thoroughly=thoroughly)
        self.playhead.score_ms, self.playhead.time_ms = self.position_ms, self.now_ms
        self.plan()
