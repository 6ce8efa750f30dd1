"""A definition as rows, worked out once however often it is used."""

from array import array
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from ...model import midi
from ...model.definition import Definition, Moment
from ...model.envelope import Envelope
from ...model.timeline import ENVELOPES, NOTE_OFFS, NOTE_ONS, SWITCHES


class Shape(NamedTuple):
    """Rows in sending order. `strike_ms` is the offset of the first noteOn, and `channels` is a set of bits."""

    offsets: tuple[int, ...]
    kinds: bytes
    codes: tuple[int, ...]
    strike_ms: int | None
    loudest: int
    channels: int


class Shapes:
    """Numbers the distinct messages and the envelopes as it meets them.

    Most definitions are one moment, and differ from many others only in length. Those share one shape.
    """

    def __init__(self) -> None:
        self.messages: dict[bytes, int] = {}
        self.envelopes = array("i")
        self._moments: dict[tuple[tuple[bytes, ...], ...], Shape] = {}

    def of(self, definition: Definition) -> Shape:
        if len(definition.moments) == 1 and not definition.envelopes:
            return self._of_moment(definition.moments[0])
        rows: list[tuple[int, int, int]] = []
        strike_ms, loudest, channels = None, 0, 0
        for offset_ms, moment in definition.timed_moments():
            shape = self._of_moment(moment)
            rows += [(offset_ms, kind, code) for kind, code in zip(shape.kinds, shape.codes, strict=True)]
            channels |= shape.channels
            if shape.loudest and strike_ms is None:
                strike_ms, loudest = offset_ms, shape.loudest
        if definition.envelopes:
            rows += [(0, ENVELOPES, self._store(envelope)) for envelope in definition.envelopes if envelope.duration_ms]
            rows.sort(key=itemgetter(0, 1))
        offsets, kinds, codes = zip(*rows, strict=True) if rows else ((), (), ())
        return Shape(offsets, bytes(kinds), codes, strike_ms, loudest, channels)

    def _of_moment(self, moment: Moment) -> Shape:
        content = moment[1:]
        if content not in self._moments:
            # A message counts for what it is, wherever it was filed: a noteOn of velocity 0 is a noteOff.
            messages = sorted(chain(*content), key=_kind_of)
            ons = list(filter(midi.is_note_on, messages))
            self._moments[content] = Shape(
                offsets=(0,) * len(messages),
                kinds=bytes(map(_kind_of, messages)),
                codes=tuple([self.messages.setdefault(message, len(self.messages)) for message in messages]),
                strike_ms=0 if ons else None,
                loudest=max([message[2] for message in ons], default=0),
                channels=sum({1 << (message[0] & 0x0F) for message in ons}),
            )
        return self._moments[content]

    def _store(self, envelope: Envelope) -> int:
        start = len(self.envelopes)
        number = -1 if envelope.number is None else envelope.number
        self.envelopes.extend((envelope.status, number, len(envelope.vertices), *chain(*envelope.vertices)))
        return start


def _kind_of(message: bytes) -> int:
    if message[0] >= midi.KEY_PRESSURE:
        return SWITCHES
    return NOTE_ONS if message[0] >= midi.NOTE_ON and message[2] else NOTE_OFFS
