"""Reading a sample of any format with its own reader, short of engraving it."""

import re
from functools import cache
from unittest.mock import patch

from lxml import etree

from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.formats.toml import read_toml
from ictus.model.score import Score
from ictus.perform.stored.bindings import read_binding
from ictus.perform.stored.show import read_show
from ictus.render import notated_sources
from ictus.render.engraving import importing
from ictus.render.interpret.interpreter import interpret
from ictus.render.interpret.weights import read_layers
from ictus.render.options import RenderOptions
from ictus.render.sources import read_source
from support.samples import DRAWING


def content_of(folder, name, data, saved_as=None):
    """What is read from `data`, which has the format of the sample `name`, as text that can be compared."""
    (folder / "drawing.svg").write_text(DRAWING)
    path = folder / (saved_as or name)
    path.write_bytes(data)
    # Humdrum's ids hold the numbers of their lines.
    return re.sub(r"-L\d+F", "-F", repr(_READERS.get(name, _source)(path)))


def _source(path):
    with patch.object(notated_sources, "to_mei", _to_mei), patch.object(importing, "to_mei", _to_mei):
        piece = read_source(path, RenderOptions(), _ignore)
    return piece if isinstance(piece, Score) else piece.score or interpret(piece.mei, _ignore)


def _to_mei(text, input_format, warn=None):
    """Verovio is slow to start, so it is run once for each text."""
    return etree.fromstring(_imported(text, input_format))


@cache
def _imported(text, input_format, to_mei=importing.to_mei):
    return etree.tostring(to_mei(text, input_format))


def _score(path):
    file = open_score_file(path)
    return [fault.problem for fault in check_score(file)], file.score()


def _bindings(path):
    table = read_toml(path)
    return table.text("controller"), [read_binding(each) for each in table.tables("binding")]


def _ignore(warning):
    pass


_READERS = {"score.svg": _score, "weights.toml": read_layers, "show.toml": read_show, "bindings.toml": _bindings}
