"""From unfolded items to a song. Defaults hold in the order of the text, until the element that set them ends."""

import re
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ...model.errors import Warn
from ...model.text import one_line
from . import settings
from .lyrics import Lyric, underlay
from .markup import End, Tag
from .notation import Defaults, Notation
from .notes import TICKS_PER_QUARTER, Close, DefaultLength, Gap, Length, Note, Open, read_length
from .pen import Pen
from .settings import whole_number
from .song import Position, Song, Words
from .spans import SPAN_TAGS, Spans
from .tuning import is_temperament, retuned
from .unfolding import Declare, Item, NextBar, Recall

_TUPLETS = {"triplet": 3, "quintuplet": 5, "sextuplet": 6}
_SCOPES = ("div", "phrase", "span", "range", "instrument", *_TUPLETS)
_SETTINGS = ("time", "key", "octave", "tempo", "clef", "tuning", "cent", "accent", "scale")
_LENGTH_ATTRIBUTES = ("notevalue", "note", "length")
_WITHOUT_EFFECT = ("mml", "head", "body", "link", "notation", "album", "playlist", *_SCOPES)
_NOT_PLAYED = {
    "adsr": "shapes a synthesiser's sound, which a score cannot do",
    "commentary": "is shown on the page but not spoken",
    "clink": "is shown as plain text: a score has no links",
    "device": "names a device, which is passed over",
    "entity": "names an outside file, which is not opened",
}


def read_song(items: list[Item], warn: Warn) -> Song:
    return _SongReader(items, warn).read()


