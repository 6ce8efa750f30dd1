"""The next hit, worked out ahead on a copy of the performance, so that the real one need only be looked up.

The copy runs the same code as the original, so there is no second account of what a hit does to keep in step.
"""

from array import array
from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from types import FunctionType, NoneType
from typing import Any

from ...model import midi
from ...model.envelope import Envelope
from ..following.part import Part
from ..modes.mode import Hit, SureKeys
from .compiled import CompiledLayer, Rows
from .cursor import Scaling
from .mixer import Mixer
from .performance import Performance
from .settings import Settings
from .sound import velocity_of
from .status import Output

_UNCHANGED_BY_A_HIT = frozenset({
    NoneType, bool, int, float, str, bytes, range, array, FunctionType, Scaling, Envelope, CompiledLayer,
    Rows, Mixer, Settings, Part,
})  # fmt: skip
_ANY_PAD = Hit(control="forecast", key=None, velocity=64)
_NO_KEYS = SureKeys(frozenset(), 0)


class Forecast:
    """What a hit would send first, at any time before the performance next changes.

    It holds from `from_ms`, when no hit can be a bounce any more, for all keys but `other_keys`. The caches are cold
    when a hit comes, and each call then costs several microseconds, so all is laid out for one comprehension:
    `messages` has a port and either a whole message, or a noteOn's first two bytes and its third by the hit's velocity.

    Where the mode reads keys, `messages` hold only for the `sure` ones, and come after the key's line of `echoes`.
    From `until_ms` on it must be made afresh, even if nothing has been sent.
    """

    def __init__(self, performance: Performance, from_ms: float, other_keys: set[int]) -> None:
        mode = performance.mode
        self.from_ms = from_ms
        self.other_keys = other_keys
        self.messages: list[tuple[int, bytes, bytes | None]] = []
        self.sure = (mode.sure_keys() or _NO_KEYS) if mode.reads_keys else None
        self.echoes = mode.echoes()
        self.until_ms = mode.wake_ms
        if self.sure is None:
            self._try(performance, _ANY_PAD, performance.now_ms)
        elif self.sure.keys and self.sure.from_ms < performance.deadline_ms:
            self._try(performance, _ANY_PAD._replace(key=min(self.sure.keys)), self.sure.from_ms)
        elif self.sure.keys:
            self.until_ms = performance.deadline_ms

    def _try(self, performance: Performance, hit: Hit, now_ms: float) -> None:
        unused = {id(performance.moves): deque[Any](maxlen=0), id(performance.sound.unheard): deque(maxlen=0)}
        trial = _copy(performance, unused)
        sound, before = trial.sound, set(trial.sound.notes)
        trial.advance(now_ms)
        trial.mode.press(hit)
        # The mode points back at the copy, and with garbage collection off that ring would never be freed.
        del trial.mode
        struck = {id(note.sent): note for note in sound.notes if note not in before}
        for output in sound.outputs[bool(self.echoes) :]:
            note = struck.get(id(output))
            if note is None and output.track is not None and midi.is_note_on(output.message):
                break
            touch = note.cursor.touch if note and note.cursor else None
            if note and isinstance(touch, Scaling) and touch.reaches(output.track):
                written, gain = sound.layer.rows.message(note.row)[2], sound.mixer.strips[output.track].velocity_gain
                table = _velocities(written, touch.reference, touch.bias, gain)
                self.messages.append((output.port, output.message[:2], table))
            else:
                self.messages.append((output.port, output.message, None))


@lru_cache(maxsize=4096)
def _velocities(written: int, reference: int, bias: float, gain: float) -> bytes:
    """What a written velocity becomes under each velocity of a hit."""
    return bytes([velocity_of(written * (velocity + bias) / reference, gain) for velocity in range(128)])


def unsent(outputs: Sequence[Output], ahead: Sequence[tuple[int, bytes]]) -> Sequence[Output]:
    """The outputs of a hit, less those that were sent ahead. Should a forecast ever be wrong, its notes are ended."""
    if [output[:2] for output in outputs[: len(ahead)]] == list(ahead):
        return outputs[len(ahead) :]
    struck = [(port, message) for port, message in ahead if midi.is_note_on(message)]
    return [*(Output(port, midi.note_off(message[0] & 0x0F, message[1]), 0) for port, message in struck), *outputs]


def _copy(value: Any, copies: dict[int, Any]) -> Any:
    """As `copy.deepcopy` at a tenth of the cost, given that no tuple here holds anything that a hit changes."""
    kind: Any = type(value)
    if kind in _UNCHANGED_BY_A_HIT or isinstance(value, tuple):
        return value
    if id(value) in copies:
        return copies[id(value)]
    if kind is set or kind is deque:
        return value.copy()
    copy = copies[id(value)] = kind.__new__(kind)
    shared = _UNCHANGED_BY_A_HIT
    if kind is list:
        copy += [each if type(each) in shared else _copy(each, copies) for each in value]
    elif isinstance(value, dict):
        for key, each in value.items():
            copy[key if type(key) in shared else _copy(key, copies)] = (
                each if type(each) in shared else _copy(each, copies)
            )
    else:
        for name in getattr(kind, "__slots__", None) or vars(value):
            each = getattr(value, name)
            setattr(copy, name, each if type(each) in shared else _copy(each, copies))
    return copy
