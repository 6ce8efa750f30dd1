"""MIDI 1.0 messages. A message is its bytes; channels count from 0."""

from typing import Final

NOTE_OFF: Final = 0x80
NOTE_ON: Final = 0x90
KEY_PRESSURE: Final = 0xA0
CONTROL: Final = 0xB0
PROGRAM: Final = 0xC0
CHANNEL_PRESSURE: Final = 0xD0
BEND: Final = 0xE0
SYSEX: Final = 0xF0
END_OF_SYSEX: Final = 0xF7

BANK: Final = 0
MODULATION: Final = 1
DATA_ENTRY: Final = 6
VOLUME: Final = 7
PAN: Final = 10
EXPRESSION: Final = 11
BANK_FINE: Final = 32
DATA_ENTRY_FINE: Final = 38
SUSTAIN: Final = 64
SOSTENUTO: Final = 66
SOFT: Final = 67
NRPN_FINE: Final = 98
NRPN: Final = 99
RPN_FINE: Final = 100
RPN: Final = 101
ALL_SOUND_OFF: Final = 120
ALL_CONTROLLERS_OFF: Final = 121
ALL_NOTES_OFF: Final = 123
SILENCERS: Final = (ALL_SOUND_OFF, ALL_NOTES_OFF)
"""The controllers that end every note of their channel."""
PEDAL_DOWN: Final = 64
"""The least value at which a pedal or switch is on."""

CHANNELS: Final = 16
DRUM_CHANNEL: Final = 9
BEND_CENTRE: Final = 8192
BEND_MAX: Final = 16383

_SYSTEM_LENGTHS = {0xF1: 2, 0xF2: 3, 0xF3: 2}
_PITCH_CLASSES = ("C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B")


def length_of(status: int) -> int:
    """How many bytes a message with this status has. System exclusive has no fixed length, and gives 1."""
    if status >= SYSEX:
        return _SYSTEM_LENGTHS.get(status, 1)
    return 2 if status & 0xF0 in (PROGRAM, CHANNEL_PRESSURE) else 3


def fault_in(message: bytes) -> str | None:
    """Why a device could not be sent these bytes, or None if they are one whole message."""
    if not message or message[0] < NOTE_OFF:
        return "it must begin with a status byte, 0x80 to 0xFF"
    data = message[1:]
    if message[0] == SYSEX:
        if message[-1] != END_OF_SYSEX:
            return "a system exclusive message must end with 0xF7"
        data = data[:-1]
    elif len(message) != length_of(message[0]):
        return f"status 0x{message[0]:02X} takes {length_of(message[0]) - 1} data bytes"
    return None if data.isascii() else "data bytes must be 0 to 127"


def is_note_on(message: bytes) -> bool:
    return message[0] & 0xF0 == NOTE_ON and message[2] > 0


def is_note_off(message: bytes) -> bool:
    kind = message[0] & 0xF0
    return kind == NOTE_OFF or (kind == NOTE_ON and message[2] == 0)


def note_on(channel: int, key: int, velocity: int) -> bytes:
    return bytes((NOTE_ON | channel, key, velocity))


def note_off(channel: int, key: int, velocity: int = 64) -> bytes:
    return bytes((NOTE_OFF | channel, key, velocity))


def control(channel: int, number: int, value: int) -> bytes:
    return bytes((CONTROL | channel, number, value))


def program(channel: int, number: int) -> bytes:
    return bytes((PROGRAM | channel, number))


def bend(channel: int, value: int) -> bytes:
    """A pitch wheel message. `value` is 0 to 16383."""
    return bytes((BEND | channel, value & 0x7F, value >> 7))


def key_name(key: int) -> str:
    """A key's name, with middle C (60) as C4."""
    return f"{_PITCH_CLASSES[key % 12]}{key // 12 - 1}"
