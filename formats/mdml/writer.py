"""Writing MDML 1.4, with one part in each track."""

from collections import defaultdict, deque
from collections.abc import Iterator
from operator import itemgetter

from lxml import etree

from ...model import midi
from ...model.controllers import value_of
from ...model.errors import Warn
from ...model.score import Score
from ..smf import meta
from ..smf.sequence import Event, Sequence
from ..smf.sequencing import sequence_of
from ..xml import Element
from .events import TEXTS, key_name

_TEXT_NAMES = {kind: name for name, kind in TEXTS.items()}
_NAMES_AS_TEXT = (meta.PROGRAM_NAME, meta.DEVICE_NAME)


def export(score: Score, warn: Warn) -> bytes:
    sequence = sequence_of(score)
    conductor, *tracks = sequence.tracks
    root = etree.Element("mdml")
    _add_head(root, sequence)
    _add_tempo_map(_add(root, "tempomap", ppq=sequence.ticks_per_quarter), conductor)
    # The tempo map cannot hold words, so the first track takes the conductor's.
    words = [event for event in conductor if event.meta in _TEXT_NAMES and event.meta != meta.TRACK_NAME]
    for number, (track, events) in enumerate(zip(score.layers[0].tracks, tracks, strict=True), 1):
        element = _add(root, "track", name=track.name, duration=events[-1].tick)
        for attribute, numbers in (("mute", sequence.muted), ("solo", sequence.solo)):
            if number in numbers:
                element.set(attribute, "yes")
        _add_events(_add(element, "part", t=0), sorted([*words, *events], key=itemgetter(0)), track.port)
        words = []
    if any(event.meta in _NAMES_AS_TEXT for events in tracks for event in events):
        warn("MDML has no program or device names, so they are written as text")
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    element = etree.SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})
    element.text = text
    return element


def _add_head(root: Element, sequence: Sequence) -> None:
    head = _add(root, "head")
    _add(head, "version", major=1, minor=4)
    _add(head, "format", type=sequence.type)
    for name, text in (("title", sequence.title), ("author", sequence.composer)):
        if text:
            _add(head, name, text)


def _add_tempo_map(tempo_map: Element, conductor: tuple[Event, ...]) -> None:
    for tick, data, kind in conductor:
        if kind == meta.SET_TEMPO:
            _add(tempo_map, "tempo", t=tick, bpm=_bpm(int.from_bytes(data)))
        elif kind == meta.TIME_SIGNATURE:
            signature = meta.metre_in(data)
            _add(tempo_map, "timesignature", t=tick, signature=signature, clocks=data[2], n32PerQuarter=data[3])
        elif kind == meta.KEY_SIGNATURE and (key := meta.key_in(data)):
            _add(tempo_map, "keysignature", t=tick, key=key[0], mode="minor" if key[1] else "major")


def _bpm(tempo_us: int) -> float:
    """With as few decimals as give this very tempo again."""
    candidates = (round(60e6 / tempo_us, decimals) for decimals in range(12))
    return next(bpm for bpm in candidates if round(60e6 / bpm) == tempo_us)


def _add_events(part: Element, events: list[Event], port: int) -> None:
    sounding: defaultdict[tuple[int, int], deque[tuple[int, Element]]] = defaultdict(deque)
    for (tick, data, kind), bank in _with_banks(events):
        if kind is not None:
            if kind in _NAMES_AS_TEXT or (kind in _TEXT_NAMES and kind != meta.TRACK_NAME):
                _add(part, _TEXT_NAMES.get(kind, "text"), meta.text_in(data), t=tick)
        elif data[0] >= midi.SYSEX:
            _add(part, "sysex", data.hex(" "), t=tick, channel=port * midi.CHANNELS)
        else:
            channel = port * midi.CHANNELS + (data[0] & 0x0F)
            if midi.is_note_off(data) and sounding[channel, data[1]]:
                onset, element = sounding[channel, data[1]].popleft()
                element.set("len", str(tick - onset))
            else:
                name, attributes = _described(data, bank)
                element = _add(part, name, t=tick, channel=channel, **attributes)
            if midi.is_note_on(data):
                sounding[channel, data[1]].append((tick, element))
            elif data[0] & 0xF0 == midi.NOTE_OFF:
                element.set("off", str(data[2]))


def _described(message: bytes, bank: int) -> tuple[str, dict[str, object]]:
    """A noteOff that ends no note becomes a note that is never struck."""
    match message[0] & 0xF0:
        case midi.NOTE_ON | midi.NOTE_OFF:
            return "note", {"n": key_name(message[1]), "v": message[2] if midi.is_note_on(message) else 0, "len": 0}
        case midi.KEY_PRESSURE:
            return "keytouch", {"n": key_name(message[1]), "v": message[2]}
        case midi.CONTROL:
            return "control", {"n": message[1], "v": message[2]}
        case midi.PROGRAM:
            return "program", {"program": bank << 7 | message[1]}
        case midi.CHANNEL_PRESSURE:
            return "pressure", {"v": message[1]}
    return "pitch", {"p": value_of(message) - midi.BEND_CENTRE}


def _with_banks(events: list[Event]) -> Iterator[tuple[Event, int]]:
    """Bank selects join their programs only if reading the track will give exactly the same messages again."""
    banks = {
        index: _bank_before(event, events[max(index - 2, 0) : index])
        for index, event in enumerate(events)
        if event.meta is None and event.data[0] & 0xF0 == midi.PROGRAM
    }
    if not all(banks.values()):
        banks = {}
    for index, event in enumerate(events):
        if index + 1 not in banks and index + 2 not in banks:
            yield event, banks.get(index, 0)


def _bank_before(program: Event, before: list[Event]) -> int:
    status = midi.CONTROL | program.data[0] & 0x0F
    wanted = [(program.tick, bytes((status, number)), None) for number in (midi.BANK, midi.BANK_FINE)]
    if [(tick, data[:2], kind) for tick, data, kind in before] != wanted:
        return 0
    return before[0].data[2] << 7 | before[1].data[2]
