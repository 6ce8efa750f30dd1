"""From a source to a score file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from ..formats.mei.selection import select
from ..formats.svg.output import score_stream
from ..formats.svg.writer import attach_timing, serialize
from ..formats.xml import Element
from ..model.errors import IctusError, Warn
from ..model.runtime.collector import collector_paused
from ..model.score import Score
from ..model.text import one_line
from .engraving.engraver import engraving
from .interpret.weights import read_layers
from .options import RenderOptions
from .pieces import Drawn, Notated, Piece
from .sources import read_source
from .takes import keep_other_layers

Progress = Callable[[str, int, int], None]
"""Takes the stage of the work, and how many of how many steps of it are done: 0 of 0 where that is not known."""

_DEFAULTS = RenderOptions()


def _unheard(*_: object) -> None:
    pass


@collector_paused()
def render_file(
    source: Path, output: Path, options: RenderOptions = _DEFAULTS, warn: Warn = _unheard, progress: Progress = _unheard
) -> None:
    """Render a source of any kind. If it fails, `output` is as it was."""
    try:
        if output.exists() and source.exists() and output.samefile(source):
            raise IctusError("the score would be written over its own source", "Give another name with -o.")
        if options.layers_file:
            # A slip in it should not wait for the import of a symphony.
            read_layers(options.layers_file)
        progress("reading", 0, 0)
        render_piece(read_source(source, options, warn), output, options, warn, progress, untitled=source.stem)
    except IctusError as error:
        raise error.within(source) from None


@collector_paused()
def render_piece(
    piece: Piece,
    output: Path,
    options: RenderOptions = _DEFAULTS,
    warn: Warn = _unheard,
    progress: Progress = _unheard,
    untitled: str = "",
) -> None:
    """Render what is already in memory. `untitled` is the title for a piece that has none."""
    if isinstance(piece, Notated) and piece.score is None:
        select(piece.mei, options.parts, options.movements)
    elif options.parts or options.movements or options.expansion or options.layers_file:
        warn("this source has its own timing, so the choice of parts, movements, expansion or layers is not applied")
    if isinstance(piece, Notated):
        if options.notation != "proportional":
            _engrave(piece, output, options, warn, progress, untitled)
            return
        piece = piece.score or _interpret(piece.mei, options, warn, progress)
    if isinstance(piece, Score):
        progress("drawing", 0, 0)
        piece = _draw_proportionally(_titled(piece, untitled), options, warn)
    with _score_file(output, piece.score, warn) as stream:
        stream.write(serialize(attach_timing(piece.svg, _titled(piece.score, untitled))))


def _engrave(
    piece: Notated, output: Path, options: RenderOptions, warn: Warn, progress: Progress, untitled: str
) -> None:
    with engraving(piece.mei, piece.source_ids, options) as engraver:
        score = _titled(piece.score or _interpret(piece.mei, options, warn, progress), untitled)
        progress("laying out", 0, 0)
        with _score_file(output, score, warn) as stream:
            engraver.write(stream, score, warn, lambda done, count: progress("engraving", done, count))


@contextmanager
def _score_file(output: Path, score: Score, warn: Warn) -> Iterator[BinaryIO]:
    with score_stream(output) as stream:
        yield stream
        keep_other_layers(output, score, warn)


def _interpret(mei: Element, options: RenderOptions, warn: Warn, progress: Progress) -> Score:
    # Imported here, so that Verovio is already at work.
    from .interpret.interpreter import interpret

    progress("interpreting", 0, 0)
    return interpret(mei, warn, layers_file=options.layers_file, expansion=options.expansion)


def _draw_proportionally(score: Score, options: RenderOptions, warn: Warn) -> Drawn:
    from .proportional.drawer import draw

    return Drawn(draw(score, options, warn), score)


def _titled(score: Score, untitled: str) -> Score:
    return score if score.title else replace(score, title=one_line(untitled))
