"""The player's side of a performance: hits, commands and MIDI learn, and what the player is told in return."""

from dataclasses import replace
from math import inf

from ...model import midi
from ...model.errors import IctusError
from ...model.text import one_line
from ..actions import Command, action_named, parse_command
from ..modes.mode import Hit
from . import transport
from .commands import HANDLERS
from .controller import Control, Controller, control_in, speed_for, turned
from .performance import Performance
from .settings import Binding

MAX_REQUESTS = 64


class Player:
    """`requests` are commands that are not the engine's to carry out. `notices` counts, and `notice` is the last."""

    def __init__(self, performance: Performance) -> None:
        self.performance = performance
        self.controller = Controller(performance.settings.bindings)
        self.requests: list[Command] = []
        self.hits = self.ignored_hits = self.notices = 0
        self.notice = ""
        self._last_hit_ms = -inf

    def tell(self, notice: str) -> None:
        notice = one_line(notice)
        self.notice = notice[:1].upper() + notice[1:]
        self.notices += 1

    def bind(self, bindings: tuple[Binding, ...]) -> None:
        self.performance.settings = replace(self.performance.settings, bindings=bindings)
        self.controller.bind(bindings)

    def hear(self, message: bytes, source: int) -> None:
        """One whole channel message from a controller."""
        performance, found = self.performance, control_in(message, source)
        if found is None or not self._operate(*found):
            performance.thru.take(message, performance.mode, send=performance.state == "running")

    def obey(self, command: Command) -> None:
        try:
            if notice := self._carry_out(command):
                self.tell(notice)
        except IctusError as error:
            self.tell(str(error))

    def _operate(self, control: Control, value: int) -> bool:
        """Act on a key, switch or knob. False if it means nothing here, and is to be passed on."""
        controller, performance = self.controller, self.performance
        pressed = controller.change(control, value)
        if controller.learning and self._learn(controller.learning, control, pressed):
            return True
        command = controller.command_for(control)
        if command is None and control.kind == "control" and performance.mode.is_speed_knob(control.number):
            self.obey(Command("speed", str(speed_for(value))))
        elif command is None and control.kind != "note":
            return False
        elif command is None or (command.action == "hit" and performance.mode.takes_hits):
            key, velocity = None if command else control.number, value if control.kind == "note" else None
            self._touch(control, pressed, Hit(None if control.kind == "program" else control, key, velocity))
        elif control.kind == "control" and (setting := turned(command, value)):
            self.obey(setting)
        elif pressed and not controller.bounced(control, performance.now_ms, performance.settings.guard_ms):
            self.obey(command)
        return True

    def _touch(self, control: Control, pressed: bool | None, hit: Hit) -> None:
        performance = self.performance
        now_ms, guard_ms, mode = performance.now_ms, performance.settings.guard_ms, performance.mode
        if pressed is False and performance.state == "running":
            mode.release(control)
        elif pressed and mode.takes_hits:
            # Fingers that land together, and a pad that rings with its neighbour, are one hit.
            flam = not mode.reads_keys and now_ms - self._last_hit_ms < guard_ms / 2
            if flam or self.controller.bounced(control, now_ms, guard_ms):
                self.ignored_hits += 1
            else:
                self._last_hit_ms = now_ms
                self._hit(hit)

    def _hit(self, hit: Hit) -> None:
        performance = self.performance
        starts = performance.state in ("stopped", "paused")
        if starts:
            transport.start(performance, by_hit=True)
        elif performance.state == "ended":
            self.tell("The piece has ended: start it again, or go to a place")
        if performance.state == "running" and (performance.mode.press(hit) or starts):
            self.hits += 1
        else:
            self.ignored_hits += 1

    def _carry_out(self, command: Command) -> str | None:
        performance, argument = self.performance, (command.argument or "").strip()
        if action_named(command.action).owner != "engine":
            self.requests = [*self.requests, command][-MAX_REQUESTS:]
        elif command.action == "hit" and performance.mode.takes_hits:
            self._hit(Hit(None, None, None))
        elif command.action == "hit":
            return self._carry_out(Command("pause" if performance.state == "running" else "start"))
        elif command.action == "learn":
            self.controller.learning = parse_command(argument)
            return f"Press or turn the control for: {argument}"
        elif command.action == "cancel_learn":
            self.controller.learning = None
        elif command.action == "forget":
            bindings = performance.settings.bindings
            self.bind(tuple(each for each in bindings if argument not in (str(each.command), each.command.action)))
            return f"No control is bound to: {argument}"
        else:
            notice = HANDLERS[command.action](performance, argument)
            performance.plan()
            return notice
        return None

    def _learn(self, command: Command, control: Control, pressed: bool | None) -> bool:
        """Bind the control if it suits the command: a knob for a value, and otherwise anything that is pressed."""
        wants_knob = turned(command, 0) is not None
        if not (control.kind == "control" if wants_knob else pressed):
            return False
        learned = Binding(control.kind, control.number, command, control.channel, control.input)
        others = (each for each in self.performance.settings.bindings if each._replace(command=command) != learned)
        self.bind((*others, learned))
        self.controller.learning = None
        # The press that taught it may bounce, and that must not give the command.
        self.controller.bounced(control, self.performance.now_ms, 0)
        name = midi.key_name(control.number) if control.kind == "note" else f"{control.kind} {control.number}"
        self.tell(f"{name} on channel {control.channel + 1} is now: {action_named(command.action).label}")
        return True
