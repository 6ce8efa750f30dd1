"""The loop: wait for a deadline, an input or a request; ask the engine; send; and report when there is time to."""

import gc
import time
from collections.abc import Sequence

from ...model.errors import IctusError
from ..actions import Command
from ..engine.engine import Engine
from ..engine.forecast import unsent
from ..engine.settings import Binding
from ..engine.status import Output
from ..link.protocol import (
    Answer,
    Begin,
    CarriedOut,
    ListPorts,
    Load,
    MeasureJitter,
    OpenPorts,
    Rebind,
    Report,
    Rescue,
    SwitchLayer,
)
from . import watchdog
from .clocks import CLOCKS, NEVER, Clock, VirtualClock
from .errands import run_errand
from .priority import give_way, stay_in_memory
from .rack import Rack
from .reporter import Heard, Reporter

_REPORT_SECONDS = 0.03
_UNATTENDED_REPORT_SECONDS = 0.1
_TEND_SECONDS = 0.2
_OVERDUE_SECONDS = 0.2
_SLACK_MS = 1.5
_REPORT_AT_BATCHES = 128
_FLOOD_SECONDS = 0.005
_BREATH_SECONDS = 0.001
_INSTANT_SECONDS = 0.00003


class Loop:
    def __init__(self, reporter: Reporter) -> None:
        self.rack = Rack()
        self._reporter = reporter
        self._engine: Engine | None = None
        self._clock: Clock = VirtualClock()
        self._begun = False
        self._unattended = False
        self._input_ended = False
        self._cued = False
        self._open_requests = 0
        self._listening: dict[int, int] = {}
        self._serial = 0
        self._bindings: tuple[Binding, ...] = ()
        self._changed = False
        self._prepare_at = NEVER
        self._report_at = self._tend_at = self._rested_at = self._sent_at = 0.0

    def run(self) -> None:
        while not self._reporter.dismissed:
            self._turn()

    def stop(self) -> None:
        """End the music as the engine would. Its place is not reported after this, so that it can be resumed."""
        if self._engine and self._begun and not self._engine.finished:
            self._report()
            self._send(self._engine.command(Command("stop"), self._clock.now_ms()))

    def report_the_rest(self) -> None:
        while self._reporter.batches:
            self._reporter.send(self._report_of(None))
        self._reporter.flush()

    def _turn(self) -> None:
        deadline_ms, exact = self._deadline()
        patience_ms = self._do_chores(deadline_ms)
        if patience_ms is None:
            return
        control = self._reporter.descriptor
        writers = self.rack.waiting_to_write()
        waited_from = time.perf_counter()
        ready = self._clock.approach(deadline_ms, exact, [*self._listening, control], writers, patience_ms)
        if ready is None:
            self._meet(deadline_ms)
            return
        waited = time.perf_counter() - waited_from
        for descriptor in ready:
            if descriptor != control:
                self._hear(self._listening[descriptor], self._clock.now_ms())
        if control in ready:
            for request in self._reporter.requests():
                self._obey(request)
        if writers:
            for outlet in self.rack.outlets:
                outlet.send(())
        self._breathe(waited)

    def _deadline(self) -> tuple[float, bool]:
        engine = self._engine
        if engine is None or not self._begun or (not self._clock.waits and self._waits_for_session(engine)):
            return NEVER, False
        own_ms, input_ms = engine.deadline_ms, self.rack.next_input_ms()
        return (
            (input_ms, input_ms < NEVER) if own_ms is None or input_ms <= own_ms else (own_ms, engine.deadline_is_exact)
        )

    def _waits_for_session(self, engine: Engine) -> bool:
        """The virtual clock stands still while a piece or layer is loaded, and runs no faster than its log."""
        loading = engine.finished or self._cued or engine.has_requests or self._open_requests > 0
        return loading or len(self._reporter.batches) > _REPORT_AT_BATCHES

    def _meet(self, deadline_ms: float) -> None:
        """The messages are worked out just before their time, so that the work does not make them late."""
        assert self._engine
        now_ms = max(deadline_ms, self._clock.now_ms())
        for number, inlet in enumerate(self.rack.inlets):
            if inlet.port.due_ms is not None and inlet.port.due_ms <= now_ms:
                self._clock.reach(deadline_ms)
                self._hear(number, now_ms)
                return
        outputs = self._engine.advance(now_ms)
        self._clock.reach(deadline_ms)
        self._send(outputs)

    def _hear(self, number: int, now_ms: float) -> None:
        assert self._engine
        inlet = self.rack.inlets[number]
        for message in inlet.read(now_ms):
            if ahead := self._engine.anticipate(message, now_ms, number):
                self._answer_ahead(ahead, (now_ms, number, message))
            else:
                self._send(self._engine.receive(message, now_ms, number), (now_ms, number, message))
            inlet.remember(message)
            now_ms = self._clock.now_ms()
        if not inlet.connected or inlet.port.ended:
            self._notice_inputs()

    def _answer_ahead(self, ahead: Sequence[tuple[int, bytes]], heard: Heard) -> None:
        """Send a hit's notes from the forecast, and let the engine catch up afterwards."""
        assert self._engine
        self.rack.send(ahead)
        sent_ms = self._clock.now_ms()
        give_way()
        now_ms, number, message = heard
        outputs = self._engine.receive(message, now_ms, number)
        rest = unsent(outputs, ahead)
        as_forecast = len(rest) + len(ahead) == len(outputs)
        sent = outputs[: len(ahead)] if as_forecast else [Output(*each, now_ms) for each in ahead]
        self._reporter.record(heard, sent_ms, sent)
        self._send(rest)

    def _send(self, outputs: Sequence[Output], heard: Heard | None = None) -> None:
        sent_ms = self._clock.now_ms()
        if outputs:
            self.rack.send(outputs)
            self._sent_at = time.perf_counter()
        if outputs or heard:
            self._reporter.record(heard, sent_ms, outputs)
        if self._listening:
            self._prepare_at = time.perf_counter() + _BREATH_SECONDS
        self._changed = True

    def _notice_inputs(self) -> None:
        if self._engine and self._begun:
            self._listening = self.rack.listening()
            for number, inlet in enumerate(self.rack.inlets):
                for message in inlet.owed_releases():
                    self._send(self._engine.receive(message, self._clock.now_ms(), number))
            if self._unattended and not self._input_ended and self.rack.inputs_have_ended():
                self._input_ended = True
                self._send(self._engine.end_input(self._clock.now_ms()))

    def _breathe(self, waited_seconds: float) -> None:
        """Under a flood, leave the processor now and then: Linux stalls a real-time process that never does."""
        now = time.perf_counter()
        if waited_seconds > _INSTANT_SECONDS:
            self._rested_at = now
        elif now - self._rested_at > _FLOOD_SECONDS and self._has_slack(self._deadline()[0]):
            time.sleep(_BREATH_SECONDS)
            self._rested_at = time.perf_counter()

    def _has_slack(self, deadline_ms: float) -> bool:
        return not self._clock.waits or deadline_ms - self._clock.now_ms() > _SLACK_MS

    def _do_chores(self, deadline_ms: float) -> float | None:
        """Do one chore that is due, if no deadline is near. Otherwise, how many ms may pass until the next."""
        reporter = self._reporter
        if reporter.unsent:
            reporter.push()
        now = time.perf_counter()
        crowded = len(reporter.batches) > _REPORT_AT_BATCHES
        if reporter.unsent:
            report_at, look_at = NEVER, now + _BREATH_SECONDS * (20 if self._clock.waits else 1)
        else:
            moving = self._changed or bool(reporter.batches) or deadline_ms < NEVER
            look_at = report_at = min(self._report_at, now) if crowded else self._report_at if moving else NEVER
        due_at = min(self._tend_at, look_at)
        if not self._has_slack(deadline_ms):
            due_at += _OVERDUE_SECONDS
        elif self._clock.waits and not crowded:
            # Whoever was just sent a note may need this very core to sound it.
            due_at = min(max(due_at, self._sent_at + _BREATH_SECONDS), due_at + _OVERDUE_SECONDS)
        if now < min(due_at, self._prepare_at):
            return (min(due_at, self._prepare_at) - now) * 1000
        if self._engine and now >= self._prepare_at:
            self._engine.prepare(self._clock.now_ms())
            self._prepare_at = NEVER
        elif self._tend_at <= report_at:
            self._tend()
        else:
            self._report()
        return None

    def _tend(self) -> None:
        watchdog.allow(watchdog.TURN_SECONDS)
        before = self.rack.states()
        self._restore(self.rack.tend())
        self._notice_inputs()
        self._changed = self._changed or self.rack.states() != before
        gc.collect(0)
        self._tend_at = time.perf_counter() + _TEND_SECONDS

    def _restore(self, ports: Sequence[int]) -> None:
        for port in ports if self._engine and self._begun else ():
            assert self._engine
            self._send(self._engine.restore(port, self._clock.now_ms()))

    def _report(self) -> None:
        self._reporter.send(self._report_of(self._engine))
        self._changed = False
        self._report_at = time.perf_counter() + (_UNATTENDED_REPORT_SECONDS if self._unattended else _REPORT_SECONDS)

    def _report_of(self, engine: Engine | None) -> Report:
        report = Report(self._serial, self.rack.states(), *self._reporter.take_rows())
        if engine is None:
            return report
        before, self._bindings = self._bindings, engine.settings.bindings
        self._open_requests += engine.has_requests
        return report._replace(
            status=engine.status(self._clock.now_ms()),
            # The end is announced only with the last of the traffic.
            finished=engine.finished and not self._reporter.batches,
            moves=engine.take_moves(),
            unheard=engine.take_unheard(),
            requests=engine.take_requests(),
            rebound_from=None if before == self._bindings else before,
        )

    def _obey(self, request: object) -> None:
        engine, now_ms = self._engine, self._clock.now_ms()
        match request:
            case Command() if engine:
                self._send(engine.command(request, now_ms))
            case Rebind(bindings) if engine:
                engine.set_bindings(bindings)
                self._bindings = engine.settings.bindings
                self._changed = True
            case CarriedOut():
                self._open_requests -= 1
            case Begin() if engine:
                self._begin(engine, request)
            case OpenPorts() | ListPorts() | MeasureJitter() | Rescue() | Load() | SwitchLayer():
                watchdog.allow(watchdog.SLOW_WORK_SECONDS)
                # What went before must not be taken for the work of a new piece or layer.
                while self._reporter.batches:
                    self._report()
                try:
                    answer = self._answer(request) or Answer()
                except IctusError as error:
                    answer = Answer(error)
                self._report()
                self._reporter.send(answer)

    def _answer(self, request: object) -> Answer | None:
        engine = self._engine
        match request:
            case OpenPorts():
                renewed = self.rack.open(request)
                if not self._begun:
                    stay_in_memory()
                if engine and renewed:
                    self._send(engine.set_outputs(len(request.outputs), self._clock.now_ms()))
                self._restore(renewed)
                self._notice_inputs()
                return Answer(ports=self.rack.states())
            case ListPorts() | MeasureJitter() | Rescue():
                return run_errand(request, [self._reporter.descriptor])
            case Load(layer, settings, serial):
                if engine:
                    self._send(engine.load(layer, settings, self._clock.now_ms()))
                else:
                    self._engine = Engine(layer, settings)
                self._serial, self._bindings, self._cued = serial, settings.bindings, self._unattended
                gc.collect()
            case SwitchLayer(layer, serial) if engine:
                self._send(engine.switch_layer(layer, self._clock.now_ms()))
                self._serial = serial
        return None

    def _begin(self, engine: Engine, request: Begin) -> None:
        self._unattended, self._input_ended, self._cued = request.unattended, False, False
        now_ms = self._clock.now_ms() if self._begun else request.time_ms
        outputs = engine.command(Command("start"), now_ms) if request.unattended else ()
        if not self._begun:
            watchdog.allow(watchdog.SLOW_WORK_SECONDS)
            for outlet in self.rack.outlets:
                outlet.port.settle()
            # The clock starts after the opening has been worked out, so that the first notes are on time too.
            self._clock = CLOCKS[request.clock](now_ms)
            self._begun = True
        self._listening = self.rack.listening()
        self._send(outputs)
        self._notice_inputs()
