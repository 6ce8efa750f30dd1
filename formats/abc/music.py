"""The lines of music of one voice, read sign by sign into bars."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ...model.limits import MAX_BARS, require_at_most
from . import fields
from .letters import spelt_out
from .lyrics import underlay
from .marks import HAIRPINS, decoration, quoted
from .written import Bar, Event, Mark, Pitch, Sign, Tuplet, Voice

_LENGTH = r"\d{0,3}/{0,6}\d{0,3}"
_NOTE = re.compile(rf"(\^\^|__|[\^_]/?|=)?([A-Ga-g])([,']{{0,8}})({_LENGTH})(-?)")
_PASSES = r"\d{1,2}(?:[,-]\d{1,2})*"
_TOKENS = {
    "note": _NOTE.pattern,
    "gap": r"\s+",
    "bar_line": rf"(?:\.?:*\[?\|[|\]:]*|::+)(?:{_PASSES})?",
    "ending": rf"\[{_PASSES}",
    "chord": rf"\[[^\[\]|]*\]{_LENGTH}",
    "rest": rf"[zx]{_LENGTH}",
    "bars_of_rest": r"[ZX]\d{0,5}",
    "tie": r"\.?-",
    "broken_rhythm": r"<{1,3}|>{1,3}",
    "tuplet": r"\([2-9](?::\d?){0,2}",
    "slur": r"\.?\(|\)",
    "grace": r"\{/?|\}",
    "overlay": "&",
    "words": r'"[^"]*"',
    "decoration": r"![^!\s|]+!|\+[^+\s|]+\+|[.~HLMOPSTuv]",
    "layout": r"[`\\$!*]|y\d*",
    "unknown": ".",
}
_TOKEN = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _TOKENS.items()))
_TUPLET_BASES = {2: 3, 3: 2, 4: 3, 6: 2, 8: 3}
_BAR_LINES = {"||": "dbl", "[|": "dbl", "|]": "end", "[|]": "invis", ".|": "dotted"}
_LONGEST_VALUE_QUARTERS = 8


class VoiceReader:
    """`count` is told how many notes and rests are made. Signs and marks wait for the event that follows them."""

    def __init__(self, count: Callable[[int], None]) -> None:
        self.voice = Voice()
        self._count = count
        self._bar = Bar()
        self._metre = fields.metre_in("none")
        self._unit: Fraction | None = None
        self._octaves = self._clef_octaves = 0
        self._signs: dict[str, Sign] = {}
        self._marks: list[Mark] = []
        self._graces: list[Event] = []
        self._grace_opening = ""
        self._lines: dict[str, list[Mark]] = {"slur": [], "hairpin": []}
        self._latest: Event | None = None
        self._last_in_layer: dict[int, Event] = {}
        self._beam = 0
        self._next_scale = Fraction(1)
        self._tuplet_places: list[Tuplet] = []
        self._sung: list[tuple[Bar, Event]] = []
        self._verse = 0

    def field(self, letter: str, value: str) -> None:
        match letter:
            case "K" | "V":
                self._set_up(value, fields.key_in(value) if letter == "K" else None)
            case "M":
                self._metre = self._signs["meterSig"] = fields.metre_in(value)
            case "L":
                self._unit = fields.fraction_in(value) or self._unit
            case "Q":
                self._marks += fields.tempos_in(value, self._unit_quarters())
            case "w":
                self._verse += 1
                underlay(value, self._sung, self._verse)

    def begin_line(self) -> None:
        self._sung, self._verse = [], 0

    def read(self, music: str) -> str:
        """Gives the characters that mean nothing."""
        unknown = ""
        for token in _TOKEN.finditer(music):
            if token.lastgroup == "unknown":
                unknown += token[0]
            elif token.lastgroup != "layout":
                getattr(self, f"_read_{token.lastgroup}")(token[0])
        return unknown

    def end_line(self) -> None:
        self._read_gap("")
        if not any(self._bar.layers):
            self._hand_back_marks()

    def finish(self) -> Voice:
        self._read_bar_line("|")
        return self.voice

    def _set_up(self, value: str, key: Sign | None) -> None:
        if key is not None:
            self._signs["keySig"] = key
        if (clef := fields.clef_in(value)) is not None:
            self._signs["clef"] = clef
            self._clef_octaves = {"below": -1, "above": 1}.get(clef.attributes.get("dis.place", ""), 0)
        if (octaves := fields.setting_in(value, "octave")) is not None:
            self._octaves = octaves
        self.voice.semitones = fields.setting_in(value, "transpose") or self.voice.semitones
        self.voice.name = fields.name_in(value) or self.voice.name

    def _unit_quarters(self) -> Fraction:
        """Without an `L:`, the first metre decides it for good."""
        if self._unit is None:
            beats, unit = fields.metre_of(self._metre)
            self._unit = Fraction(1, 4) if beats / unit < 3 / 4 else Fraction(1, 2)
        return self._unit

    def _pitch(self, note: re.Match[str]) -> Pitch:
        accidental, letter, commas, _, tie = note.groups()
        octave = 4 + letter.islower() + commas.count("'") - commas.count(",") + self._octaves + self._clef_octaves
        return Pitch(letter.lower(), min(max(octave, 0), 9), fields.ACCIDENTALS.get(accidental, ""), bool(tie))

    def _read_note(self, text: str) -> None:
        self._read_chord(f"[{text}]")

    def _read_chord(self, text: str) -> None:
        """A chord is as long as its first note."""
        inside, _, length = text[1:].partition("]")
        if notes := list(_NOTE.finditer(inside)):
            quarters = self._unit_quarters() * _multiple(notes[0][4]) * _multiple(length)
            self._add(Event("note", quarters, [self._pitch(note) for note in notes]))

    def _read_rest(self, text: str) -> None:
        self._add(Event("rest" if text[0] == "z" else "space", self._unit_quarters() * _multiple(text[1:])))

    def _read_bars_of_rest(self, text: str) -> None:
        for index in range(int(text[1:] or 1)):
            if index:
                self._read_bar_line("|")
            self._add(Event("mRest", Fraction(0)))

    def _add(self, event: Event) -> None:
        self._count(max(len(event.pitches), 1) * (1 + event.quarters // _LONGEST_VALUE_QUARTERS))
        if self._grace_opening:
            if event.pitches:
                self._graces.append(replace(event, slashed="/" in self._grace_opening))
            return
        event.quarters, self._next_scale = event.quarters * self._next_scale, Fraction(1)
        self._beam += bool(self._signs)
        event.beam, event.tuplet = self._beam, self._tuplet_places.pop() if self._tuplet_places else None
        event.signs, event.marks, event.graces = list(self._signs.values()), self._marks, self._graces
        self._signs, self._marks, self._graces = {}, [], []
        layer = len(self._bar.layers)
        if (before := self._last_in_layer.get(layer)) is not None:
            _join_ties(before, event)
        self._latest = self._last_in_layer[layer] = event
        self._bar.layers[-1].append(event)
        if event.pitches and layer == 1:
            self._sung.append((self._bar, event))

    def _read_gap(self, _: str) -> None:
        self._beam += 1

    def _read_tie(self, _: str) -> None:
        for pitch in self._latest.pitches if self._latest and not self._grace_opening else ():
            pitch.tied_on = True

    def _read_broken_rhythm(self, text: str) -> None:
        if self._latest is not None and not self._grace_opening and self._next_scale == 1:
            short = Fraction(1, 2 ** len(text))
            first, self._next_scale = (2 - short, short) if text[0] == ">" else (short, 2 - short)
            self._latest.quarters *= first

    def _read_tuplet(self, text: str) -> None:
        count, base, notes = (int(number or 0) for number in [*text[1:].split(":"), "", ""][:3])
        is_compound = fields.metre_of(self._metre).units_per_beat == 3
        base = base or _TUPLET_BASES.get(count, 3 if is_compound else 2)
        self._tuplet_places = [Tuplet(count, base)] * (notes or count)

    def _read_slur(self, text: str) -> None:
        if not self._grace_opening:
            self._open_or_close(Mark("slur"), opens=text != ")")

    def _open_or_close(self, line: Mark, *, opens: bool) -> None:
        if opens:
            self._marks.append(line)
            self._lines[line.tag].append(line)
        elif self._lines[line.tag]:
            self._lines[line.tag].pop().last = self._latest

    def _read_grace(self, text: str) -> None:
        self._grace_opening = "" if text == "}" else text

    def _read_overlay(self, _: str) -> None:
        self._count(1)
        self._bar.layers.append([])

    def _read_words(self, text: str) -> None:
        if words := text[1:-1].strip():
            self._marks.append(quoted(spelt_out(words)))

    def _read_decoration(self, text: str) -> None:
        name = text[1:-1] or text
        if name[:-1] in HAIRPINS and name[-1] in "()":
            self._open_or_close(Mark("hairpin", {"form": HAIRPINS[name[:-1]]}), opens=name[-1] == "(")
        elif name != "trill)":
            self._marks.append(decoration(name))

    def _read_ending(self, text: str) -> None:
        self._bar.ending = text.removeprefix("[")

    def _read_bar_line(self, text: str) -> None:
        """Bar lines with no notes between them, as at the end of one line and the start of the next, are one."""
        line = text.rstrip("0123456789,-")
        bars = self.voice.bars
        self._hand_back_marks()
        self._grace_opening, self._tuplet_places = "", []
        if any(self._bar.layers):
            bars.append(self._bar)
            require_at_most(len(bars), MAX_BARS, "bars")
            self._bar = Bar()
        if bars and line.startswith(":"):
            bars[-1].right, bars[-1].times = "rptend", len(line) - len(line.lstrip(":")) + 1 if "|" in line else 2
        elif bars and bars[-1].right != "rptend":
            bars[-1].right = _BAR_LINES.get(line, bars[-1].right)
        self._bar.repeat_start |= line.endswith(":")
        self._bar.ending = text[len(line) :] or self._bar.ending

    def _hand_back_marks(self) -> None:
        """A fermata or words such as Fine at a bar line belong to the note before it."""
        if self._latest is not None:
            self._latest.marks += [mark for mark in self._marks if mark.tag in ("dir", "fermata", "breath")]
            self._marks = [mark for mark in self._marks if mark.tag not in ("dir", "fermata", "breath")]


def _multiple(length: str) -> Fraction:
    """`3`, `3/2`, `/` for a half, and `//` for a quarter."""
    count, *rest = length.split("/")
    divisor = int(rest[-1] or 2) * 2 ** (len(rest) - 1) if rest else 1
    return Fraction(int(count or 1) or 1, divisor or 1)


def _join_ties(before: Event, after: Event) -> None:
    """A tie to another pitch is no tie."""
    for start in before.pitches:
        if start.tied_on:
            stop = next(
                (each for each in after.pitches if (each.letter, each.octave) == (start.letter, start.octave)), None
            )
            start.tied_on = stop is not None
            if stop is not None:
                stop.tied_back = True
