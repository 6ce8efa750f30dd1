"""Passages with more messages than a five-pin DIN cable can carry in time."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..model import midi
from ..model.score import Layer
from ..model.timeline import messages_of
from .ports.pacing import BYTE_MS

NOTICEABLE_MS = 10.0

_SAME_PASSAGE_MS = 2000


class Passage(NamedTuple):
    """From `start_ms` to `end_ms` of the layer, notes would come up to `delay_ms` late on a port."""

    port: int
    start_ms: int
    end_ms: int
    delay_ms: float


def dense_passages(layer: Layer, ports: Sequence[int | None], speed: float = 1.0) -> list[Passage]:
    """`ports` gives each track's output, or None if it is silent. Running status is not counted on."""
    free_at_ms: defaultdict[int, float] = defaultdict(float)
    passages: defaultdict[int, list[Passage]] = defaultdict(list)
    for time_ms, _, message, track, *_ in messages_of(layer):
        port = ports[track]
        # The opening's programs and volumes only put off the start.
        if port is None or (time_ms == 0 and not midi.is_note_on(message)):
            continue
        delay_ms = max(free_at_ms[port] - time_ms / speed, 0)
        free_at_ms[port] = time_ms / speed + delay_ms + len(message) * BYTE_MS
        if delay_ms > NOTICEABLE_MS and midi.is_note_on(message):
            found = passages[port]
            if found and time_ms - found[-1].end_ms <= _SAME_PASSAGE_MS:
                found[-1] = found[-1]._replace(end_ms=time_ms, delay_ms=max(found[-1].delay_ms, delay_ms))
            else:
                found.append(Passage(port, time_ms, time_ms, delay_ms))
    return [passage for port in sorted(passages) for passage in passages[port]]
