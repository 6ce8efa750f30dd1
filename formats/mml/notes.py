"""The short notation between tags: `5([B D] Cs:8. R)3`."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from .markup import Place, Text

TICKS_PER_QUARTER = 384
ACCIDENTALS = {"ss": 2, "s": 1, "#": 1, "ff": -2, "f": -1, "b": -1, "hh": 0, "h": 0, "n": 0}

_NUMBER = r"\d{1,9}(?:\.\d{1,9})?"
_LENGTH = rf"(?::\s*(?:(?P<ms>{_NUMBER})\s*ms|(?P<ticks>\d{{1,9}})\s*t(?:icks?)?|(?P<part>\d{{1,9}})))?"
_DOTS = r"(?P<dots>\.\.?(?!\.))?"
_ATOM = re.compile(
    rf"""(?:(?P<gap>\.\.\.+|…)
    |(?P<hertz>{_NUMBER})\s*Hz
    |(?P<octave>\d)?(?:(?P<open>[(\[])|(?P<step>[A-G])(?P<before>\d(?![A-G(\[]))?
        (?P<accidental>ss|ff|hh|[s\#fbhn])?(?P<after>\d(?![A-G(\[]))?
        (?:(?P<cents>[+-]{_NUMBER})(?:cents?|c|¢|&cent;))?)
    |(?P<rest>R)|(?P<close>\))(?P<times>\d++(?![A-GR(\[]))?|(?P<chord_end>\])|(?=:))
    {_LENGTH}{_DOTS}""",
    re.VERBOSE,
)
_SPACE = re.compile(r"[\s,]*")
_REMEDY = "Write notes like 4Cs:8. (octave, name, s or f, length, dot), rests as R, chords in [ ] and groups in ( )."


class Length(NamedTuple):
    """In quarters or in milliseconds; with neither, the length in force."""

    quarters: Fraction | None = None
    ms: Fraction | None = None
    dots: int = 0

    @property
    def stated(self) -> bool:
        return self.quarters is not None or self.ms is not None


class Note(NamedTuple):
    """A rest has neither `step` nor `hertz`."""

    place: Place
    length: Length
    step: str = ""
    octave: int | None = None
    alter: int | None = None
    cents: float = 0
    hertz: float = 0


class Open(NamedTuple):
    """A bracket. Its `length` is written after the closing one."""

    place: Place
    chord: bool = False
    octave: int | None = None
    length: Length = Length()


class Close(NamedTuple):
    place: Place
    chord: bool = False
    times: int = 1
    length: Length = Length()


class DefaultLength(NamedTuple):
    length: Length


class Gap(NamedTuple):
    """The `...` by which an excerpt leaves music out."""

    place: Place


Atom = Note | Open | Close | DefaultLength | Gap


def read_atoms(text: Text) -> Iterator[Atom]:
    position = 0
    while (space := _SPACE.match(text.text, position)) and (position := space.end()) < len(text.text):
        place = text.place.after(position)
        match = _ATOM.match(text.text, position)
        if match is None or match.end() == position:
            word = text.text[position : position + 20].split()[0]
            raise place.error(f'"{word}" is not a note', _REMEDY)
        yield _atom(match, place)
        position = match.end()


def read_length(text: str, place: Place) -> Length:
    """A length without its colon, as a tag gives it."""
    match = re.fullmatch(_LENGTH + _DOTS, f":{text.removeprefix(':')}")
    if match is None:
        raise place.error(f'"{text}" is not a length', "Write 4 for a quarter, 8. for a dotted eighth, 210ms or 96t.")
    return _length(match, place)


def _atom(match: re.Match[str], place: Place) -> Atom:
    length = _length(match, place)
    octave = match["octave"] or match["before"] or match["after"]
    if match["gap"]:
        return Gap(place)
    if match["open"]:
        if length != Length():
            raise place.error("a length cannot open a group", "Write it after the closing bracket: (A B):8.")
        return Open(place, match["open"] == "[", int(octave) if octave else None)
    if match["close"] or match["chord_end"]:
        # Cutting the digits short keeps a vast count vast, and cheap to convert.
        return Close(place, bool(match["chord_end"]), int((match["times"] or "1")[:18]), length)
    if match["step"]:
        alter = ACCIDENTALS.get(match["accidental"])
        return Note(place, length, match["step"], int(octave) if octave else None, alter, float(match["cents"] or 0))
    if match["hertz"] and not float(match["hertz"]):
        raise place.error("a pitch cannot be 0 Hz", "Write R for a rest.")
    if match["hertz"] or match["rest"]:
        return Note(place, length, hertz=float(match["hertz"] or 0))
    return DefaultLength(length)


def _length(match: re.Match[str], place: Place) -> Length:
    dots = len(match["dots"] or "")
    amount = match["ms"] or match["ticks"] or match["part"]
    if amount is None:
        return Length(dots=dots)
    if not Fraction(amount) or (match["part"] and int(amount) > 4 * TICKS_PER_QUARTER):
        raise place.error(f"{amount} is not a length", "Give 1 for a whole note, 2 for a half, and so on.")
    if match["ms"]:
        return Length(ms=Fraction(amount), dots=dots)
    return Length(Fraction(int(amount), TICKS_PER_QUARTER) if match["ticks"] else Fraction(4, int(amount)), dots=dots)
