"""The types of meta event, and the content of those that hold numbers."""

from typing import Final

from ...model.bars import Metre, TextKind
from ...model.text import printable
from ..decoding import decode_western

SEQUENCE_NUMBER: Final = 0x00
TEXT: Final = 0x01
COPYRIGHT: Final = 0x02
TRACK_NAME: Final = 0x03
INSTRUMENT_NAME: Final = 0x04
LYRIC: Final = 0x05
MARKER: Final = 0x06
CUE_POINT: Final = 0x07
PROGRAM_NAME: Final = 0x08
DEVICE_NAME: Final = 0x09
CHANNEL_PREFIX: Final = 0x20
PORT: Final = 0x21
END_OF_TRACK: Final = 0x2F
SET_TEMPO: Final = 0x51
SMPTE_OFFSET: Final = 0x54
TIME_SIGNATURE: Final = 0x58
KEY_SIGNATURE: Final = 0x59
XMF_PATCH_TYPE: Final = 0x60
SEQUENCER_SPECIFIC: Final = 0x7F

TEXT_KINDS: Final[dict[int, TextKind]] = {
    TEXT: "text",
    COPYRIGHT: "copyright",
    INSTRUMENT_NAME: "instrument",
    LYRIC: "lyric",
    CUE_POINT: "cue",
    PROGRAM_NAME: "program",
    DEVICE_NAME: "device",
}

SLOWEST_TEMPO_US: Final = 0xFFFFFF
MOST_FIFTHS: Final = 7
FINEST_UNIT: Final = 64

_CLOCKS_PER_WHOLE = 96
_THIRTY_SECONDS_PER_QUARTER = 8


def text_in(content: bytes) -> str:
    """A file does not say its encoding, and many pad their texts with zeros."""
    return printable(decode_western(content.rstrip(b"\0")).replace("\r\n", "\n").replace("\r", "\n"))


def tempo_in(content: bytes) -> int | None:
    """Microseconds per quarter note, or None if the event makes no sense."""
    return (int.from_bytes(content[:3]) or None) if len(content) >= 3 else None


def metre_in(content: bytes) -> Metre | None:
    if len(content) < 2 or not content[0] or 1 << content[1] > FINEST_UNIT:
        return None
    return Metre(content[0], 1 << content[1])


def key_in(content: bytes) -> tuple[int, bool] | None:
    """The fifths of a key signature, and whether the key is minor."""
    fifths = int.from_bytes(content[:1], signed=True)
    return (fifths, content[1:2] == b"\1") if content and abs(fifths) <= MOST_FIFTHS else None


def usual_fifths(fifths: int) -> int:
    """Beyond seven sharps or flats, the key that sounds the same."""
    return fifths if abs(fifths) <= MOST_FIFTHS else (fifths + 6) % 12 - 6


def time_signature(metre: Metre) -> bytes:
    clocks = min(_CLOCKS_PER_WHOLE * metre.units_per_beat // metre.unit, 0xFF)
    return bytes((metre.beats, metre.unit.bit_length() - 1, clocks, _THIRTY_SECONDS_PER_QUARTER))


def key_signature(fifths: int, minor: bool) -> bytes:
    return bytes((fifths & 0xFF, minor))
