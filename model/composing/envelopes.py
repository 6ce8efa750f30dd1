"""Envelopes as a composer gives them: a controller by name or number, and the values that it passes through."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, TypeAlias

from .. import midi
from .arguments import number, refuse, several, whole

Shape: TypeAlias = tuple[tuple[float, int], ...]
"""Values, each at its share of the symbol's duration."""

Envelopes: TypeAlias = Mapping[Any, float | Iterable[float] | Iterable[tuple[float, float]]]
"""The keys are names or numbers. A mapping is invariant in its keys, so `str | int` would refuse a dict of names."""

CONTROLLERS = {
    "modulation": midi.MODULATION,
    "breath": 2,
    "foot": 4,
    "volume": midi.VOLUME,
    "balance": 8,
    "pan": midi.PAN,
    "expression": midi.EXPRESSION,
    "pedal": midi.SUSTAIN,
    "sostenuto": midi.SOSTENUTO,
    "una_corda": midi.SOFT,
    "resonance": 71,
    "brightness": 74,
    "reverb": 91,
    "chorus": 93,
}
KINDS = {"bend": midi.BEND, "pressure": midi.CHANNEL_PRESSURE, "key_pressure": midi.KEY_PRESSURE}

_LAST_CONTROLLER = midi.ALL_SOUND_OFF - 1
_NAMES = {controller: name for name, controller in CONTROLLERS.items()}


def checked_envelopes(envelopes: object) -> dict[str | int, Shape]:
    if envelopes is None:
        return {}
    if not isinstance(envelopes, Mapping):
        refuse("envelopes", envelopes, 'values by controller, such as {"expression": [40, 127]}')
    return {(name := _controller(key)): _shape(name, values) for key, values in envelopes.items()}


def targets(controller: str | int, channel: int, keys: Iterable[int]) -> Iterator[tuple[int, int | None]]:
    """The status and the number of each MIDI controller that an envelope moves."""
    if isinstance(controller, int) or controller in CONTROLLERS:
        yield midi.CONTROL | channel, controller if isinstance(controller, int) else CONTROLLERS[controller]
    elif KINDS[controller] == midi.KEY_PRESSURE:
        yield from ((midi.KEY_PRESSURE | channel, key) for key in keys)
    else:
        yield KINDS[controller] | channel, None


def _controller(key: object) -> str | int:
    if isinstance(key, str) and key not in CONTROLLERS | KINDS:
        refuse(
            "a controller", key, f"a number from 0 to {_LAST_CONTROLLER}, or one of {', '.join(KINDS | CONTROLLERS)}"
        )
    if isinstance(key, str):
        return key
    controller = whole("a controller", key, 0, _LAST_CONTROLLER)
    return _NAMES.get(controller, controller)


def _shape(controller: str | int, values: object) -> Shape:
    what = f"the envelope for {controller}"
    low, high = (-midi.BEND_CENTRE, midi.BEND_CENTRE - 1) if controller == "bend" else (0, 127)
    items = [several(item) for item in several(values)]
    if {len(item) for item in items} not in ({1}, {2}):
        refuse(what, values, "a value, a list of values, or a list of pairs of a position and a value")
    if len(items[0]) == 1:
        items = [[index / max(len(items) - 1, 1), *item] for index, item in enumerate(items)]
    shape = tuple(
        (number(f"a position in {what}", position, 0, 1), round(number(f"a value in {what}", value, low, high)))
        for position, value in items
    )
    if any(after[0] < before[0] for before, after in pairwise(shape)):
        refuse(what, values, "its positions in rising order")
    return shape
