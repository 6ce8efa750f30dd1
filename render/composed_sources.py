"""The sources of composers who program or draw: a Python script, and a drawing with its TOML file."""

from pathlib import Path

from ..formats.drawing.graphics import read_graphics
from ..formats.drawing.timing import read_timing
from ..model.errors import Warn
from ..model.score import Score
from .options import RenderOptions
from .pieces import Drawn, Piece
from .script.process import run_script


def from_python(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Piece:
    _warn_of_unused(options, warn)
    return as_piece(run_script(path), options, warn)


def from_drawing(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Piece:
    """The drawing is the score's graphics, unless a notation is asked for."""
    _warn_of_unused(options, warn)
    drawing, score = read_timing(data, path, warn)
    if options.notation is not None:
        return as_piece(score, options, warn)
    return Drawn(read_graphics(drawing, score, warn), score)


def as_piece(score: Score, options: RenderOptions, warn: Warn) -> Piece:
    """Staff notation is the default for music that has bars."""
    if options.notation == "proportional" or (options.notation is None and not score.layers[0].bars):
        return score
    # Imported here, since proportional notation and drawings have no need of it.
    from .quantise.notation import notate

    return notate(score, warn, keep_voices=True)


def _warn_of_unused(options: RenderOptions, warn: Warn) -> None:
    if options.parts or options.movements or options.layers_file:
        warn("--parts, --movements and --layers apply only to a notated source, so this one is rendered as it is")
