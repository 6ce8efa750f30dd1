"""ABC. Verovio converts it to MEI, but knows neither voices nor endings, so those are taken out first and put back."""

import re
import unicodedata
from dataclasses import dataclass, field
from html.entities import html5

from lxml import etree

from ..model.errors import IctusError, Warn
from ..model.limits import MAX_BARS, MAX_EVENTS, require_at_most
from ..model.text import one_line
from .mei.header import Credits, new_header
from .mei.tree import MEI, add, children, find_all, new, remove, wrap
from .xml import Element, text_of

_FIELD = re.compile(r"([A-Za-z]):\s*(.*)")
_INLINE_VOICE = re.compile(r"\[V:([^\]]*)\]")
_COMMENT = re.compile(r"(?<!\\)%.*")
_NAME = re.compile(r'\b(?:name|nm)=(?:"([^"]*)"|(\S+))')
_VOICE_SETTINGS = re.compile(r"\b(?:clef=)?((?:treble|alto|tenor|bass|perc)\S*)|\b(transpose=-?\d+)")
_QUOTED = re.compile(r'"[^"]*"')
_ENDING_OR_QUOTED = re.compile(r'"[^"]*"|(?:(?<=\|)\s*\[?|\[)(\d(?:[,-]\d)*)')
_TEMPO = re.compile(r"(?:^|\[)Q:(?:[^\n\]=]*?(\d+)/(\d{1,3})\s*=)?", re.MULTILINE)
_NOTE = re.compile("[A-Ga-gz]")
_BARLINE = re.compile(r"\|[|:\s]*")
_BARLINE_AT_END = re.compile(r"(\||\|\]|::)[\s\\$]*$")
_ACCENTS = dict(zip("`'^~\"cuvH", "\u0300\u0301\u0302\u0303\u0308\u0327\u0306\u030c\u030b", strict=True))
_LIGATURES = {"ss": "ß", "AE": "Æ", "ae": "æ", "OE": "Œ", "oe": "œ", "AA": "Å", "aa": "å", "/O": "Ø", "/o": "ø"}
_SPELLED_LETTER = re.compile(
    rf"\\u(?P<code>(?i:[0-9a-f]{{4}}))|\\(?P<ligature>{'|'.join(_LIGATURES)})"
    rf"|\\(?P<accent>[{''.join(_ACCENTS)}])(?P<letter>[A-Za-z])|&(?P<entity>[A-Za-z]+;)"
)
_ENDING_MARK = "ictus-ending "
_CLOSING_BARLINES = ("rptend", "rptboth", "dbl", "end")


@dataclass(slots=True)
class _Voice:
    settings: str = ""
    lines: list[str] = field(default_factory=list)


@dataclass(slots=True)
class _Tune:
    header: dict[str, list[str]] = field(default_factory=dict)
    voices: dict[str, _Voice] = field(default_factory=dict)

    def first(self, letter: str) -> str:
        return self.header.get(letter, [""])[0]

    def voice(self, declaration: str) -> _Voice:
        name, _, settings = declaration.strip().partition(" ")
        voice = self.voices.setdefault(name, _Voice())
        voice.settings += f" {settings}"
        return voice

    def text_for(self, voice: _Voice) -> str:
        """One voice as a tune of its own."""
        settings = _VOICE_SETTINGS.findall(_QUOTED.sub("", voice.settings))
        key = " ".join([self.first("K") or "C", *(f"clef={clef}" if clef else shift for clef, shift in settings)])
        fields = [f"{letter}:{self.first(letter)}" for letter in "MLQ" if self.first(letter)]
        return "\n".join(["X:1", "T:-", *fields, f"K:{key}", *_closed(voice.lines), "", ""])


class AbcSource:
    def __init__(self, text: str, warn: Warn) -> None:
        blocks = re.split(r"^(?=X:)", text, flags=re.MULTILINE)
        self._tunes = [tune for block in blocks if (tune := _read_tune(block)).voices]
        if not self._tunes:
            raise IctusError("holds no music: no tune has notes after its K: line", "Choose a file with a tune in it.")
        _require_within_limits(self._tunes)
        for number, line in enumerate(text.split("\n"), 1):
            if re.match(r"P:\s*\w\S", line):
                warn(f"line {number}: the order of parts is not followed; they play as written")
            elif not _FIELD.match(line) and "&" in _QUOTED.sub("", _COMMENT.sub("", line)):
                warn(f"line {number}: voices joined by & are played one after the other; give each a V: field")

    def for_verovio(self) -> str:
        return "".join(tune.text_for(voice) for tune in self._tunes for voice in tune.voices.values())

    def complete(self, mei: Element) -> None:
        """Make each tune a movement, with its voices as parts."""
        scores = iter(find_all(mei, "score"))
        body = new("body")
        for tune in self._tunes:
            parts = add(add(body, "mdiv", {"label": tune.first("T")}), "parts")
            for voice, score in zip(tune.voices.values(), scores, strict=False):
                _restore_endings(score)
                _restore_beat_units(score, tune.text_for(voice))
                name = _NAME.search(voice.settings)
                for staff in find_all(score, "staffDef")[:1] if name else []:
                    staff.insert(0, new("label", text=name and (name[1] or name[2])))
                # Verovio applies the key even after an accidental in the bar. The interpreter applies both.
                etree.strip_attributes(score, "accid.ges")
                for heading in find_all(score, "pgHead"):
                    remove(heading)
                add(parts, "part").extend(score)
        mei[:] = [new_header(self._credits()), new("music")]
        mei[1].append(body)

    def _credits(self) -> Credits:
        composer = ", ".join(dict.fromkeys(name for tune in self._tunes for name in tune.header.get("C", [])))
        titles = self._tunes[0].header.get("T", []) if len(self._tunes) == 1 else []
        return Credits("".join(titles[:1]), ", ".join(titles[1:]), composer)


