"""Writing MIDI XML, with absolute timestamps and one event to a line."""

from collections.abc import Mapping
from xml.sax.saxutils import escape

from ...model import midi
from ...model.controllers import value_of
from ...model.errors import Warn
from ...model.score import Score
from ..smf import meta
from ..smf.sequence import Event
from ..smf.sequencing import sequence_of, warn_of_lost_mix
from .elements import CHANNEL_MESSAGES, NUMBERS, TEXTS

_PROLOGUE = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE MIDIFile PUBLIC "-//Recordare//DTD MusicXML 3.0 MIDI//EN" "http://www.musicxml.org/dtds/midixml.dtd">"""
_MESSAGE_NAMES = {status: (name, attributes) for name, (status, attributes) in CHANNEL_MESSAGES.items()}
_TEXT_NAMES = {kind: name for name, kind in TEXTS.items()}
_NUMBER_NAMES = {kind: (name, widths) for name, (kind, widths) in NUMBERS.items()}


def export(score: Score, warn: Warn) -> bytes:
    sequence = sequence_of(score)
    warn_of_lost_mix(sequence, warn)
    lines = [
        _PROLOGUE,
        "<MIDIFile>",
        f"  <Format>{sequence.type}</Format>",
        f"  <TrackCount>{len(sequence.tracks)}</TrackCount>",
        f"  <TicksPerBeat>{sequence.ticks_per_quarter}</TicksPerBeat>",
        "  <TimestampType>Absolute</TimestampType>",
    ]
    for number, track in enumerate(sequence.tracks):
        lines.append(f'  <Track Number="{number}">')
        lines += [f"    <Event><Absolute>{event.tick}</Absolute>{_markup(event)}</Event>" for event in track]
        lines.append("  </Track>")
    return "\n".join([*lines, "</MIDIFile>\n"]).encode()


def _markup(event: Event) -> str:
    return _message(event.data) if event.meta is None else _meta(event.meta, event.data)


def _message(message: bytes) -> str:
    if message[0] >= midi.SYSEX:
        name = "SystemExclusive" if message[0] == midi.SYSEX else "EndOfExclusive"
        return f"<{name}>{message.hex(' ').upper()}</{name}>"
    channel = {"Channel": (message[0] & 0x0F) + 1}
    if message[0] & 0xF0 == midi.BEND:
        return _empty("PitchBendChange", channel | {"Value": value_of(message)})
    name, attributes = _MESSAGE_NAMES[message[0] & 0xF0]
    return _empty(name, channel | dict(zip(attributes, message[1:], strict=True)))


def _meta(kind: int, content: bytes) -> str:
    if kind in _TEXT_NAMES:
        return f"<{_TEXT_NAMES[kind]}>{escape(meta.text_in(content))}</{_TEXT_NAMES[kind]}>"
    if kind == meta.KEY_SIGNATURE:
        return _empty("KeySignature", {"Fifths": int.from_bytes(content[:1], signed=True), "Mode": content[1]})
    name, widths = _NUMBER_NAMES[kind]
    values = {}
    for attribute, width in widths.items():
        values[attribute], content = int.from_bytes(content[:width]), content[width:]
    return _empty(name, values)


def _empty(name: str, attributes: Mapping[str, int]) -> str:
    return "<" + " ".join([name, *(f'{attribute}="{value}"' for attribute, value in attributes.items())]) + "/>"
