"""What a message from the player's controller means: a command, a hit, a bounce, or something to pass on."""

from math import inf
from typing import NamedTuple

from ...model import midi
from ..actions import ACTIONS, Command
from .settings import MAX_VOLUME, Binding, BindingKind

SWITCH_ON = 64
FOOTSWITCHES = range(80, 84)
"""MIDI's general purpose buttons, which are hits unless they are bound to something else."""
KNOB_OCTAVES = 2
KNOB_SEMITONES = 12

_HIT = Command("hit")


class Control(NamedTuple):
    """One key, pad, switch or knob."""

    kind: BindingKind
    number: int
    channel: int
    input: int


def control_in(message: bytes, source: int) -> tuple[Control, int] | None:
    """The control that sent a message, and its value: 0 for a key that is let go."""
    kind, channel = message[0] & 0xF0, message[0] & 0x0F
    if kind in (midi.NOTE_ON, midi.NOTE_OFF):
        return Control("note", message[1], channel, source), message[2] if kind == midi.NOTE_ON else 0
    if kind == midi.CONTROL:
        return Control("control", message[1], channel, source), message[2]
    if kind == midi.PROGRAM:
        return Control("program", message[1], channel, source), 127
    return None


def speed_for(knob: int) -> float:
    """From a quarter to four times the written speed, which is in the middle."""
    return float(2 ** (KNOB_OCTAVES * (knob - 64) / 64))


def turned(command: Command, knob: int) -> Command | None:
    """The command with a knob's value as its argument; None if it is not one that a knob sets."""
    if not ACTIONS[command.action].continuous:
        return None
    if command.action == "volume" and "=" not in (command.argument or "="):
        return Command("volume", f"{command.argument}={min(knob / 100, MAX_VOLUME)}")
    if command.argument is not None:
        return None
    value = speed_for(knob) if command.action == "speed" else round((knob - 64) / 63.5 * KNOB_SEMITONES)
    return Command(command.action, str(value))


class Controller:
    """The bindings, and enough memory of each control to tell a press from a bounce or a pedal's travel."""

    def __init__(self, bindings: tuple[Binding, ...]) -> None:
        self.learning: Command | None = None
        self.last_press_ms = -inf
        self._bindings: dict[tuple[BindingKind, int], list[Binding]] = {}
        self._down: dict[Control, int] = {}
        self._pressed_ms: dict[Control, float] = {}
        self.bind(bindings)

    def bind(self, bindings: tuple[Binding, ...]) -> None:
        self._bindings = {}
        for binding in reversed(bindings):
            self._bindings.setdefault((binding.kind, binding.number), []).append(binding)

    def command_for(self, control: Control) -> Command | None:
        """The latest binding that fits wins."""
        for binding in self._bindings.get(control[:2], ()):
            if binding.channel in (None, control.channel) and binding.input in (None, control.input):
                return binding.command
        return _HIT if control.kind == "control" and control.number in FOOTSWITCHES else None

    def change(self, control: Control, value: int) -> bool | None:
        """True for a press and False for a release. A pedal that is only travelling gives None.

        Some footswitches send 127 at each press and nothing between, which a travelling pedal never does.
        """
        pressed = value >= SWITCH_ON if control.kind == "control" else value > 0
        before = self._down.pop(control, None)
        if pressed:
            self._down[control] = value
        if control.kind == "control" and pressed == (before is not None) and not before == value == 127:
            return None
        return pressed

    def busy_keys(self) -> set[int]:
        """The keys whose press might be something other than a fresh hit: bound, held, or about to be learned."""
        known = [*self._bindings, *((control.kind, control.number) for control in self._down)]
        return set(range(128)) if self.learning else {number for kind, number in known if kind == "note"}

    def keys_pressed_since(self, time_ms: float) -> set[int]:
        return {each.number for each, at_ms in self._pressed_ms.items() if at_ms >= time_ms and each.kind == "note"}

    def bounced(self, control: Control, now_ms: float, guard_ms: float) -> bool:
        """Whether a press follows the last good one too closely. A bounce does not prolong the guard."""
        if self._pressed_ms.get(control, -inf) > now_ms - guard_ms:
            return True
        self._pressed_ms[control] = self.last_press_ms = now_ms
        return False
