"""What a MIDI channel holds besides notes, and the messages that bring it from one such state to another."""

from collections.abc import Iterator
from typing import Final

from . import midi

PROGRAM: Final = 128
PRESSURE: Final = 129
BEND: Final = 130
"""Slots beyond the 128 controller numbers."""

Parameter = tuple[int, int, int]
"""`midi.RPN` or `midi.NRPN`, then the coarse and fine halves of the parameter's number."""

BEND_RANGE: Final[Parameter] = (midi.RPN, 0, 0)
PEDALS: Final = (midi.SUSTAIN, midi.SOSTENUTO, midi.SOFT)
BANKS: Final = (midi.BANK, midi.BANK_FINE)
DATA_ENTRIES: Final = (midi.DATA_ENTRY, midi.DATA_ENTRY_FINE)
SELECTORS: Final = (midi.RPN, midi.RPN_FINE, midi.NRPN, midi.NRPN_FINE)

_SLOTS = {midi.PROGRAM: PROGRAM, midi.CHANNEL_PRESSURE: PRESSURE, midi.BEND: BEND}
_MONO, _POLY = 126, 127
_NO_PARAMETER = (127, 127)
_ONE_SHOTS = frozenset({84, 88, 96, 97, midi.ALL_SOUND_OFF, 122, midi.ALL_NOTES_OFF, 124, 125})
_RESET_SLOTS = (midi.MODULATION, midi.EXPRESSION, 65, *PEDALS, *SELECTORS, PRESSURE, BEND)
_DEFAULTS = {
    midi.VOLUME: 100, 8: 64, midi.PAN: 64, midi.EXPRESSION: 127, 91: 40, BEND: midi.BEND_CENTRE,
    **dict.fromkeys(range(70, 80), 64),
}  # fmt: skip
_PARAMETER_DEFAULTS = {BEND_RANGE: 2, (midi.RPN, 0, 1): 64, (midi.RPN, 0, 2): 64}


def slot_of(message: bytes) -> int | None:
    """The lasting thing that a message sets: a controller number, PROGRAM, PRESSURE or BEND. None for the rest."""
    kind = message[0] & 0xF0
    if kind == midi.CONTROL:
        return None if message[1] in _ONE_SHOTS else message[1]
    return _SLOTS.get(kind)


def value_of(message: bytes) -> int:
    return message[1] | message[2] << 7 if message[0] & 0xF0 == midi.BEND else message[-1]


def default_of(slot: int) -> int:
    """What General MIDI gives a slot at power-on."""
    return _DEFAULTS.get(slot, 0)


class Controllers:
    """The bank, program, controllers, parameters, pressure and bend of one channel, as far as they have been set."""

    __slots__ = ("_selector", "channel", "parameters", "values")

    def __init__(self, channel: int) -> None:
        self.channel = channel
        self.values: dict[int, int] = {}
        self.parameters: dict[Parameter, dict[int, int]] = {}
        self._selector: int = midi.RPN

    @property
    def selected(self) -> Parameter | None:
        """What data entry would set. A half that was never sent counts as 0, which is what Moritz means by it."""
        coarse, fine = self.values.get(self._selector), self.values.get(self._selector - 1)
        if (coarse is None and fine is None) or (coarse, fine) == _NO_PARAMETER:
            return None
        return self._selector, coarse or 0, fine or 0

    def apply(self, message: bytes, parameter: Parameter | None = None) -> None:
        """Take note of any message. Data entry goes to `parameter` if given, and otherwise to the selected one."""
        slot = slot_of(message)
        if slot is None:
            return
        if slot in DATA_ENTRIES:
            if parameter := parameter or self.selected:
                self.parameters.setdefault(parameter, {})[slot] = message[2]
        elif slot == midi.ALL_CONTROLLERS_OFF:
            for reset in _RESET_SLOTS:
                self.values.pop(reset, None)
        else:
            self.values[slot] = value_of(message)
            if slot in SELECTORS:
                self._selector = slot | 1
            elif slot in (_MONO, _POLY):
                self.values.pop(_MONO + _POLY - slot, None)

    def messages(self) -> list[bytes]:
        """What brings a channel that has just been reset to this state."""
        return Controllers(self.channel).messages_to(self)

    def messages_to(self, wanted: "Controllers", *, everything: bool = False) -> list[bytes]:
        """What turns this state into `wanted` without a reset: bank, program, parameters, controllers, then bend.

        Whatever is set here but not there goes back to its default. `everything` also repeats what already agrees.
        """
        changes = {
            slot: default_of(slot)
            for slot, value in self.values.items()
            if slot not in wanted.values and value != default_of(slot) and slot not in (*SELECTORS, _MONO, _POLY)
        }
        changes |= {
            slot: value for slot, value in wanted.values.items() if everything or self.values.get(slot) != value
        }
        if _MONO in self.values and _MONO not in wanted.values:
            changes[_POLY] = 0
        if PROGRAM in wanted.values and not changes.keys().isdisjoint(BANKS):
            # A bank takes effect only at the next program change.
            changes[PROGRAM] = wanted.values[PROGRAM]
        voice = [self._message(slot, changes.pop(slot)) for slot in (*BANKS, PROGRAM) if slot in changes]
        rest = [self._message(slot, value) for slot, value in sorted(changes.items()) if slot not in SELECTORS]
        return [*voice, *self._parameter_messages(wanted, everything), *rest]

    def _parameter_messages(self, wanted: "Controllers", everything: bool) -> Iterator[bytes]:
        selected = None if everything else self.selected
        for parameter in sorted(self.parameters.keys() | wanted.parameters.keys()):
            entries = wanted.parameters.get(parameter)
            if entries is None and parameter in _PARAMETER_DEFAULTS:
                entries = {midi.DATA_ENTRY: _PARAMETER_DEFAULTS[parameter]}
                if self.parameters[parameter] == entries:
                    continue
            if entries and (everything or entries != self.parameters.get(parameter)):
                selected = parameter
                yield from self._selection(parameter)
                if midi.DATA_ENTRY_FINE in self.parameters.get(parameter, ()):
                    entries = {midi.DATA_ENTRY_FINE: 0} | entries
                yield from (self._message(slot, value) for slot, value in sorted(entries.items()))
        # Later data entry may count on the selection that was in force.
        if wanted.selected and wanted.selected != selected:
            yield from self._selection(wanted.selected)

    def _selection(self, parameter: Parameter) -> tuple[bytes, bytes]:
        selector, coarse, fine = parameter
        return self._message(selector, coarse), self._message(selector - 1, fine)

    def _message(self, slot: int, value: int) -> bytes:
        if slot == PROGRAM:
            return midi.program(self.channel, value)
        if slot == PRESSURE:
            return bytes((midi.CHANNEL_PRESSURE | self.channel, value))
        return midi.bend(self.channel, value) if slot == BEND else midi.control(self.channel, slot, value)
