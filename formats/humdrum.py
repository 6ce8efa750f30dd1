"""Humdrum. Verovio converts it to MEI."""

import re

from ..model.limits import MAX_BARS, MAX_EVENTS, require_at_most
from .mei.tree import find_all
from .xml import Element

_NOTE = re.compile(r"\d\.*[A-Ga-gr]")
_TEMPO = re.compile(r"(?:^|\t)\*MM\d", re.MULTILINE)


def for_verovio(text: str) -> str:
    """The text, if it is within the limits. They are counted roughly, since Verovio would need minutes."""
    # Verovio takes trailing spaces for content, and crashes on a line of them. A comment keeps the line numbers.
    lines = [line.rstrip() or "!!" for line in text.split("\n")]
    require_at_most(sum(line.startswith("=") for line in lines), MAX_BARS, "bars")
    music = "\n".join(line for line in lines if line[0] not in "!*=")
    require_at_most(len(_NOTE.findall(music)), MAX_EVENTS, "notes and rests")
    return "\n".join([*lines, ""])


def forget_guessed_tempo(text: str, mei: Element) -> None:
    """Where the source states no tempo, Verovio makes one up from the density of the notes: up to 400 a minute."""
    if not _TEMPO.search(text):
        for element in find_all(mei, "scoreDef", "tempo"):
            element.attrib.pop("midi.bpm", "")
