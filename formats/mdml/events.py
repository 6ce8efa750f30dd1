"""MDML's events, and how it names keys."""

import re

from ...model import midi
from ...model.bars import Metre
from ..smf import meta
from ..smf.fields import decimal, fault, integer
from ..xml import Element, local_name

TEXTS = {
    "text": meta.TEXT,
    "copyright": meta.COPYRIGHT,
    "trackname": meta.TRACK_NAME,
    "instrument": meta.INSTRUMENT_NAME,
    "lyric": meta.LYRIC,
    "marker": meta.MARKER,
    "cuepoint": meta.CUE_POINT,
}
LAST_PROGRAM = (1 << 21) - 1

_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_KEY = re.compile(r"([A-Ga-g])(#{0,2}|b{0,2})([0-9]{1,2})")
_SIGNATURE = re.compile(r"\s*([1-9][0-9]{0,2})\s*/\s*([1-9][0-9]{0,2})\s*")
_TEMPOS_BPM = (3.576, 60_000_000)


def key_name(key: int) -> str:
    """Key 0 is C0, so middle C is C5."""
    return f"{_NAMES[key % 12]}{key // 12}"


def key_of(element: Element) -> int:
    text = element.get("n", "").strip()
    if text.isdecimal():
        return integer(element, "n")
    if name := _KEY.fullmatch(text):
        key = _NAMES.index(name[1].upper()) + name[2].count("#") - name[2].count("b") + 12 * int(name[3])
        if 0 <= key <= 127:
            return key
    raise fault(element, f'n="{text:.40}" is not a note', "Give C0 to G10, such as F#6. Middle C is C5.")


def message_of(element: Element, channel: int) -> bytes | None:
    """The message of an element that stands for just one, and depends on no other element."""
    match local_name(element):
        case "pitch":
            bend = integer(element, "p", -midi.BEND_CENTRE, midi.BEND_CENTRE)
            return midi.bend(channel, min(midi.BEND_CENTRE + bend, midi.BEND_MAX))
        case "keytouch":
            return bytes((midi.KEY_PRESSURE | channel, key_of(element), integer(element, "v")))
        case "pressure":
            return bytes((midi.CHANNEL_PRESSURE | channel, integer(element, "v")))
    return None


def meta_of(element: Element) -> tuple[bytes, int] | None:
    """The content and the type of the meta event that an element stands for."""
    match name := local_name(element):
        case "tempo":
            tempo_us = round(60e6 / decimal(element, "bpm", *_TEMPOS_BPM))
            return min(tempo_us, meta.SLOWEST_TEMPO_US).to_bytes(3), meta.SET_TEMPO
        case "timesignature":
            return _time_signature(element), meta.TIME_SIGNATURE
        case "keysignature":
            fifths = integer(element, "key", -128, 127)
            return meta.key_signature(fifths, element.get("mode") == "minor"), meta.KEY_SIGNATURE
        case "smpteoffset":
            return b"", meta.SMPTE_OFFSET
        case "sequence":
            return b"", meta.SEQUENCE_NUMBER
    return ("".join(element.itertext()).encode(), TEXTS[name]) if name in TEXTS else None


def _time_signature(element: Element) -> bytes:
    """One that a MIDI file could not state, such as 7/6, is given no content, and so gets a warning later."""
    text = element.get("signature", "")
    if (numbers := _SIGNATURE.fullmatch(text)) is None:
        raise fault(element, f'signature="{text:.40}" is not a time signature', 'Write it like "3/4".')
    metre = Metre(int(numbers[1]), int(numbers[2]))
    return meta.time_signature(metre) if metre.beats <= 0xFF and metre.unit.bit_count() == 1 else b""
