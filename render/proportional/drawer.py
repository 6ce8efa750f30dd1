"""A whole score in proportional notation."""

import io
from collections.abc import Sequence
from itertools import pairwise

from ...formats.mei.header import Credits
from ...formats.svg.writer import first_passes
from ...formats.xml import Element, parse_xml
from ...model.errors import Warn
from ...model.input_voice import InputVoice
from ...model.score import Layer, Score
from ..engraving.lettering import Lettering
from ..engraving.page import MARGIN, Page
from ..engraving.shapes import Shapes
from ..options import RenderOptions
from .breaking import lines_of
from .folding import Folding
from .parts import Part, input_part, parts_of
from .pen import UNITS_PER_SPACE, Pen, as_element, units
from .repeats import Repeats
from .ruler import Ruler
from .staves import pitched
from .system import SystemDrawer, indent_for

_A4_MM = 210
_NARROWEST = 60
_LEGEND = "Space is time. A note lasts as long as its line, and an accidental holds for its own note only."


def draw(score: Score, options: RenderOptions, warn: Warn) -> Element:
    """The graphics of the first layer, and after them whatever symbols only a later layer has."""
    width_mm = options.page_width_mm or _A4_MM
    width = max(4 * width_mm / options.staff_size_mm, _NARROWEST)
    symbol_ids = _symbol_ids(score)
    note_ids = {head.note_id for symbol in score.symbols.values() for head in symbol.noteheads} - symbol_ids
    shapes = Shapes(symbol_ids | note_ids)
    lettering = Lettering(shapes)
    pen, page = Pen(shapes, lettering), Page(units(width), width_mm, shapes, lettering)
    page.add_credits(Credits(score.title, composer=score.composer))
    drawn: set[str] = set()
    for number, layer in enumerate(score.layers):
        if number and all(name in drawn for name in first_passes(layer)):
            continue
        if number:
            page.add_movement_heading(layer.name)
        folding = Folding(layer, drawn)
        voices = () if number else score.input_voices
        parts = _parts(score, layer, voices, folding)
        drawer = SystemDrawer(pen, parts, Ruler(layer, folding), Repeats(folding), note_ids)
        _fill(page, drawer, layer, parts, folding, width)
        drawn.update(event.event_id for part in parts for event in part.events)
    if undrawn := sorted(symbol_ids - drawn):
        warn(f'symbols that no layer plays are not drawn: "{undrawn[0]}", {len(undrawn)} in all')
        page.add_element(as_element(pen.group("undrawn", [pen.group("note", id=name) for name in undrawn])))
    copyrights = [text.text for text in score.layers[0].texts if text.kind == "copyright"]
    for notice in dict.fromkeys([_LEGEND, *copyrights]):
        page.add_small_print(notice)
    stream = io.BytesIO()
    page.write(stream, score.title, None, "Proportional notation")
    return parse_xml(stream.getvalue(), drawing=True)


def _symbol_ids(score: Score) -> set[str]:
    pressed = [chord.event_id for voice in score.input_voices for chord in voice.chords if chord.event_id]
    return set(score.symbols).union(pressed, *map(first_passes, score.layers))


def _not_rests(score: Score) -> set[str]:
    """In every layer, a rest has a single moment and strikes nothing."""
    return {
        event_id
        for layer in score.layers
        for event_id, definition in first_passes(layer).items()
        if len(definition.moments) > 1 or definition.moments[0].note_ons
    }


def _parts(score: Score, layer: Layer, voices: Sequence[InputVoice], folding: Folding) -> list[Part]:
    parts = [
        *(input_part(voice, folding) for voice in voices),
        *parts_of(layer, score.symbols, _not_rests(score), folding),
    ]
    return parts or [Part("", pitched([])[0], [], [])]


def _fill(page: Page, drawer: SystemDrawer, layer: Layer, parts: list[Part], folding: Folding, width: float) -> None:
    """Each movement begins a system, and has its own scale."""
    margin, end_ms = MARGIN / UNITS_PER_SPACE, _end_ms(parts, folding)
    titles = {0: ""} | {folding.page_ms(onset_ms): title for title, onset_ms in layer.movements}
    for from_ms, to_ms in pairwise([*sorted(time_ms for time_ms in titles if time_ms < end_ms), end_ms]):
        if len(titles) > 1:
            page.add_movement_heading(titles[from_ms])
        for line in lines_of(parts, from_ms, to_ms, margin + indent_for(parts), width - margin):
            page.add_system(drawer.draw(line))


def _end_ms(parts: list[Part], folding: Folding) -> int:
    """Where the last thing that is drawn ends, in page time. A layer's closing silence is left out."""
    ends = [folding.page_ms(each.end_ms) for each in folding.first_passes.values()]
    for part in parts:
        ends += [head.end_ms for head in part.heads]
        ends += [path[-1][0] for lane in part.lanes for path in lane.paths]
        ends += [each[-1].onset_ms + 1 for each in (part.heads, part.events, part.lyrics, part.remarks) if each]
    return max([1, *ends])
