"""The sources that are staff notation already: MusicXML, MEI, ABC and Humdrum."""

from pathlib import Path

from ..formats import humdrum
from ..formats.abc import read_abc
from ..formats.decoding import decode
from ..formats.mei.normalise import normalise
from ..formats.mei.reading import parse_mei
from ..formats.mei.tree import MEI
from ..formats.musicxml import read_musicxml
from ..formats.musicxml.keys import restore_keys
from ..model.errors import Warn
from ..model.limits import require_text_size
from ..model.text import printable
from .engraving.importing import musicxml_to_mei, to_mei
from .options import RenderOptions
from .pieces import Notated, ids_in


def from_musicxml(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Notated:
    source = read_musicxml(data, path, warn)
    text = source.for_verovio()
    mei = musicxml_to_mei(text)
    restore_keys(text, mei)
    # A staff that was hidden on one of the source's systems would leave a hole in ours.
    for staff in mei.iter(MEI + "staff"):
        staff.attrib.pop("visible", "")
    source.complete(mei)
    return Notated(normalise(mei, warn), ids_in(text))


def from_mei(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Notated:
    return Notated(normalise(parse_mei(data, warn), warn, options.reading), ids_in(decode(data)))


def from_abc(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Notated:
    return Notated(normalise(read_abc(_plain_text(data), warn), warn))


def from_humdrum(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Notated:
    text = humdrum.for_verovio(_plain_text(data))
    mei = to_mei(text, "humdrum", warn)
    humdrum.forget_guessed_tempo(text, mei)
    return Notated(normalise(mei, warn))


def _plain_text(data: bytes) -> str:
    """Without what XML could not hold, or the mark with which old editors end a file."""
    require_text_size(data)
    return printable(decode(data).rstrip("\0\x1a"))