def _require_within_limits(tunes: list[_Tune]) -> None:
    """Counted roughly, since Verovio would need minutes to find out exactly."""
    notes = bars = 0
    for tune in tunes:
        voices = ["".join(line for line in voice.lines if not _FIELD.match(line)) for voice in tune.voices.values()]
        notes += sum(len(_NOTE.findall(_QUOTED.sub("", music))) for music in voices)
        bars += max(len(_BARLINE.findall(music)) for music in voices)
    require_at_most(notes, MAX_EVENTS, "notes and rests")
    require_at_most(bars, MAX_BARS, "bars")


def _closed(lines: list[str]) -> list[str]:
    """Verovio loses the notes after the last barline."""
    last = max(index for index, line in enumerate(lines) if not _FIELD.match(line))
    if _BARLINE_AT_END.search(lines[last]):
        return lines
    return [*lines[:last], lines[last].rstrip("\\") + "|", *lines[last + 1 :]]


def _read_tune(block: str) -> _Tune:
    tune = _Tune()
    voice = None
    for written in block.split("\n"):
        line = _COMMENT.sub("", written).replace("\xa0", " ").strip()
        if line.startswith(("T:", "C:", "w:", "W:")):
            line = one_line(_SPELLED_LETTER.sub(_letter, line))
        named = _FIELD.match(line)
        if "K" in tune.header and not written.strip() and any(each.lines for each in tune.voices.values()):
            break
        if named and named[1] == "V":
            declared = tune.voice(named[2])
            voice = declared if "K" in tune.header else None
        elif "K" not in tune.header:
            if named:
                tune.header.setdefault(named[1], []).append(named[2])
        elif line:
            voice = _add_line(tune, voice, line, is_field=bool(named))
    tune.voices = {name: each for name, each in tune.voices.items() if not all(map(_FIELD.match, each.lines))}
    return tune


def _letter(spelled: re.Match[str]) -> str:
    """ABC spells a letter outside ASCII as in TeX, as in HTML, or by its number."""
    if spelled["accent"]:
        return unicodedata.normalize("NFC", spelled["letter"] + _ACCENTS[spelled["accent"]])
    if spelled["code"]:
        return chr(int(spelled["code"], 16))
    return _LIGATURES.get(spelled["ligature"]) or html5.get(spelled["entity"], spelled[0])


def _add_line(tune: _Tune, voice: _Voice | None, line: str, is_field: bool) -> _Voice | None:
    """Returns the voice that is current at the end of the line."""
    for index, piece in enumerate([line] if is_field else _INLINE_VOICE.split(line)):
        if index % 2:
            voice = tune.voice(piece)
        elif piece.strip():
            voice = voice or next(iter(tune.voices.values()), None) or tune.voice("")
            voice.lines.append(piece if is_field else _ENDING_OR_QUOTED.sub(_ending_as_words, piece.strip()))
    return voice


def _ending_as_words(match: re.Match[str]) -> str:
    """Verovio carries words in quotes through to the MEI."""
    return f'"{_ENDING_MARK}{match[1]}"' if match[1] else match[0]


def _restore_endings(score: Element) -> None:
    starts: dict[Element | None, str] = {}
    for words in find_all(score, "harm", "dir"):
        if text_of(words).startswith(_ENDING_MARK):
            starts[words.getparent()] = text_of(words).removeprefix(_ENDING_MARK)
            remove(words)
    bar_count = None
    for start, passes in starts.items():
        if start is not None:
            bars = _bars_of_ending(start, starts, None if passes.startswith("1") else bar_count)
            bar_count = len(bars)
            siblings = [start, *start.itersiblings()]
            wrap(siblings[: siblings.index(bars[-1]) + 1], "ending", {"n": passes})


def _bars_of_ending(start: Element, starts: dict[Element | None, str], most: int | None) -> list[Element]:
    """An ending runs to a repeat sign or a double bar. A later one is no longer than the one before it."""
    bars = [start]
    for bar in start.itersiblings(MEI + "measure"):
        closed = bars[-1].get("right") in _CLOSING_BARLINES or bar.get("left") == "rptstart"
        if closed or bar in starts or len(bars) == most:
            break
        bars.append(bar)
    return bars


def _restore_beat_units(score: Element, text: str) -> None:
    marks = [tempo for measure in find_all(score, "measure") for tempo in children(measure, "tempo")]
    units = _TEMPO.findall(text)
    for mark, (count, unit) in zip(marks, units, strict=True) if len(marks) == len(units) else ():
        if count == "1":
            mark.set("mm.unit", unit)
        elif count == "3":
            mark.attrib.update({"mm.unit": str(int(unit) // 2), "mm.dots": "1"})
