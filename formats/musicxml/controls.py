"""Sounds, pedals and bar-line signs, as the MEI control events that mean the same."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from .. import hints
from ..xml import Element
from .numbers import decimal, whole

_JUMPS = {"segno": "segno", "coda": "coda", "dacapo": "daCapo", "dalsegno": "dalSegno", "fine": "fine"}
_SOUND_PEDALS = {"damper-pedal": "sustain", "soft-pedal": "soft", "sostenuto-pedal": "sostenuto"}
_PEDAL_MOVES = {"start": "down", "sostenuto": "down", "resume": "down", "stop": "up", "change": "bounce"}
_ORNAMENTS = {
    "trill-mark": ("trill", "upper"),
    "mordent": ("mordent", "lower"),
    "inverted-mordent": ("mordent", "upper"),
    "turn": ("turn", "upper"),
    "inverted-turn": ("turn", "lower"),
}
_FORTE_VELOCITY = 90
_GENERAL_MIDI_BANKS = (1, 120 * 128 + 1, 121 * 128 + 1)
_USUAL_PASSES = {"dacapo": "1", "dalsegno": "1", "tocoda": "2", "fine": "2"}


class Control(NamedTuple):
    tag: str
    attributes: dict[str, str]
    text: str = ""


def velocity(percent_of_forte: str | None) -> str | None:
    """MuseScore writes a negative value where it has none."""
    percent = decimal(percent_of_forte)
    return None if percent is None or percent < 0 else str(min(round(percent * _FORTE_VELOCITY / 100), 127))


def unplayed(problem: str) -> Control:
    return Control("dir", {hints.UNPLAYED: problem})


def bank_controls(holder: Element) -> Iterator[Control]:
    """Other banks mean something only to the synthesizer for which they were chosen."""
    for bank in holder.iterfind("midi-instrument/midi-bank"):
        if (number := whole(bank.text, 1)) not in _GENERAL_MIDI_BANKS:
            yield unplayed(f"MIDI bank {number} is not selected; the General MIDI sound is played")


def jump_controls(holder: Element) -> Iterator[Control]:
    """The jumps and their targets in the attributes of a `sound` or a `barline`."""
    for name, function in _JUMPS.items():
        if (label := holder.get(name, "no")) != "no":
            yield Control("repeatMark", {"func": function, "label": label})
    if (target := holder.get("tocoda")) is not None:
        yield Control("repeatMark", {"func": "coda", "type": hints.TO_CODA, "label": target})


def barline_controls(barline: Element) -> Iterator[Control]:
    yield from jump_controls(barline)
    for sign in barline.iterchildren("segno", "coda"):
        if barline.get(str(sign.tag)) is None:
            yield Control("repeatMark", {"func": str(sign.tag)})


def sound_controls(sound: Element, direction: Element | None) -> Iterator[Control]:
    """What a `sound` asks for, apart from what the direction that holds it also draws."""
    drawn = set() if direction is None else {sign.tag for sign in direction.iterfind("direction-type/*")}
    yield from jump_controls(sound)
    yield from bank_controls(sound)
    passes = sound.get("time-only")
    if passes and not any(sound.get(jump) and passes == usual for jump, usual in _USUAL_PASSES.items()):
        yield unplayed("a direction meant only for certain passes (time-only) is followed as if it were not")
    if (tempo := decimal(sound.get("tempo"))) and tempo > 0:
        yield Control("tempo", {"midi.bpm": str(tempo)})
    if "dynamics" not in drawn and (level := velocity(sound.get("dynamics"))):
        yield Control("dynam", {"val": level})
    if pizzicato := sound.get("pizzicato"):
        yield Control("dir", {}, "pizz." if pizzicato == "yes" else "arco")
    if (swing := sound.find("swing")) is not None:
        first, second = (max(whole(swing.findtext(name), 1), 1) for name in ("first", "second"))
        value = "16" if swing.findtext("swing-type") == "16th" else "8"
        yield Control("dir", {hints.SWING: str(Fraction(first, first + second)), "dur": value})
    for name, function in _SOUND_PEDALS.items():
        if "pedal" not in drawn and (depth := sound.get(name)):
            percent = whole(depth, 100 if depth == "yes" else 0)
            move = "down" if percent > 66 else "half" if percent > 33 else "up"
            yield Control("pedal", {"func": function, "dir": move})


def pedal_controls(direction: Element, held: dict[str, str]) -> Iterator[Control]:
    """`held` remembers which pedal each numbered line stands for, since only its start says so."""
    for pedal in direction.iterfind("direction-type/pedal"):
        kind, number = pedal.get("type", ""), pedal.get("number", "1")
        if kind in ("start", "sostenuto"):
            held[number] = "sustain" if kind == "start" else kind
        if kind in _PEDAL_MOVES:
            yield Control("pedal", {"func": held.get(number, "sustain"), "dir": _PEDAL_MOVES[kind]})


def hidden_controls(notations: Element, note_id: str) -> Iterator[Control]:
    """Ornaments and fermatas that are not printed. They are there only to be heard, and Verovio drops them."""
    for sign in notations.iter("fermata", *_ORNAMENTS):
        tag, form = _ORNAMENTS.get(str(sign.tag), ("fermata", "norm"))
        yield Control(tag, {"startid": f"#{note_id}", "form": form})
    if notations.xpath("arpeggiate | glissando | slide | ornaments/tremolo[@type='start']"):
        yield unplayed("an arpeggio, glissando or tremolo between two notes is not played if it is not printed")
