"""A file's tunes, line by line: the header, the fields, and which voice each line belongs to."""

import re
from collections.abc import Callable

from ...model.errors import IctusError, Warn
from ...model.limits import MAX_EVENTS, require_at_most
from .fields import order_in
from .letters import spelt_out
from .music import VoiceReader
from .written import Tune

_FIELD = re.compile(r"([A-Za-z+]):(?![|:])\s*(.*)")
_INLINE_FIELD = re.compile(r"\[([A-Za-z]):([^\[\]]*)\]")
_COMMENT = re.compile(r"(?<!\\)%.*")
_PROGRAM = re.compile(r"(?:%%|I:\s*)MIDI[ =]\s*program\s+(?:\d+\s+)?(\d{1,3})\b")
_NOT_READ = {"m": "a macro is not expanded", "s": "a line of symbols is left out", "U": "a symbol is not redefined"}


def read_tunes(text: str, warn: Warn) -> list[Tune]:
    events = 0

    def count(more: int) -> None:
        nonlocal events
        events += more
        require_at_most(events, MAX_EVENTS, "notes and rests")

    readers = [_TuneReader(count, warn)]
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith("X:"):
            readers.append(_TuneReader(count, warn))
        readers[-1].read(line.replace("\xa0", " ").strip(), number)
    tunes = [tune for reader in readers if (tune := reader.finish()).voices]
    if not tunes:
        raise IctusError("holds no music: no tune has notes after its K: line", "Choose a file with a tune in it.")
    return tunes


class _TuneReader:
    def __init__(self, count: Callable[[int], None], warn: Warn) -> None:
        self._tune = Tune()
        self._count = count
        self._warn = warn
        self._header: dict[str, str] = {}
        self._declared: dict[str, str] = {}
        self._voices: dict[str, VoiceReader] = {}
        self._programs: dict[str | None, int] = {}
        self._current: str | None = None
        self._line = self._order_line = 0
        self._has_music = self._ended = self._goes_on = False

    def read(self, written: str, number: int) -> None:
        """An empty line ends the tune."""
        self._line = number
        self._ended |= self._has_music and not written
        if self._ended:
            return
        line = _COMMENT.sub("", written).strip()
        if program := _PROGRAM.match(written):
            self._programs[self._current] = int(program[1])
        elif field := _FIELD.match(line):
            self._field(field[1], field[2])
        elif line and "K" in self._header:
            self._music(line)

    def finish(self) -> Tune:
        tune = self._tune
        for name, reader in self._voices.items():
            reader.voice.program = self._programs.get(name, self._programs.get(None))
        readers = [self._voices[name] for name in self._declared if name in self._voices]
        tune.voices = [voice for reader in readers if (voice := reader.finish()).bars]
        bars = max((len(voice.bars) for voice in tune.voices), default=0)
        tune.parts = {first: label for first, label in tune.parts.items() if first < bars}
        if missing := sorted(set(tune.order) - set(tune.parts.values())):
            self._warn(f"line {self._order_line}: there is no part {missing[0]}, so the parts are played as written")
            tune.order = ""
        return tune

    def _field(self, letter: str, value: str) -> None:
        """What is set before any voice has begun holds for them all."""
        value, in_body = spelt_out(value), "K" in self._header
        if letter in _NOT_READ:
            self._warn(f"line {self._line}: {_NOT_READ[letter]}")
        elif letter == "V":
            self._count(1)
            self._current, _, settings = value.partition(" ")
            self._declared.setdefault(self._current, settings)
            if in_body:
                self._voice().field(letter, settings)
        elif letter == "P" and in_body:
            self._tune.parts[len(self._voice().voice.bars) if self._voices else 0] = value
        elif letter == "P":
            self._tune.order, self._order_line = order_in(value), self._line
        elif letter in "TC" and not in_body:
            (self._tune.titles if letter == "T" else self._tune.composers).append(value)
        elif self._voices:
            self._voice().field(letter, value)
        else:
            self._header[letter] = value
            if letter == "K":
                self._current = next(iter(self._declared), None)

    def _voice(self) -> VoiceReader:
        """The current voice. A new one starts from the header."""
        name = self._current or ""
        if name not in self._voices:
            reader = self._voices[name] = VoiceReader(self._count)
            for letter in "MLKQ":
                if letter in self._header:
                    reader.field(letter, self._header[letter])
            reader.field("V", self._declared.setdefault(name, ""))
        return self._voices[name]

    def _music(self, line: str) -> None:
        self._has_music = True
        pieces = _INLINE_FIELD.split(line)
        unknown, begun = "", self._goes_on
        for index in range(0, len(pieces), 3):
            if pieces[index].strip():
                if not begun:
                    self._voice().begin_line()
                unknown, begun = unknown + self._voice().read(pieces[index]), True
            if index + 1 < len(pieces):
                self._field(pieces[index + 1], pieces[index + 2].strip())
        self._goes_on = line.endswith("\\")
        if begun:
            self._voice().end_line()
        if unknown:
            self._warn(f"line {self._line}: these characters mean nothing here, and are left out: {unknown[:20]}")
