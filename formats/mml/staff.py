"""One part's bars as MEI staves: voices, accidentals, tuplets, beams, ties and syllables."""

from fractions import Fraction
from itertools import groupby

from ...model.limits import require_at_most
from .. import hints
from ..mei.tree import add, wrap
from ..xml import XML_ID, Element
from .rhythm import value_of, values_filling
from .song import Event, Key, Part, Pitch, Song, Syllable

_LOUDEST_VELOCITY = 112
_MOST_VOICES = 32
_WRITTEN = {-2: "ff", -1: "f", 0: "n", 1: "s", 2: "x"}
_SOUNDED = _WRITTEN | {2: "ss"}


class StaffWriter:
    """`loudest` is the song's strongest accent, to which the others are relative."""

    def __init__(self, song: Song, part: Part, ids: dict[Event, str], loudest: float) -> None:
        self._song = song
        self._part = part
        self._ids = ids
        self._loudest = loudest
        self._key = Key()
        self._tied_from = {event.tied_to: event for event in part.events if event.tied_to}
        self._first_bar = min(part.bars)

    def changes_key(self, number: int) -> bool:
        return self._part.keys.get(number, self._key) != self._key

    def key_attributes(self, number: int) -> dict[str, str]:
        self._key = self._part.keys.get(number, self._key)
        fifths = self._key.fifths
        signature = f"{abs(fifths)}{'s' if fifths > 0 else 'f'}" if fifths else "0"
        return {"keysig": signature, "key.mode": "minor" if self._key.minor else "major"}

    def write(self, staff: Element, number: int) -> None:
        events = sorted(self._part.bars.get(number, ()), key=lambda event: (event.position, event.quarters))
        accidentals = self._accidentals(events)
        for index, voice in enumerate(_voices(events) or [[]], 1):
            layer = add(staff, "layer", {"n": str(index)})
            if index == 1 and number in self._part.clefs and number != self._first_bar:
                shape, line = self._part.clefs[number]
                add(layer, "clef", {"shape": shape, "line": str(line)})
            if not voice:
                add(layer, "mRest")
            elements = {}
            reached = Fraction(0)
            for event in voice:
                for value in values_filling(event.position.quarters - reached):
                    add(layer, "space", value.attributes)
                elements[event] = self._symbol(layer, event, accidentals)
                reached = event.end
            self._group(elements, number)

    def _accidentals(self, events: list[Event]) -> set[tuple[Event, Pitch]]:
        """The notes that need a sign. In MML a sign holds for one note; on the page it holds for the bar."""
        signature = Key.of_fifths(self._key.fifths)
        shown: dict[tuple[str, int], int] = {}
        needed = set()
        for event in events:
            for pitch in event.pitches:
                line = pitch.step, pitch.octave
                if shown.get(line, signature.alter(pitch.step)) != pitch.alter and event not in self._tied_from:
                    shown[line] = pitch.alter
                    needed.add((event, pitch))
        return needed

    def _symbol(self, layer: Element, event: Event, accidentals: set[tuple[Event, Pitch]]) -> Element:
        name = ("rest", "note", "chord")[min(len(event.pitches), 2)]
        exact = {hints.ONSET: str(event.position.quarters), hints.QUARTERS: str(event.quarters)}
        symbol = add(layer, name, {XML_ID: self._ids[event]} | value_of(event.quarters).attributes | exact)
        notes = [add(symbol, "note", exact) for _ in event.pitches] if name == "chord" else [symbol]
        for note, pitch in zip(notes, event.pitches, strict=False):
            note.attrib.update({"pname": pitch.step.lower(), "oct": str(pitch.octave)})
            if (event, pitch) in accidentals:
                note.set("accid", _WRITTEN[pitch.alter])
            note.set("accid.ges", _SOUNDED[pitch.alter])
            if self._part.drums:
                note.attrib.update({hints.DRUM: "true", "pnum": str(self._part.drum_key or pitch.key)})
            elif round(pitch.cents, 2):
                note.set(hints.CENTS, f"{pitch.cents:.2f}")
            if event.accent is not None:
                note.set("vel", str(max(round(_LOUDEST_VELOCITY * event.accent / (self._loudest or 1)), 1)))
            held_from, held_to = _has(self._tied_from.get(event), pitch), _has(event.tied_to, pitch)
            if held_from or held_to:
                note.set("tie", "m" if held_from and held_to else "t" if held_from else "i")
        for verse, syllable in sorted(event.syllables.items()):
            add(add(notes[0], "verse", {"n": str(verse)}), "syl", _joining(syllable), syllable.text)
        return symbol

    def _group(self, elements: dict[Event, Element], number: int) -> None:
        """Tuplets, and within them beams: those of `bind`, and otherwise one to a beat."""
        beats, unit = self._song.metre(number)
        beat = self._song.beat_quarters(number) * (3 if beats % 3 == 0 and unit >= 8 else 1)

        def beam_of(event: Event) -> object:
            if not event.pitches or not value_of(event.quarters).flagged:
                return event
            return ("bind", event.bind) if event.bind is not None else event.position.quarters // beat

        for run in _runs(list(elements)):
            _, _, num, numbase = value_of(run[0].quarters)
            if num > 1:
                wrap([elements[event] for event in run], "tuplet", {"num": str(num), "numbase": str(numbase)})
            for _, members in groupby(run, key=beam_of):
                if len(beamed := [elements[event] for event in members]) > 1:
                    wrap(beamed, "beam")


def _voices(events: list[Event]) -> list[list[Event]]:
    """Events that overlap, as in a chord of unequal lengths, go to further voices."""
    voices: list[list[Event]] = []
    for event in sorted(events, key=lambda event: event.voice):
        free = (voice for voice in voices if voice[0].voice == event.voice and voice[-1].end <= event.position.quarters)
        if voice := next(free, None):
            voice.append(event)
        else:
            voices.append([event])
            require_at_most(len(voices), _MOST_VOICES, f"voices at once in bar {event.position.bar}")
    return voices


def _runs(events: list[Event]) -> list[list[Event]]:
    """Neighbours of one tuplet ratio, with each tuplet ended as soon as it fills a plain length."""
    runs: list[list[Event]] = []
    for event in events:
        num = value_of(event.quarters).num
        if runs and (last := runs[-1])[-1].end == event.position.quarters and value_of(last[0].quarters).num == num:
            filled = (last[-1].end - last[0].position.quarters).denominator.bit_count() == 1
            if num == 1 or not filled:
                last.append(event)
                continue
        runs.append([event])
    return runs


def _has(event: Event | None, pitch: Pitch) -> bool:
    return event is not None and any(each.key == pitch.key for each in event.pitches)


def _joining(syllable: Syllable) -> dict[str, str]:
    if syllable.goes_on:
        return {"wordpos": "m" if syllable.continued else "i", "con": "d"}
    return ({"wordpos": "t"} if syllable.continued else {}) | ({"con": "u"} if syllable.stretched else {})
