"""The Vienna 4x22 corpus: its scores, its recordings, and its authors' note-by-note matching of the two."""

import re
from pathlib import Path
from typing import NamedTuple

from rendered import CORPUS, rendered

FOLDER = CORPUS / "vienna4x22"
PIECES = ("Chopin_op10_no3", "Chopin_op38", "Mozart_K331_1st-mov", "Schubert_D783_no15")
TUNING_PIANISTS = (1, 2, 3, 4)
HELD_OUT_PIANISTS = (5, 6, 7, 8)

_INFO = re.compile(r"^info\((\w+),(.*)\)\.$", re.MULTILINE)
_WRITTEN = re.compile(r"snote\((?P<id>[^,]+),.*\[(?P<flags>[^\]]*)\]\)-")
_PLAYED = re.compile(r"-note\([^,]+,(\d+),(\d+),(\d+),(\d+)")


class Truth(NamedTuple):
    """A line of a match file. An extra note has no `note_id`, and a note that was left out has no `pitch`.

    The scores have their repeats written out, so an id such as `n7-2` is the MusicXML note's own, suffix and all.
    """

    note_id: str | None
    staff: int | None
    grace: bool
    pitch: int | None
    onset_ms: float | None
    end_ms: float | None
    velocity: int | None


def source(piece: str) -> Path:
    return FOLDER / "musicxml" / f"{piece}.musicxml"


def score(piece: str) -> Path:
    """The rendered piece. It is shared between runs, so add layers to a copy."""
    return rendered(source(piece))


def recording(piece: str, pianist: int) -> Path:
    return FOLDER / "midi" / f"{piece}_p{pianist:02}.mid"


def truth(piece: str, pianist: int) -> list[Truth]:
    text = (FOLDER / "match" / f"{piece}_p{pianist:02}.match").read_text()
    info = dict(_INFO.findall(text))
    tick_ms = int(info["midiClockRate"]) / int(info["midiClockUnits"]) / 1000
    return [_line(line, tick_ms) for line in text.splitlines() if line.startswith(("snote(", "insertion-"))]


def _line(line: str, tick_ms: float) -> Truth:
    written, played = (None, None, False), (None, None, None, None)
    if found := _WRITTEN.match(line):
        flags = found["flags"].split(",")
        staff = next((int(flag.removeprefix("staff")) for flag in flags if flag.startswith("staff")), None)
        written = found["id"], staff, "grace" in flags
    if found := _PLAYED.search(line):
        pitch, onset, end, velocity = map(int, found.groups())
        played = pitch, onset * tick_ms, end * tick_ms, velocity
    return Truth(*written, *played)
