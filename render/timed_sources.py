"""The sources that are timed messages and have no notation: MIDI files, MIDI XML and MDML."""

from pathlib import Path

from ..formats.mdml.reader import parse_mdml
from ..formats.midixml.reader import parse_midixml
from ..formats.smf.reader import parse_smf
from ..model.errors import Warn
from ..model.score import Score
from .options import RenderOptions
from .pieces import Piece
from .quantise.grid import lies_on_grid
from .quantise.notation import notate
from .timed.scoring import score_of


def from_smf(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Piece:
    return _in_notation(score_of([("", parse_smf(data, warn))], warn), options, warn)


def from_midixml(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Piece:
    return _in_notation(score_of([("", parse_midixml(data, warn))], warn), options, warn)


def from_mdml(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Piece:
    return _in_notation(score_of(parse_mdml(data, warn), warn), options, warn)


def _in_notation(score: Score, options: RenderOptions, warn: Warn) -> Piece:
    if options.parts or options.movements:
        warn("parts and movements can be chosen only from a notated source, so all of this one is rendered")
    on_staves = options.notation == "staff" or (options.notation is None and lies_on_grid(score.layers[0]))
    return notate(score, warn) if on_staves else score
