"""The kinds of source, each known by its content. A new kind is one reader and one line in `SOURCES`."""

import re
from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from ..formats.decoding import decode
from ..formats.files import read_bytes
from ..formats.mml.roots import is_mml
from ..formats.smf.reader import is_smf
from ..formats.xml import parse_xml, root_name
from ..model.errors import IctusError, Warn
from .options import RenderOptions
from .pieces import Piece

Reader = Callable[[bytes, Path, RenderOptions, Warn], Piece]


class Content:
    """A file's bytes, with the views of them that tell one kind from another."""

    def __init__(self, data: bytes, named_script: bool = False) -> None:
        """A script is run, so it is never known by its content: only by its extension, where the user names it."""
        self.data = data
        self.named_script = named_script

    @cached_property
    def text(self) -> str:
        return decode(self.data)

    @cached_property
    def root(self) -> str:
        """The first element's name in lower case, or nothing if this is not markup."""
        return (root_name(self.data) or "").lower()

    def has_line(self, pattern: str) -> bool:
        """Whether this is plain text with a line that begins so."""
        return not self.root and re.search(f"^(?:{pattern})", self.text, re.MULTILINE) is not None


class Source(NamedTuple):
    """`reader` is `module:function` within this package, a `Reader` that is imported only when it is needed.

    `extensions` serve only to report a damaged source in a folder, where other files are passed over.
    """

    name: str
    extensions: tuple[str, ...]
    reader: str
    recognises: Callable[[Content], bool]


_MUSICXML_ROOTS = ("score-partwise", "score-timewise", "opus")
_MEI_ROOTS = ("mei", "meicorpus", "meihead", "music", "mdiv", "score")

# The first match counts. Binary kinds stand first, so that their bytes are never decoded as text.
SOURCES = (
    Source("MIDI", (".mid", ".midi", ".kar", ".rmi", ".smf"), "timed_sources:from_smf", lambda file: is_smf(file.data)),
    Source("MusicXML", (".mxl",), "notated_sources:from_musicxml", lambda file: file.data.startswith(b"PK\3\4")),
    Source("MusicXML", (".musicxml", ".xml"), "notated_sources:from_musicxml", lambda f: f.root in _MUSICXML_ROOTS),
    Source("MEI", (".mei", ".xml"), "notated_sources:from_mei", lambda file: file.root in _MEI_ROOTS),
    Source("Python", (), "composed_sources:from_python", lambda file: file.named_script and not file.root),
    Source(
        "drawing (TOML)", (), "composed_sources:from_drawing", lambda f: f.has_line(r"[ \t]*drawing[ \t]*=[ \t]*[\"']")
    ),
    Source("MIDI XML", (".midixml",), "timed_sources:from_midixml", lambda file: file.root == "midifile"),
    Source("MDML", (".mdml",), "timed_sources:from_mdml", lambda file: file.root == "mdml"),
    Source("MML", (".mml",), "mml_source:from_mml", lambda file: is_mml(file.root)),
    Source("Humdrum", (".krn", ".hum"), "notated_sources:from_humdrum", lambda f: f.has_line(r"(\*\*.*\t)?\*\*kern")),
    Source("ABC", (".abc",), "notated_sources:from_abc", lambda f: f.has_line("K:") and f.has_line("[XTML]:|%abc")),
)


def read_source(path: Path, options: RenderOptions, warn: Warn) -> Piece:
    content = Content(read_bytes(path), named_script=_is_script(path))
    source = _kind_of(content)
    if source is None:
        raise _refusal(content)
    data = content.data
    del content
    module, _, function = source.reader.partition(":")
    read: Reader = getattr(import_module(f".{module}", __package__), function)
    return read(data, path, options, warn)


def is_source(path: Path) -> bool:
    """Whether a file in a folder is meant to be rendered. A damaged one may be known only by its extension."""
    if _is_script(path):
        return False
    if any(path.suffix.lower() in source.extensions for source in SOURCES):
        return True
    try:
        return _kind_of(Content(read_bytes(path))) is not None
    except IctusError:
        return False


def source_names() -> str:
    return ", ".join(dict.fromkeys(source.name for source in SOURCES))


def _is_script(path: Path) -> bool:
    return path.suffix.lower() == ".py"


def _kind_of(content: Content) -> Source | None:
    return next((source for source in SOURCES if source.recognises(content)), None)


def _refusal(content: Content) -> IctusError:
    remedy = f"Give one of: {source_names()}. From a notation program, export MusicXML."
    if content.root == "svg":
        return IctusError("this is an SVG, not a source", f"If it is a score already, use perform. {remedy}")
    if content.root:
        # A file that is cut off or damaged is told so, since that may be why its root is not known.
        parse_xml(content.data)
        return IctusError(f"this is XML with the root <{content.root}>, which is not a source of music", remedy)
    return IctusError("this is not a source of music that is known", remedy)
