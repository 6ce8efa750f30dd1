"""MML as a source. An album becomes one score, with a movement for each song."""

import re
from pathlib import Path

from ..formats.mei.normalise import normalise
from ..formats.mml.documents import read_songs
from ..formats.mml.song import Part
from ..formats.mml.to_mei import to_mei
from ..model.errors import Warn
from ..model.tally import each_once
from .interpret.instruments import drum_key_for
from .options import RenderOptions
from .pieces import Notated


def from_mml(data: bytes, path: Path, options: RenderOptions, warn: Warn) -> Notated:
    # A tag within a repetition is read once for each copy.
    warn_once = each_once(warn)
    title, songs = read_songs(data, path, warn_once)
    for song in songs:
        for part in song.parts:
            _choose_drums(part)
    return Notated(normalise(to_mei(title, songs, warn_once), warn))


def _choose_drums(part: Part) -> None:
    """A part named for one drum sounds that drum, whatever its notes. In a whole kit, the notes choose."""
    if part.program is None:
        part.drum_key = drum_key_for(part.instrument)
        part.drums = bool(part.drum_key or re.fullmatch(r"(?i)drums?|drum ?(kit|set)|percussion", part.instrument))
