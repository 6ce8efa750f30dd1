"""Songs as MEI, a movement each."""

from collections import defaultdict
from fractions import Fraction
from itertools import count, groupby
from statistics import median

from ...model.errors import IctusError, Warn
from ...model.limits import MAX_BARS, require_at_most
from ...model.text import printable
from .. import hints
from ..mei.tree import add, new
from ..xml import Element
from .song import Event, Part, Position, Song
from .staff import StaffWriter
from .tempo_marks import played_tempos

_DYNAMICS = {
    **{word: word for word in ("ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "sf", "sfz", "fp")},
    "pianissimo": "pp", "piano": "p", "mezzo piano": "mp", "mezzo forte": "mf", "forte": "f", "fortissimo": "ff",
}  # fmt: skip
_METRONOME_NOTES = {1: "\ueca2", 2: "\ueca3", 4: "\ueca5", 8: "\ueca7", 16: "\ueca9", 32: "\uecab", 64: "\uecad"}
_MIDDLE_C = 60
_MOST_WARNINGS = 10


def to_mei(title: str, songs: list[Song], warn: Warn) -> Element:
    if not songs:
        raise IctusError("this MML holds no music", "Put notes in its bars: <bar 1>C D E F")
    require_at_most(sum(len(song.bar_numbers) for song in songs), MAX_BARS, "bars")
    root = new("mei", {"meiversion": "5.0"})
    statement = add(add(add(root, "meiHead"), "fileDesc"), "titleStmt")
    add(statement, "title", text=printable(title))
    add(statement, "composer", text=songs[0].composer if len({song.composer for song in songs}) == 1 else "")
    body = add(add(root, "music"), "body")
    serials = count(1)
    for song in songs:
        ids = {event: f"e{next(serials)}" for part in song.parts for event in part.events}
        movement = add(body, "mdiv", {"label": song.title} if len(songs) > 1 else {})
        _SongWriter(song, ids).write(add(movement, "score"))
        _warn_of_odd_bars(song, warn)
    return root


class _SongWriter:
    def __init__(self, song: Song, ids: dict[Event, str]) -> None:
        self._song = song
        self._ids = ids
        self._numbers = song.bar_numbers
        loudest = max((event.accent or 0 for event in ids), default=0)
        self._staves = [StaffWriter(song, part, ids, loudest) for part in song.parts]
        self._measures: dict[int, Element] = {}

    def write(self, score: Element) -> None:
        self._define(add(score, "scoreDef"))
        section = add(score, "section")
        for number in self._numbers:
            if number != self._numbers.start:
                self._change(section, number)
            measure = self._measures[number] = add(section, "measure", {"n": str(number)})
            measure.set(hints.QUARTERS, str(self._song.quarters(number)))
            if self._song.quarters(number) != self._song.full_quarters(number):
                measure.set("metcon", "false")
            for staff_number, staff in enumerate(self._staves, 1):
                staff.write(add(measure, "staff", {"n": str(staff_number)}), number)
        self._measures[self._numbers[-1]].set("right", "end")
        self._write_tempos()
        for staff_number, part in enumerate(self._song.parts, 1):
            self._write_signs(part, staff_number)

    def _define(self, definition: Element) -> None:
        first = self._numbers.start
        definition.attrib.update(self._metre(first))
        outer = add(definition, "staffGrp")
        numbered = enumerate(zip(self._song.parts, self._staves, strict=True), 1)
        for instrument, members in groupby(numbered, key=lambda each: each[1][0].instrument):
            staves = list(members)
            group = add(outer, "staffGrp", {"symbol": "brace", "bar.thru": "true"}) if len(staves) > 1 else outer
            for number, (part, staff) in staves:
                shape, line = part.clefs.get(min(part.bars)) or _clef_for(part)
                attributes = {"n": str(number), "lines": str(part.lines), "clef.shape": shape, "clef.line": str(line)}
                owner = add(group, "staffDef", attributes | staff.key_attributes(min(part.keys, default=first)))
                if number == staves[0][0]:
                    _name(owner if group is outer else group, instrument, part.program)

    def _change(self, section: Element, number: int) -> None:
        if self._song.metre(number) != self._song.metre(number - 1):
            add(section, "scoreDef", self._metre(number))
        changed = [(index, staff) for index, staff in enumerate(self._staves, 1) if staff.changes_key(number)]
        if changed:
            group = add(add(section, "scoreDef"), "staffGrp")
            for index, staff in changed:
                add(group, "staffDef", {"n": str(index)} | staff.key_attributes(number))

    def _metre(self, number: int) -> dict[str, str]:
        beats, unit = self._song.metre(number)
        return {"meter.count": str(beats), "meter.unit": str(unit)}

    def _write_tempos(self) -> None:
        undrawn: defaultdict[int, list[tuple[Position, float]]] = defaultdict(list)
        for position, speed in played_tempos(self._song):
            undrawn[position.bar].append((position, speed))
        for number, changes in undrawn.items():
            holder = add(self._measures[number], "annot", {"type": hints.UNDRAWN})
            for position, speed in changes:
                add(holder, "tempo", self._at(position, 1) | {"midi.bpm": str(speed)})
        start = Position(self._numbers.start, Fraction(0))
        for position, tempo in {max(tempo.position, start): tempo for tempo in self._song.tempos}.items():
            if position.quarters < self._song.quarters(position.bar):
                mark = add(self._measures[position.bar], "tempo", self._at(position, 1) | {hints.SILENT: "true"})
                note = add(mark, "rend", {"glyph.auth": "smufl"}, _METRONOME_NOTES[self._song.metre(position.bar).unit])
                note.tail = f" = {tempo.bpm:g}" + (f", moving to {tempo.goal:g}" if tempo.goal else "")

    def _write_signs(self, part: Part, staff_number: int) -> None:
        for first, last in part.slurs:
            ends = {"staff": str(staff_number), "startid": f"#{self._ids[first]}", "endid": f"#{self._ids[last]}"}
            add(self._measures[first.position.bar], "slur", ends)
        for position, kind, text in part.words:
            measure, at = self._measures[position.bar], self._at(position, staff_number)
            if kind == "mark":
                add(add(measure, "reh", at), "rend", {"rend": "box"}, text)
            elif text.lower() in _DYNAMICS:
                add(measure, "dynam", at | {"place": "below"}, _DYNAMICS[text.lower()])
            else:
                add(measure, "dir", at | {"place": "above"}, text)

    def _at(self, position: Position, staff_number: int) -> dict[str, str]:
        beat = 1 + position.quarters / self._song.beat_quarters(position.bar)
        return {"staff": str(staff_number), "tstamp": f"{float(beat):g}", hints.ONSET: str(position.quarters)}


def _name(owner: Element, instrument: str, program: int | None) -> None:
    if program is not None:
        owner.insert(0, new("instrDef", {"midi.instrnum": str(program)}))
    if instrument:
        owner.insert(0, new("label", text=instrument[0].upper() + instrument[1:]))


def _clef_for(part: Part) -> tuple[str, int]:
    keys = [pitch.key for event in part.events for pitch in event.pitches]
    return ("F", 4) if keys and median(keys) < _MIDDLE_C else ("G", 2)


def _warn_of_odd_bars(song: Song, warn: Warn) -> None:
    odd = [
        (number, end)
        for number in song.bar_numbers
        for end in {max(event.end for event in part.bars[number]) for part in song.parts if part.bars.get(number)}
        if end != song.full_quarters(number) and number not in song.upbeats
    ]
    for number, end in odd[:_MOST_WARNINGS]:
        beats = float(end / song.beat_quarters(number))
        warn(f"bar {number} has {beats:g} beats in a metre of {song.metre(number)}, and plays as written")
    if len(odd) > _MOST_WARNINGS:
        warn(f"{len(odd) - _MOST_WARNINGS} more bars are too long or too short, from bar {odd[_MOST_WARNINGS][0]} on")
