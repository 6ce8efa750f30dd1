"""A piece that is written in Python."""

import re

from .. import midi
from ..bars import Metre
from ..errors import IctusError
from ..limits import MAX_DURATION_MS, MAX_LAYERS, MAX_PORT, require_at_most
from . import arguments
from .events import checked_program
from .plan import LayerPlan, Plan, Press, VoicePlan
from .voices import InputVoice, Voice

_TEMPOS = (1, 2000)
_FACTORS = (0.01, 100)
_LAST_STAFF = 1000
_METRE = re.compile(r"([1-9][0-9]?)/(1|2|4|8|16|32)")


class Composition:
    """Voices that all start together.

    Times and durations are in milliseconds. With a `tempo`, in quarter notes a minute, they are in quarter notes, and
    the piece has bars of `metre`, which is "4/4" unless it is given. `layer` names the first layer.
    """

    def __init__(
        self,
        title: str = "",
        composer: str = "",
        *,
        tempo: float | None = None,
        metre: str | None = None,
        layer: str = "written",
    ) -> None:
        if tempo is None and metre is not None:
            raise IctusError("a metre needs a tempo", "Give both, or neither.")
        self._plan = Plan(
            arguments.text("the title", title),
            arguments.text("the composer", composer),
            {} if tempo is None else {0: arguments.number("the tempo", tempo, *_TEMPOS)},
            None if tempo is None else _metre("4/4" if metre is None else metre),
            {arguments.text("a layer's name", layer, required=True): LayerPlan()},
        )

    def add_voice(
        self,
        name: str,
        *,
        program: int | None = None,
        channel: int | None = None,
        port: int = 0,
        staff: int | None = None,
    ) -> Voice:
        """Programs count from 1, and so do channels: 10 is the drums, and the default is one that no other voice has.

        `port` picks among a performer's outputs, from 0. Voices with the same `staff` number are written together.
        """
        own = VoicePlan(
            arguments.text("a voice's name", name, required=True),
            None if channel is None else arguments.whole("a channel", channel, 1, midi.CHANNELS) - 1,
            checked_program(program),
            arguments.whole("a port", port, 0, MAX_PORT),
            None if staff is None else arguments.whole("a staff", staff, 1, _LAST_STAFF),
        )
        self._plan.voices.append(own)
        return Voice(self._plan, own)

    def add_input_voice(self, name: str) -> InputVoice:
        """Add a staff of keys with which a live player starts and stops the voices."""
        presses: list[Press] = []
        self._plan.input_voices.append((arguments.text("a voice's name", name, required=True), presses))
        return InputVoice(self._plan, presses)

    def add_layer(self, name: str, *, speed: float = 1, loudness: float = 1) -> None:
        """Add another performance, `speed` times as fast and with velocities `loudness` times as high."""
        name = arguments.text("a layer's name", name, required=True)
        if name in self._plan.layers:
            raise IctusError(f'there is already a layer "{name}"', "Choose another name.")
        require_at_most(len(self._plan.layers) + 1, MAX_LAYERS, "layers")
        self._plan.layers[name] = LayerPlan(
            arguments.number("the speed", speed, *_FACTORS), arguments.number("the loudness", loudness, *_FACTORS)
        )

    def add_mark(self, name: str, time: float) -> None:
        """Add a rehearsal mark, at which a performance can start."""
        self._plan.marks.append((_time(time), arguments.text("a mark's name", name, required=True)))

    def set_tempo(self, tempo: float, time: float) -> None:
        """Change the tempo from `time` on."""
        if not self._plan.tempos:
            raise IctusError("a composition in milliseconds has no tempo to change", "Give it a tempo to begin with.")
        self._plan.tempos[_time(time)] = arguments.number("the tempo", tempo, *_TEMPOS)


def plan_of(composition: Composition) -> Plan:
    return composition._plan


def _time(time: object) -> float:
    return arguments.number("a time", time, 0, MAX_DURATION_MS)


def _metre(text: object) -> Metre:
    match = _METRE.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        arguments.refuse("the metre", text, 'one such as "3/4": 1 to 99 beats of 1, 2, 4, 8, 16 or 32')
    return Metre(int(match[1]), int(match[2]))
