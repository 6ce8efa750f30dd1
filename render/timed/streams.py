"""The tracks of a sequence in milliseconds, each message with its port."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...formats.smf import meta
from ...formats.smf.sequence import Event, Sequence, TempoMap
from ...model.limits import require_playable_length
from ...model.tally import Tally
from ...model.text import one_line

_WORDS = {*meta.TEXT_KINDS, meta.MARKER, meta.TRACK_NAME}
_FOR_THE_BARS = (meta.SET_TEMPO, meta.TIME_SIGNATURE, meta.KEY_SIGNATURE)
_UNUSED = {
    meta.SEQUENCE_NUMBER: "a sequence number is left out",
    meta.SMPTE_OFFSET: "an SMPTE offset is left out; the score starts at 0",
    meta.XMF_PATCH_TYPE: "an XMF patch type is left out",
    meta.SEQUENCER_SPECIFIC: "data for a particular sequencer is left out",
}
_MOST_PORTS = 256


class Sent(NamedTuple):
    time_ms: float
    stream: int
    port: int
    message: bytes


class Words(NamedTuple):
    """`kind` is a meta type. `channel` is that of the channel prefix in force, if there is one."""

    time_ms: float
    kind: int
    text: str
    channel: int | None = None


@dataclass
class Stream:
    """One track of the source. `name` is its first track name; later ones stay among the `words`, as text."""

    start_ms: float
    end_ms: float
    name: str = ""
    sent: list[Sent] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)


def streams_of(sequence: Sequence, tally: Tally) -> list[Stream]:
    """Devices are numbered as ports in the order of their first mention, unless the file numbers its ports itself."""
    numbered = any(event.meta == meta.PORT for track in sequence.tracks for event in track)
    devices: dict[bytes, int] | None = None if numbered else {}
    return [
        _stream(number, track, tempo_map, devices, tally)
        for number, (track, tempo_map) in enumerate(zip(sequence.tracks, sequence.tempo_maps(), strict=True))
    ]


def place_of(stream: int, time_ms: float) -> str:
    return f"track {stream + 1} at {time_ms / 1000:.1f} s"


def _stream(
    number: int, events: tuple[Event, ...], tempo_map: TempoMap, devices: dict[bytes, int] | None, tally: Tally
) -> Stream:
    stream = Stream(tempo_map.time_ms(0), tempo_map.time_ms(events[-1].tick if events else 0))
    require_playable_length(stream.end_ms)
    port, prefix = 0, None
    for tick, data, kind in events:
        time_ms = tempo_map.time_ms(tick)
        if kind is None:
            stream.sent.append(Sent(time_ms, number, port, data))
            prefix = None
        elif kind == meta.PORT and data:
            port = data[0]
        elif kind == meta.CHANNEL_PREFIX and data:
            prefix = data[0]
        elif kind in _WORDS:
            _add_words(stream, Words(time_ms, kind, meta.text_in(data), prefix))
            if kind == meta.DEVICE_NAME and devices is not None:
                port = devices.setdefault(data, len(devices)) % _MOST_PORTS
        elif kind not in (*_FOR_THE_BARS, meta.END_OF_TRACK):
            problem = _UNUSED.get(kind, f"a meta event of type 0x{kind:02X} is not understood, and is left out")
            tally.add(problem, place_of(number, time_ms))
    return stream


def _add_words(stream: Stream, words: Words) -> None:
    if words.kind != meta.TRACK_NAME:
        if words.text:
            stream.words.append(words)
    elif not stream.name:
        stream.name = one_line(words.text)
    elif one_line(words.text) not in ("", stream.name):
        stream.words.append(words._replace(kind=meta.TEXT))
