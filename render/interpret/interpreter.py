"""From normalised MEI to a score's layers."""

from pathlib import Path

from ...formats.mei.header import composer_of, title_of
from ...formats.xml import Element
from ...model.errors import IctusError, Warn
from ...model.limits import MAX_EVENTS_IN_ALL_LAYERS, require_at_most
from ...model.runtime.collector import collector_paused
from ...model.score import Notehead, Score, Symbol
from .course import Course
from .omissions import Omissions
from .playing.layer import Ensemble
from .playing.touch import ARTICULATIONS
from .reading.reader import read_piece
from .ties import strike_notes
from .weights import read_layers
from .written import Piece


@collector_paused()
def interpret(mei: Element, warn: Warn, *, layers_file: Path | None = None, expansion: str | None = None) -> Score:
    """The layers `metronomic` and `expressive`, then those of `layers_file`. The tree is left as it is.

    `expansion` is the id or label of the MEI expansion to follow instead of the first.
    """
    weights = read_layers(layers_file)
    omissions = Omissions()
    piece = read_piece(mei, omissions, expansion)
    course = Course(piece, omissions)
    if not course.played:
        raise IctusError("the score holds no music: it has no notes or rests", "Check that this is the right file.")
    notes = sum([len(event.notes) or 1 for visit in course.visits for event in visit.bar.events])
    require_at_most(notes * len(weights), MAX_EVENTS_IN_ALL_LAYERS, "notes in all the layers")
    strike_notes(course)
    ensemble = Ensemble(course)
    layers = tuple(ensemble.play(name, weights[name]) for name in weights)
    _name_unplayed_articulations(piece, omissions)
    omissions.report(warn)
    return Score(title_of(mei), composer_of(mei), layers, _symbols(piece, course))


def _symbols(piece: Piece, course: Course) -> dict[str, Symbol]:
    reached = {visit.bar for visit in course.visits}
    symbols = {}
    for bar in (bar for movement in piece.movements for bar in movement.bars):
        for event in bar.events:
            is_chord = any(note.note_id != event.symbol_id for note in event.notes)
            if event.symbol_id and (is_chord or event.lyric or bar not in reached):
                heads = tuple(Notehead(note.note_id, note.key) for note in event.notes if 0 <= note.key <= 127)
                symbols[event.symbol_id] = Symbol(heads if is_chord else (), event.lyric)
    return symbols


def _name_unplayed_articulations(piece: Piece, omissions: Omissions) -> None:
    for bar in (bar for movement in piece.movements for bar in movement.bars):
        for event in bar.events:
            for name in sorted(event.articulations - ARTICULATIONS):
                omissions.add_words(name, bar.place)
