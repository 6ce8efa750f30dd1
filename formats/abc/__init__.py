"""ABC 2.1, converted to MEI. Verovio's own importer misreads tuplets, chords and changes of key without a word."""

from ...model.errors import Warn
from ..xml import Element
from .to_mei import document_of
from .tunes import read_tunes


def read_abc(text: str, warn: Warn) -> Element:
    """Each tune is a movement, and each of its voices a part."""
    return document_of(read_tunes(text, warn))
