"""Letter names, accidentals and key signatures. A step counts the white keys from C0."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ....formats.xml import Element
from ....model import pitch

LETTERS = {letter: step for step, letter in enumerate(pitch.LETTERS.lower())}

_SEMITONES = tuple(pitch.SEMITONES.values())
_SHARPS = pitch.SHARPS.lower()
_SIGNATURE = re.compile(r"(\d{1,2})([sf])")
_COMMA = 12 / 53

ALTERATIONS: Mapping[str, float] = {
    "n": 0,
    "s": 1,
    "f": -1,
    "ss": 2,
    "x": 2,
    "ff": -2,
    "xs": 3,
    "sx": 3,
    "ts": 3,
    "tf": -3,
    "nf": -1,
    "ns": 1,
    "su": 1.5,
    "sd": 0.5,
    "fu": -0.5,
    "fd": -1.5,
    "nu": 0.5,
    "nd": -0.5,
    "xu": 2.5,
    "xd": 1.5,
    "ffu": -1.5,
    "ffd": -2.5,
    "1qs": 0.5,
    "3qs": 1.5,
    "1qf": -0.5,
    "3qf": -1.5,
    "sori": 0.5,
    "koron": -0.5,
    "ks": _COMMA,
    "bs": 4 * _COMMA,
    "kms": 5 * _COMMA,
    "bms": 8 * _COMMA,
    "kf": -_COMMA,
    "bf": -4 * _COMMA,
    "kmf": -5 * _COMMA,
    "bmf": -8 * _COMMA,
}
"""Semitones, by MEI's name for the accidental. Turkish accidentals count commas, of which an octave has 53."""


@dataclass(frozen=True, slots=True)
class KeySignature:
    """`alterations` are by letter, C being 0. `fifths` is None if the signature is not a usual one."""

    fifths: int | None = 0
    alterations: Mapping[int, float] = field(default_factory=dict)


def key_signature(signature: str | None, accidentals: list[Element]) -> KeySignature:
    if accidentals:
        named = [
            (LETTERS.get(sign.get("pname", "")), ALTERATIONS.get(sign.get("accid", ""), 0)) for sign in accidentals
        ]
        return KeySignature(None, {letter: alteration for letter, alteration in named if letter is not None})
    found = _SIGNATURE.match(signature or "")
    return key_of_fifths(0 if found is None else int(found[1]) * (1 if found[2] == "s" else -1))


def key_of_fifths(fifths: int) -> KeySignature:
    sign = -1 if fifths < 0 else 1
    order = _SHARPS[::sign]
    return KeySignature(fifths, {LETTERS[order[at % 7]]: sign * (at // 7 + 1) for at in range(abs(fifths))})


def key_of_step(step: int) -> int:
    return 12 * (step // 7 + 1) + _SEMITONES[step % 7]


def natural_key(letter: str, octave: int) -> int:
    return key_of_step(7 * octave + LETTERS.get(letter, 0))
