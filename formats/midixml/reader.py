"""Reading MIDI XML."""

from collections.abc import Iterator
from operator import itemgetter

from ...model import midi
from ...model.errors import Warn
from ...model.limits import MAX_MIDI_EVENTS, require_at_most
from ...model.tally import Tally
from ..smf import meta
from ..smf.fields import LAST_TICK, decimal, fault, hex_bytes, integer, place_of
from ..smf.packets import Packets
from ..smf.sequence import Event, Sequence, smpte_ticks_per_second
from ..xml import Element, local_name, parse_xml
from .elements import CHANNEL_MESSAGES, MODE_MESSAGES, NUMBERS, TEXTS, UNREAD

_HEADER = ("Format", "TrackCount", "TicksPerBeat", "FrameRate", "TicksPerFrame", "TimestampType")
_TIMESTAMPS = ("Delta", "Absolute")
_PARAMETERS = {"RPNChange": ("RPN", midi.RPN), "NRPNChange": ("NRPN", midi.NRPN)}
_LOCAL_CONTROL, _MONO_MODE = 122, 126
_FINE = 32
_LAST_14_BIT = 16383


def parse_midixml(data: bytes, warn: Warn) -> Sequence:
    root = parse_xml(data)
    header = {local_name(element): element for element in root if local_name(element) in _HEADER}
    if "TicksPerBeat" in header:
        per_quarter, per_second = integer(header["TicksPerBeat"], None, 1, 1_000_000), 0.0
    elif "FrameRate" in header and "TicksPerFrame" in header:
        # The byte in a MIDI file's header is negative, and some converters copy it.
        frame_rate = abs(decimal(header["FrameRate"], None, -128, 128))
        if frame_rate < 1:
            raise fault(header["FrameRate"], "the frame rate is too low", "Give 24, 25, 29 or 30.")
        per_quarter = None
        per_second = smpte_ticks_per_second(frame_rate, integer(header["TicksPerFrame"], None, 1, 1_000_000))
    else:
        raise fault(
            root,
            "this <MIDIFile> has neither <TicksPerBeat> nor <FrameRate> with <TicksPerFrame>, so it is not MIDI XML",
            "Add one, or export a Standard MIDI File from the program that wrote it.",
        )
    require_at_most(sum(len(element) + 1 for element in root), MAX_MIDI_EVENTS, "MIDI events")
    tally = Tally()
    tracks = []
    for element in root:
        if local_name(element) == "Track":
            tracks.append(tuple(sorted(_track(element, tally), key=itemgetter(0))))
        elif local_name(element) not in _HEADER:
            _leave_out(element, tally)
    if "TrackCount" in header and integer(header["TrackCount"], None, 0, MAX_MIDI_EVENTS) != len(tracks):
        tally.add(f"<TrackCount> is wrong; all {len(tracks)} tracks are read", place_of(header["TrackCount"]))
    tally.report(warn)
    file_type = integer(header["Format"], None, 0, 2) if "Format" in header else 1
    return Sequence(file_type, tuple(tracks), per_quarter, per_second)


def _track(track: Element, tally: Tally) -> Iterator[Event]:
    """Each timestamp is taken for what its own name says, whatever `TimestampType` does."""
    packets = Packets(tally)
    tick = 0
    for event in track:
        if local_name(event) != "Event":
            _leave_out(event, tally)
            continue
        if not len(event) or local_name(event[0]) not in _TIMESTAMPS:
            raise fault(event, "this <Event> has no time", "Begin it with <Delta> or <Absolute>.")
        tick = integer(event[0], None, 0, LAST_TICK) + (tick if local_name(event[0]) == "Delta" else 0)
        for element in event[1:]:
            yield from _events(element, tick, packets, tally)
    yield from packets.finish()


def _events(element: Element, tick: int, packets: Packets, tally: Tally) -> Iterator[Event]:
    name = local_name(element)
    if name == "SystemExclusive":
        yield from packets.begin(tick, hex_bytes(element).removeprefix(bytes([midi.SYSEX])), place_of(element))
    elif name == "EndOfExclusive":
        yield from packets.go_on(tick, hex_bytes(element) or bytes([midi.END_OF_SYSEX]), place_of(element))
    elif messages := _channel_messages(element, name):
        yield from (Event(tick, message) for message in messages)
    elif content := _meta_content(element, name):
        yield Event(tick, *content)
    else:
        _leave_out(element, tally)


def _channel_messages(element: Element, name: str) -> list[bytes]:
    if name in CHANNEL_MESSAGES:
        status, attributes = CHANNEL_MESSAGES[name]
        return [bytes([status | _channel(element), *(integer(element, attribute) for attribute in attributes)])]
    if name == "PitchBendChange":
        return [midi.bend(_channel(element), integer(element, "Value", 0, midi.BEND_MAX))]
    return [midi.control(_channel(element), number, value) for number, value in _controls(element, name)]


def _controls(element: Element, name: str) -> list[tuple[int, int]]:
    if name in MODE_MESSAGES:
        return [(MODE_MESSAGES[name], 0)]
    if name == "MonoMode":
        return [(_MONO_MODE, integer(element, "Value"))]
    if name == "LocalControl":
        named = {"off": 0, "on": 127}.get(element.get("Value", "").strip().lower())
        return [(_LOCAL_CONTROL, integer(element, "Value") if named is None else named)]
    if name == "ControlChange14":
        number = integer(element, "Control", 0, _FINE - 1)
        return _in_halves(element, "Value", number, number + _FINE)
    if name in _PARAMETERS:
        attribute, selector = _PARAMETERS[name]
        selection = _in_halves(element, attribute, selector, selector - 1)
        return selection + _in_halves(element, "Value", midi.DATA_ENTRY, midi.DATA_ENTRY_FINE)
    return []


def _in_halves(element: Element, attribute: str, coarse: int, fine: int) -> list[tuple[int, int]]:
    value = integer(element, attribute, 0, _LAST_14_BIT)
    return [(coarse, value >> 7), (fine, value & 0x7F)]


def _channel(element: Element) -> int:
    return integer(element, "Channel", 1, midi.CHANNELS) - 1


def _meta_content(element: Element, name: str) -> tuple[bytes, int] | None:
    if name in TEXTS:
        return "".join(element.itertext()).encode(), TEXTS[name]
    if name in NUMBERS:
        kind, widths = NUMBERS[name]
        fields = (integer(element, field, 0, 256**width - 1).to_bytes(width) for field, width in widths.items())
        return b"".join(fields), kind
    if name in UNREAD:
        return b"", UNREAD[name]
    if name == "KeySignature":
        minor = element.get("Mode", "").strip().lower() in ("1", "minor")
        return meta.key_signature(integer(element, "Fifths", -128, 255), minor), meta.KEY_SIGNATURE
    if name == "SequencerSpecific":
        return hex_bytes(element), meta.SEQUENCER_SPECIFIC
    if name == "OtherMetaEvent":
        return hex_bytes(element), integer(element, "Number", 0, 255)
    return None


def _leave_out(element: Element, tally: Tally) -> None:
    tally.add(f"<{local_name(element)}> does not belong here in MIDI XML, and is left out", place_of(element))
