"""Control events that hold from a point in time: tempo, dynamics, pedal, and whatever words ask for."""

from ....formats import hints
from ....formats.xml import Element, local_name, text_of
from ....model import midi
from ....model.bars import Metre
from ....model.text import one_line
from ..omissions import Omissions
from ..written import SAME_PLACE, Direction, Dynamic, Hairpin, Pedal, Rehearsal, Swing, Tempo, WrittenBar
from .page import Page
from .signs import SignReader
from .techniques import TechniqueReader
from .values import midi_value, note_value, positive, reference
from .words import dynamic_in, is_later_syllable, other_directions_in, tempo_in

DIRECTIONS = frozenset({"tempo", "dynam", "dir", "hairpin", "pedal", "reh", "repeatMark"})

_PEDALS = {"sustain": midi.SUSTAIN, "soft": midi.SOFT, "sostenuto": midi.SOSTENUTO}
_PEDAL_DEPTHS = {"down": 127, "bounce": 127, "half": 64, "up": 0}
_METRONOME_GLYPHS = {
    "metNoteWhole": "\ueca2",
    "metNoteHalfUp": "\ueca3",
    "metNoteQuarterUp": "\ueca5",
    "metNote8thUp": "\ueca7",
    "metNote16thUp": "\ueca9",
    "metAugmentationDot": "\uecb7",
}


def stated_bpm(element: Element, metre: Metre | None) -> float | None:
    """Quarter notes a minute, from the attributes of a tempo or a scoreDef."""
    if bpm := positive(element.get("midi.bpm")):
        return float(bpm)
    if microseconds := positive(element.get("midi.mspb")):
        return float(60_000_000 / microseconds)
    if beats := positive(element.get("mm")):
        unit = note_value(element.get("mm.unit", str(metre.unit if metre else 4)), element.get("mm.dots"))
        return float(beats * (unit or 1))
    return None


class DirectionReader:
    def __init__(self, page: Page, omissions: Omissions, title: str) -> None:
        self._title = title
        self._page = page
        self._omissions = omissions
        self._signs = SignReader(page.bars)
        self._techniques = TechniqueReader(page)

    def read(self, control: Element, bar: WrittenBar) -> None:
        name, text = local_name(control), " ".join(_words(control).split())
        start = self._page.start_of(control, bar)
        staves, end = self._page.staves_of(control), self._end(control, bar, start)
        directions = _stated(control, text, bar)
        understood = name in ("dir", "tempo", "repeatMark") and self._signs.read(control, text, bar, start - bar.start)
        if name in ("dir", "tempo", "dynam") and text:
            directions += other_directions_in(text)
            understood |= self._techniques.read(text, staves, start, end) or is_later_syllable(text)
        understood |= bar is self._page.bars[0] and text in self._title
        if not directions and not understood and any(letter.isalpha() for letter in text):
            self._omissions.add_words(text, bar.place)
        if not bar.start <= start <= bar.start + bar.quarters:
            bar = self._page.bar_at(start)
        for direction in directions:
            direction.onset, direction.staves = start - bar.start, staves
            if end is not None and _takes_extent(direction, control):
                direction.quarters = end - start
            bar.directions.append(direction)
            if isinstance(direction, Pedal) and direction.depth and end is not None:
                last = self._page.bar_at(end - 2 * SAME_PLACE)
                last.directions.append(Pedal(direction.controller, 0, onset=end - last.start, staves=staves))

    def finish(self) -> None:
        self._signs.finish()
        self._techniques.finish()

    def _end(self, control: Element, bar: WrittenBar, start: float) -> float | None:
        """A line that ends on a note takes in that note."""
        last = self._page.find(reference(control, "endid"))
        end = last.end if last else self._page.end_of(control, bar)
        return end if end is not None and end > start + SAME_PLACE else None


def _words(control: Element) -> str:
    """The text, with a space at each line break and a character for each named symbol."""
    pieces = [control.text or ""]
    for child in control:
        name = child.get("glyph.name", "") if local_name(child) == "symbol" else ""
        glyph = _METRONOME_GLYPHS.get(name, name)
        pieces += [f" {glyph} " if glyph or local_name(child) == "lb" else _words(child), child.tail or ""]
    return "".join(pieces)


def _takes_extent(direction: Direction, control: Element) -> bool:
    """A line after a metronome mark only shows how long it holds, unless the change is said to be continuous."""
    return not (isinstance(direction, Tempo) and direction.bpm) or control.get("func") == "continuous"


def _stated(control: Element, text: str, bar: WrittenBar) -> list[Direction]:
    found: list[Direction | None] = []
    match local_name(control):
        case "tempo":
            found = [_tempo(control, text, bar)]
        case "dynam":
            found = [_dynamic(control, text), tempo_in(text)]
        case "dir" if share := positive(control.get(hints.SWING)):
            found = [Swing(min(max(float(share), 0.1), 0.9), 2 * float(note_value(control.get("dur")) or 0.5))]
        case "dir":
            found = [tempo_in(text), dynamic_in(text, among_words=True, below=control.get("place") == "below")]
        case "hairpin":
            start = midi_value(control.get("val"))
            slope = -1 if control.get("form") == "dim" else 1
            found = [Dynamic(start) if start else None, Hairpin(slope, midi_value(control.get("val2")))]
        case "pedal" if (move := control.get("dir", "")) in _PEDAL_DEPTHS:
            controller = _PEDALS.get(control.get("func", ""), midi.SUSTAIN)
            found = [Pedal(controller, _PEDAL_DEPTHS[move])]
        case "reh" if text:
            found = [Rehearsal(one_line(text_of(control)))]
    return [direction for direction in found if direction is not None]


def _tempo(control: Element, text: str, bar: WrittenBar) -> Tempo | None:
    tempo = tempo_in(text)
    if bpm := stated_bpm(control, bar.metre):
        tempo = tempo or Tempo()
        # Without a unit, `mm` is less sure than a metronome mark in the text.
        if not tempo.bpm or control.get("mm") is None or control.get("mm.unit") or control.get("midi.bpm"):
            tempo.bpm = bpm
    return tempo


def _dynamic(control: Element, text: str) -> Dynamic | None:
    dynamic = dynamic_in(text, among_words=False)
    velocity = midi_value(control.get("val"))
    if velocity is None:
        return dynamic
    if dynamic is None or not (dynamic.sforzando or dynamic.attack):
        return Dynamic(max(velocity, 1))
    dynamic.attack = max(velocity, dynamic.attack or 0) if dynamic.level else velocity
    return dynamic