class _SongReader:
    def __init__(self, items: list[Item], warn: Warn) -> None:
        self._items = items
        self._index = 0
        self._warn = warn
        self._song = Song()
        self._pen = Pen(self._song)
        self._spans = Spans(warn)
        self._notation = Notation(self._pen)
        self._bar_length = Length()
        self._scopes: dict[Tag, tuple[Defaults, int]] = {}
        self._declared: dict[str, Defaults] = {}
        self._classes: dict[str, list[Tag]] = {}
        self._tempos: list[Tag] = []
        self._lyrics: list[Lyric] = []
        self._anchor: int | None = None
        self._handlers: dict[str, Callable[[Tag], None]] = {
            "accent": self._accent,
            "bar": self._bar,
            "beat": self._beat,
            "cent": lambda tag: self._notation.set(cents=settings.read_cents(tag)),
            "classes": lambda tag: self._classes.update(settings.read_classes(tag)),
            "clef": self._clef,
            "instrument": self._instrument,
            "key": lambda tag: self._notation.set(key=settings.read_key(tag)),
            "lyric": self._lyric,
            "meta": self._meta,
            "octave": lambda tag: self._notation.set(octave=whole_number(tag, tag.value, 0, 9)),
            "scale": self._scale,
            "song": self._title,
            "staff": self._staff,
            "tempo": self._tempo,
            "tick": self._tick,
            "time": self._time,
            "title": self._title,
            "tuning": lambda tag: self._notation.set(
                tuning=retuned(self._notation.defaults.tuning, tag.value, tag.place)
            ),
            "upbeat": self._upbeat,
            **dict.fromkeys(("notevalue", "length"), self._default_length),
            **dict.fromkeys(("text", "commentary", "clink", "a", "bookmark", "nameloc"), self._words),
            **dict.fromkeys(SPAN_TAGS, lambda tag: self._spans.start(tag, self._pen.part, self._anchor)),
        }

    def read(self) -> Song:
        for index, item in enumerate(self._items):
            self._index = index
            self._take(item)
        self._pen.finish()
        self._spans.attach()
        underlay(self._lyrics, self._warn)
        return self._song

    def _take(self, item: Item) -> None:
        match item:
            case Note():
                self._notation.note(item)
                self._anchor = None
            case Open():
                self._notation.open(item)
            case Close(place) if not self._notation.brackets:
                raise place.error("this group began in another song, or was left out", "Close it where it opens.")
            case Close():
                self._notation.close()
            case Tag():
                self._start(item)
            case End(tag):
                self._end(tag)
            case NextBar(_, number):
                self._open_bar(number, Length())
            case Declare(name):
                self._declared[name] = self._notation.defaults
            case Recall(name):
                self._notation.recall(self._declared.get(name, self._notation.defaults))
            case DefaultLength(length):
                self._notation.set_length(length)
            case Gap() if self._pen.bar is not None:
                self._pen.arrive()

    def _start(self, tag: Tag) -> None:
        if tag.closed and tag.name in _SCOPES and not tag.empty and self._has_content(tag):
            self._scopes[tag] = self._notation.defaults, len(self._tempos)
        if tag.name in _TUPLETS:
            if not tag.closed:
                raise tag.place.error(f"this {tag.name} never ends", f"Put </{tag.name}> after its notes.")
            self._notation.set(scale=self._notation.defaults.scale / _TUPLETS[tag.name])
        if tag.name in ("div", "phrase") and self._bar_is_full():
            self._pen.close_bar()
        self._apply(tag)
        for name in tag.classes:
            if name not in self._classes:
                raise tag.place.error(f'there is no class "{name}"', "Declare it in <classes>, in the head.")
            for rule in self._classes[name]:
                self._apply(rule)
        if tag.name in ("mml", "head", "song", "bar", "upbeat", "staff", *_SCOPES):
            for name in (*_SETTINGS, *_LENGTH_ATTRIBUTES):
                if name in tag.attributes:
                    self._apply(Tag(name if name in _SETTINGS else "notevalue", tag.place, value=tag.attributes[name]))

    def _has_content(self, tag: Tag) -> bool:
        """`<ins>flute</ins>` only names an instrument; it does not enclose its music."""
        return self._items[self._index + 1 : self._index + 2] != [End(tag)]

    def _bar_is_full(self) -> bool:
        return self._pen.bar is not None and self._pen.quarters >= self._song.full_quarters(self._pen.bar)

    def _apply(self, tag: Tag) -> None:
        if tag.name in _NOT_PLAYED:
            self._warn(f"line {tag.place.line}: <{tag.name}> {_NOT_PLAYED[tag.name]}")
        if tag.name in self._handlers:
            self._handlers[tag.name](tag)
        elif tag.name not in _WITHOUT_EFFECT and tag.name not in _NOT_PLAYED:
            self._warn(f"line {tag.place.line}: <{tag.name}> is not an element of MML, and is passed over")

    def _end(self, tag: Tag) -> None:
        if tag.name in SPAN_TAGS:
            self._spans.end(tag, self._pen.part, self._anchor)
        elif tag.name in ("bar", "upbeat") and not tag.empty:
            self._pen.close_bar()
            self._notation.set(local_length=Length())
        elif tag.name == "beat" and not tag.empty:
            self._notation.set(local_length=self._bar_length)
        elif tag in self._scopes:
            outer, tempo_count = self._scopes.pop(tag)
            inline = tag.name == "span" or tag.name in _TUPLETS
            self._notation.defaults = outer if inline else replace(outer, local_length=Length())
            if len(self._tempos) > tempo_count and tag.name != "instrument":
                self._tempo(self._tempos[tempo_count - 1] if tempo_count else Tag("tempo", tag.place, value="120"))

    def _bar(self, tag: Tag) -> None:
        word = tag.words[0] if tag.words and not tag.words[0].startswith("(") and not tag.says("declare") else ""
        name, _, length = (tag.get("barid") or ("" if word == "repeat" else word)).partition(":")
        digits = re.search(r"\d{1,9}$", name)
        number = int(digits[0]) if digits and "follows" not in tag.attributes else None
        if number is None and self._pen.bar in self._song.upbeats and not self._pen.events_in_bar:
            number = self._pen.bar
        self._open_bar(number, read_length(length, tag.place) if length else Length())

    def _open_bar(self, number: int | None, length: Length) -> None:
        self._pen.open_bar(number)
        self._bar_length, self._anchor = length, None
        if not self._notation.brackets:
            self._notation.set(local_length=length)

    def _upbeat(self, tag: Tag) -> None:
        if self._pen.bar is None or self._pen.events_in_bar:
            self._open_bar(None if self._pen.part.bars else 0, Length())
        self._song.upbeats.add(self._pen.arrive().bar)

    def _beat(self, tag: Tag) -> None:
        position = self._pen.arrive()
        unit = self._song.beat_quarters(position.bar)
        word = tag.get("beatid") or (tag.words[0] if tag.words and tag.words[0][:1].isdigit() else "")
        number, _, detail = word.partition(":")
        start = (whole_number(tag, number, 1, 99) - 1) * unit if number else position.quarters
        steps, open_ended = _steps_in_beat(self._items, self._index)
        inside = [event for event in self._pen.events_in_bar if start <= event.position.quarters < start + unit]
        if inside and not steps and not tag.says("repeat"):
            # A beat that is already written, named again to mark one of its notes.
            note = inside[whole_number(tag, detail or "1", 1, len(inside)) - 1]
            self._anchor = len(self._pen.part.events) - self._pen.part.events[::-1].index(note) - 1
            return
        self._pen.quarters, self._anchor = start, None
        if detail or tag.get("notevalue"):
            self._notation.set(local_length=read_length(detail or tag.get("notevalue"), tag.place))
        else:
            self._notation.set(local_length=Length(unit / steps) if steps and not open_ended else self._bar_length)

    def _tick(self, tag: Tag) -> None:
        position = self._pen.arrive()
        unit = self._song.beat_quarters(position.bar)
        ticks = whole_number(tag, tag.get("value", "tickid") or "".join(tag.words), 0, 100 * TICKS_PER_QUARTER)
        self._pen.quarters = position.quarters // unit * unit + Fraction(ticks, TICKS_PER_QUARTER)

    def _default_length(self, tag: Tag) -> None:
        self._notation.set_length(read_length(tag.value or "".join(tag.words), tag.place))
        self._bar_length = self._notation.defaults.local_length

    def _time(self, tag: Tag) -> None:
        metre = settings.read_metre(tag)
        self._pen.on_arrival(lambda position: self._song.set_metre(self._from(position).bar, metre))

    def _tempo(self, tag: Tag) -> None:
        def change(position: Position) -> None:
            tempo = settings.read_tempo(tag, position, self._song.tempo(position))
            self._song.set_tempo(tempo._replace(position=self._from(position)))

        self._tempos.append(tag)
        self._pen.on_arrival(change)

    def _from(self, position: Position) -> Position:
        """What is set before the first note holds from the start, even if another part begins in an earlier bar."""
        first = len(self._song.parts) == 1 and len(self._pen.part.bars) == 1 and not self._pen.part.events
        return Position(0, Fraction(0)) if first else position

    def _accent(self, tag: Tag) -> None:
        accents = settings.read_accents(tag)
        written = [event for event in self._pen.events_in_bar if event.pitches]
        if accents.by_beat or self._pen.bar is None:
            self._notation.set(accents=accents)
        elif len(written) == len(accents.in_order):
            for event, accent in zip(written, accents.in_order, strict=True):
                event.accent = accent
        else:
            self._notation.accents_due = deque(accents.in_order)

    def _scale(self, tag: Tag) -> None:
        if is_temperament(tag.value):
            self._notation.set(tuning=retuned(self._notation.defaults.tuning, tag.value, tag.place))
        else:
            self._warn(f'line {tag.place.line}: the scale "{tag.value:.40}" changes no note; <key> and <tuning> do')

    def _clef(self, tag: Tag) -> None:
        clef = settings.read_clef(tag)
        self._pen.on_arrival(lambda position: self._pen.part.clefs.update({position.bar: clef}))

    def _instrument(self, tag: Tag) -> None:
        part = self._pen.take_up(one_line(tag.value), tag.get("staffid"))
        self._notation.set(local_length=Length())
        if "program" in tag.attributes:
            part.program = whole_number(tag, tag.get("program"), 1, 128) - 1

    def _staff(self, tag: Tag) -> None:
        """An empty `staff` counts lines. One with an end tag, or a `staffid`, says which staff this is."""
        numbered = tag.closed and not tag.empty
        if name := tag.get("staffid") or (tag.value if numbered else ""):
            self._pen.take_up(self._pen.part.instrument, name)
        if tag.value and (not numbered or "staffid" in tag.attributes):
            self._pen.part.lines = whole_number(tag, tag.value, 1, 20)

    def _lyric(self, tag: Tag) -> None:
        verse = whole_number(tag, tag.get("verse") or next(filter(str.isdigit, tag.words), "1"), 1, 99)
        self._lyrics.append(Lyric(self._pen.part, verse, tag.value, self._pen.bar, tag.place.line))

    def _words(self, tag: Tag) -> None:
        name = tag.get("id", "name") if tag.name in ("a", "bookmark", "nameloc") else ""
        mark = name or tag.name == "bookmark"
        if text := one_line(name or tag.value or (" ".join(tag.words) if mark else "")):
            self._pen.on_arrival(lambda at: self._pen.part.words.append(Words(at, "mark" if mark else "text", text)))

    def _title(self, tag: Tag) -> None:
        self._song.title = one_line(tag.value or tag.get("name", "title")) or self._song.title

    def _meta(self, tag: Tag) -> None:
        attributes = {tag.get("name").lower(): tag.get("content")} | tag.attributes
        credits = (attributes.get(role) for role in ("composer", "author", "artist", "performer"))
        self._song.composer = one_line(next(filter(None, credits), self._song.composer))


def _steps_in_beat(items: list[Item], start: int) -> tuple[int, bool]:
    """How many notes or chords follow in a beat, and whether they need not share it equally."""
    steps = depth = 0
    stated = False
    for index in range(start + 1, len(items)):
        item = items[index]
        if isinstance(item, NextBar | Recall) or (isinstance(item, Tag) and item.name in ("bar", "instrument")):
            break
        if isinstance(item, End | Tag) and (item.tag if isinstance(item, End) else item).name in ("beat", "bar"):
            return steps, stated or (isinstance(item, End) and item.tag is not items[start])
        steps += not depth and (isinstance(item, Note) or (isinstance(item, Open) and item.chord))
        depth += (isinstance(item, Open) and item.chord) - (isinstance(item, Close) and item.chord)
        stated |= isinstance(item, Note | Open) and item.length.stated
    return steps, True
