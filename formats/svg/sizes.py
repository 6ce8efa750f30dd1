"""How many messages a layer will send. A short file can play one long symbol a great many times."""

from collections.abc import Iterator
from itertools import pairwise

from ...model.definition import Definition
from ...model.envelope import SAMPLE_STEP_MS
from ...model.limits import MAX_LAYER_MESSAGES, require_at_most
from ...model.score import Track


def track_messages(track: Track) -> Iterator[int]:
    """The count for each entry. A moment counts as one too, since even an empty one is work."""
    known: dict[int, int] = {}
    for _, definition in track.entries:
        yield known.get(id(definition)) or known.setdefault(id(definition), _messages(definition))


def require_few_enough_messages(count: int, line: int | None = None) -> None:
    require_at_most(count, MAX_LAYER_MESSAGES, "messages in one layer", line)


def _messages(definition: Definition) -> int:
    count = sum([1 + len(offs) + len(switches) + len(ons) for _, offs, switches, ons in definition.moments])
    for envelope in definition.envelopes:
        for start, end in pairwise(envelope.vertices):
            count += 1 + min(abs(end.value - start.value), start.duration_ms // SAMPLE_STEP_MS)
    return count + len(definition.envelopes)
