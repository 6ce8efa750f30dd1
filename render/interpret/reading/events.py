"""The notes, chords and rests of one measure."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from ....formats import hints
from ....formats.mei.tree import MEI
from ....formats.xml import XML_ID, Element, local_name
from ....model.text import one_line
from ..written import Event, Grace, Note, Tremolo, Voice
from .pitches import Spelt, sound_bar, step_of
from .rhythm import SIGNS, WHOLE_BAR, Item, Rhythms
from .staves import Staff, Staves, follow_sign
from .values import integer, midi_value, note_value, pass_numbers, positive, real, tuplet_ratio

_NOTE = f"{MEI}note"
_SLASHES = re.compile(r"([1-6])(?:slash)?")
_DECIMALS = 12
_INHERITED = frozenset({"vel", "cue", "tie", "staff", "instr", hints.SILENT})
_RESTS = ("rest", "mRest", "multiRest")


@dataclass(slots=True)
class Content:
    """What a measure holds. `whole_bar` events still lack their end.

    `filled` is the length of each voice, and `sounded` where the last note of all ends. `inner_repeats` has the
    onset and form of each repeat sign among the notes.
    """

    events: dict[Event, Element] = field(default_factory=dict)
    notes: list[Spelt] = field(default_factory=list)
    filled: list[float] = field(default_factory=list)
    sounded: float = 0
    whole_bar: list[Event] = field(default_factory=list)
    inner_repeats: set[tuple[float, str]] = field(default_factory=set)


def read_content(measure: Element, staves: Staves, rhythms: Rhythms) -> Content:
    content = Content()
    for position, element in enumerate(measure.iter(f"{MEI}staff"), 1):
        staff = staves.staff(element.get("n", str(position)))
        opening_key = staff.key
        changed_key = None
        for order, layer in enumerate(element.iterchildren(f"{MEI}layer"), 1):
            home = staves.by_number.get(layer.get(hints.HOME_STAFF, ""), staff)
            voice = Voice(home.index, integer(layer.get("n")) or order)
            _LayerReader(content, staves, staff, voice).read(rhythms.items(layer, staff))
            if staff.key is not opening_key:
                changed_key, staff.key = staff.key, opening_key
        staff.key = changed_key or opening_key
    content.notes.sort(key=lambda spelt: spelt.onset)
    sound_bar(content.notes, staves.programs)
    return content


class _LayerReader:
    def __init__(self, content: Content, staves: Staves, staff: Staff, voice: Voice) -> None:
        self._content = content
        self._staves = staves
        self._staff = staff
        self._voice = voice
        self._octave = staff.default_octave
        self._strand_onsets: list[float] = []

    def read(self, items: list[Item]) -> None:
        cursor = sounded = 0.0
        trembling: tuple[Item, Event] | None = None
        for item in items:
            if item.name in SIGNS:
                follow_sign(item.element, self._staff)
                if item.name == "barLine" and (form := item.element.get("form", "")).startswith("rpt"):
                    self._content.inner_repeats.add((round(cursor, _DECIMALS), form))
                continue
            notes = item.notes
            stated = real((notes[0] if notes else item.element).get(hints.ONSET))
            onset = cursor if stated is None else stated
            cursor = onset + item.quarters
            if item.name in ("space", "mSpace"):
                continue
            event = self._event(item, round(onset, _DECIMALS), round(cursor, _DECIMALS))
            sounded = sounded if event.is_rest else cursor
            if trembling and trembling[0].tremolo is item.tremolo:
                trembling[1].tremolo = Tremolo(_strokes(trembling[0]), event)
            elif notes and item.grace is None and (item.tremolo is not None or _slashes(item)):
                event.tremolo = Tremolo(_strokes(item))
                trembling = None if item.tremolo is None else (item, event)
        if cursor:
            self._content.filled.append(cursor)
            self._content.sounded = max(self._content.sounded, sounded)

    def _event(self, item: Item, onset: float, end: float) -> Event:
        element = item.element
        event = Event(element.get(XML_ID), self._strand(onset, end), onset, end, is_rest=item.name in _RESTS)
        self._content.events[event] = element
        if item.name in WHOLE_BAR:
            self._content.whole_bar.append(event)
        if item.grace is not None:
            event.grace = _grace(item, item.grace)
        event.notes = [self._note(note, item, event) for note in item.notes]
        if item.notes and (len(element) or element.get("artic") or element.get("artic.ges") or element.get("syl")):
            event.articulations = _articulations(element)
            event.lyric = _lyric(element)
        return event

    def _strand(self, onset: float, end: float) -> Voice:
        """The symbols of a track follow one another, so an event that steps back in time needs another track."""
        onsets = self._strand_onsets
        strand = next((index for index, last in enumerate(onsets) if last < onset), len(onsets))
        if end > onset:
            onsets[strand : strand + 1] = [onset]
        return self._voice._replace(strand=strand) if strand else self._voice

    def _note(self, element: Element, item: Item, event: Event) -> Note:
        chord = item.element
        note = Note(element.get(XML_ID, ""), event.end - event.onset)
        if element is not chord and item.grace is None:
            if quarters := real(element.get(hints.QUARTERS)):
                note.quarters = quarters
            elif own_value := note_value(element.get("dur"), element.get("dots", chord.get("dots"))):
                note.quarters *= own_value / item.value
        given = dict(element.items()) if element is chord else _inherited(chord) | dict(element.items())
        note.velocity = midi_value(given.get("vel"))
        is_cue = item.grace is None and given.get("cue") == "true"
        note.silent = given.get(hints.SILENT, "true" if is_cue else "") == "true" or note.velocity == 0
        if passes := given.get(hints.PASSES):
            note.passes = pass_numbers(passes)
        if ties := given.get("tie", "") + given.get(hints.TIE, ""):
            note.tie_start, note.tie_stop = "i" in ties or "m" in ties, "t" in ties or "m" in ties
        if (octave := integer(given.get("oct") or given.get("oct.ges"))) is not None:
            self._octave = octave
        staff = self._staff
        shown_on = self._staves.by_number.get(given.get("staff", ""), staff)
        step = step_of(given, self._octave)
        self._content.notes.append(
            Spelt(note, element, given, event.onset, staff, shown_on.index, shown_on.key, staff.percussion, step)
        )
        return note


def _inherited(chord: Element) -> dict[str, str]:
    return {name: value for name, value in chord.items() if name in _INHERITED}


def _grace(item: Item, marker: Element) -> Grace:
    percent = positive(marker.get("grace.time"))
    on_beat = marker.get("grace") == "acc" and marker.get("attach") != "pre" and not _slashes(item)
    return Grace(float(item.value), on_beat, min(float(percent) / 100, 0.95) if percent else None)


def _slashes(item: Item) -> int:
    count = item.element.get("stem.mod") or (item.notes[0].get(hints.SLASHES) if item.notes else None)
    return int(found[1]) if count and (found := _SLASHES.fullmatch(count)) else 0


def _strokes(item: Item) -> int | None:
    """How many notes a tremolo stands for, or None if it is as fast as can be."""
    holder = item.element if item.tremolo is None else item.tremolo
    if holder.get("form") == "unmeas" or item.element.get("stem.mod") == "z":
        return None
    unit = note_value(holder.get("unitdur"))
    if unit is None:
        if local_name(holder) == "fTrem":
            unit = Fraction(1, 2 ** min(max(integer(holder.get("beams")) or 3, 1), 6))
        else:
            # The flags of a short note count as strokes too.
            unflagged = min(note_value(item.element.get("dur")) or Fraction(1), Fraction(1))
            unit = unflagged / 2 ** (_slashes(item) or 3)
    strokes = item.value / unit
    if holder.get("num") and item.scale == 1 and strokes % (integer(holder.get("num")) or 1):
        strokes /= tuplet_ratio(holder)
    return max(round(strokes), 1)


def _articulations(element: Element) -> frozenset[str]:
    return frozenset(
        word
        for holder in element.iter(f"{MEI}chord", _NOTE, f"{MEI}artic")
        for word in holder.get("artic.ges", holder.get("artic", "")).split()
    )


def _lyric(element: Element) -> str:
    """The syllable of the first verse."""
    verse = next((verse for verse in element.iter(f"{MEI}verse") if verse.get("n", "1") == "1"), None)
    syllables = list(element.iterchildren(f"{MEI}syl") if verse is None else verse.iter(f"{MEI}syl"))
    if not syllables:
        return one_line(element.get("syl", ""))
    text = one_line(" ".join("".join(syllable.itertext()) for syllable in syllables))
    goes_on = syllables[-1].get("wordpos") in ("i", "m") or syllables[-1].get("con") == "d"
    return text.rstrip("-") + "-" if text and goes_on else text
