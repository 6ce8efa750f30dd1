"""A composition as it is written down, before it has any times. Durations are in the composition's own unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..bars import Metre
from ..errors import IctusError
from ..limits import MAX_EVENTS, require_at_most
from .arguments import refuse
from .events import Chord, Event, Ornament, Rest

_ID = re.compile(r"[^\W\d][\w.-]*")


class Step(NamedTuple):
    """One pass through a symbol, with what it does instead in some layers. Without an id it is a gap."""

    event_id: str | None
    event: Event
    layers: Mapping[str, Event]


@dataclass(slots=True)
class VoicePlan:
    """`channel` counts from 0, and None is any free one. `length` is that of the steps so far."""

    name: str
    channel: int | None
    program: int | None
    port: int
    staff: int | None
    steps: list[Step] = field(default_factory=list)
    length: float = 0


class Press(NamedTuple):
    """A chord of an input voice: each key with the numbers of the voices that it starts."""

    event_id: str
    onset: float
    duration: float
    keys: Mapping[int, tuple[int, ...]]


class LayerPlan(NamedTuple):
    speed: float = 1.0
    loudness: float = 1.0


@dataclass(slots=True)
class Plan:
    """`tempos` are by time, and empty where the unit is the millisecond. `symbols` holds each one's first pass."""

    title: str
    composer: str
    tempos: dict[float, float]
    metre: Metre | None
    layers: dict[str, LayerPlan]
    voices: list[VoicePlan] = field(default_factory=list)
    input_voices: list[tuple[str, list[Press]]] = field(default_factory=list)
    marks: list[tuple[float, str]] = field(default_factory=list)
    symbols: dict[str, Step] = field(default_factory=dict)
    lyrics: dict[str, str] = field(default_factory=dict)
    ids: set[str] = field(default_factory=set)
    size: int = 0

    def claim_id(self, wanted: object = None) -> str:
        if wanted is None:
            count = len(self.ids) + 1
            while f"e{count}" in self.ids:
                count += 1
            wanted = f"e{count}"
        if not isinstance(wanted, str) or not _ID.fullmatch(wanted):
            refuse("an id", wanted, "a letter, then any letters, digits, dots, hyphens and underscores")
        if wanted in self.ids:
            raise IctusError(f'the id "{wanted}" is taken', "Give another, or use repeat to play that symbol again.")
        self.ids.add(wanted)
        return wanted

    def check(self, event: object, layers: object, written: object) -> None:
        """Refuse what a symbol that is `written` so cannot do."""
        if not isinstance(layers, Mapping):
            refuse("layers", layers, "a chord, rest or ornament by the name of each layer")
        later = list(self.layers)[1:]
        for name in layers:
            if name not in later:
                refuse(
                    "a symbol's layer", name, f"one that was added before: {', '.join(later) or 'there is none yet'}"
                )
        for each in (event, *layers.values()):
            if not isinstance(each, Chord | Rest | Ornament):
                refuse("a symbol", each, "a Chord, a Rest or an Ornament")
            if isinstance(written, Rest) and not isinstance(each, Rest):
                raise IctusError("a rest cannot strike keys on another pass or layer", "Write the chord first.")

    def append(self, voice: VoicePlan, step: Step, times: int = 1) -> None:
        size = self.size + times * max(map(_size_of, (step.event, *step.layers.values())))
        require_at_most(size, MAX_EVENTS, "notes, rests and envelope points")
        self.size = size
        if step.event_id is not None:
            self.symbols.setdefault(step.event_id, step)
        voice.steps += [step] * times
        voice.length += step.event.duration * times


def _size_of(event: Event) -> int:
    keys = len(event.keys) if isinstance(event, Chord) else 1
    inner = sum(map(_size_of, event.moments)) if isinstance(event, Ornament) else 0
    return keys + inner + sum(map(len, event.envelopes.values())) + len(getattr(event, "sysex", ()))
