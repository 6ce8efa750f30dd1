"""How near the staff notation of a pianist's MIDI file comes to the score that was played, on the Vienna 4x22 corpus.

python bench/staff_notation.py [--pianists 05 06 07 08]

Rhythm is the share of the steps between onsets that are written with the right length, up to one scale for the piece.
Bar lines is the share of the notes written on a first beat that are on one in the score.
"""

import re
from argparse import ArgumentParser
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from statistics import mean, median_low
from typing import NamedTuple

from vienna import FOLDER

from ictus.formats.smf.reader import parse_smf
from ictus.model.pitch import alteration_of, letter_of
from ictus.model.timeline import messages_of, notes_of
from ictus.render.quantise.keys import signatures
from ictus.render.quantise.pulse import find_pulse
from ictus.render.quantise.spelling import spell
from ictus.render.quantise.staves import divide, empty_staves
from ictus.render.timed.scoring import score_of

MATCH = re.compile(
    r"snote\([^,]+,\[(\w),(\w*#*)\],\d+,\d+:(\d+),([\d/]+),([\d/]+),([-\d.]+),[-\d.]+,\[.*?staff(\d).*?\]\)"
    r"-note\([^,]+,(\d+),(\d+),"
)
TICK_MS = 500 / 480


class Truth(NamedTuple):
    onset_ms: float
    name: tuple[str, int]
    staff: int
    beats: Fraction
    opens_bar: bool
    grace: bool


def truths(match: Path) -> dict[int, list[Truth]]:
    by_key = defaultdict(list)
    for letter, sign, beat, offset, length, beats, staff, key, tick in MATCH.findall(match.read_text()):
        name = letter.upper(), sign.count("#") + 2 * sign.count("x") - sign.count("b")
        place = Fraction(beats).limit_denominator(48)
        opens_bar = (beat, offset) == ("1", "0")
        by_key[int(key)].append(Truth(int(tick) * TICK_MS, name, int(staff), place, opens_bar, length == "0"))
    return by_key


def measure(recording: Path) -> list[float]:
    layer = score_of([("", parse_smf(recording.read_bytes(), print))], print).layers[0]
    notes = notes_of(layer)
    grid = find_pulse(notes)
    staves = divide(empty_staves(layer, notes, messages_of(layer)), notes, grid)
    spell(staves, grid, signatures([tone for staff in staves for tone in staff.tones()], grid))
    by_key = truths(FOLDER / "match" / f"{recording.stem}.match")
    pairs = [
        (tone, number, truth)
        for number, staff in enumerate(staves, 1)
        for tone in staff.tones()
        for truth in by_key[tone.key]
        if abs(truth.onset_ms - tone.note.onset_ms) < 5
    ]
    written_at = defaultdict(list)
    for tone, _, truth in pairs:
        if not truth.grace:
            written_at[truth.beats].append(tone.start)
    places = sorted((beats, median_low(starts)) for beats, starts in written_at.items())
    scales = Counter((later[1] - earlier[1]) / (later[0] - earlier[0]) for earlier, later in pairwise(places))
    bar_lines = {each.start for each in grid.measures}
    return [
        max(scales.values()) / scales.total(),
        mean(truth.opens_bar for tone, _, truth in pairs if tone.start in bar_lines),
        mean(number == truth.staff for _, number, truth in pairs),
        mean((letter_of(tone.spelling), alteration_of(tone.spelling)) == truth.name for tone, _, truth in pairs),
    ]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--pianists", nargs="+", default=["05", "06", "07", "08"])
    pianists = parser.parse_args().pianists
    results = defaultdict(list)
    for recording in sorted((FOLDER / "midi").glob("*.mid")):
        piece, _, pianist = recording.stem.rpartition("_p")
        if pianist in pianists:
            results[piece].append(measure(recording))
    print("| Piece | Rhythm | Bar lines | Staff | Spelling |\n|---|--:|--:|--:|--:|")
    for piece, rows in results.items():
        print(f"| {piece} | " + " | ".join(f"{mean(column):.1%}" for column in zip(*rows, strict=True)) + " |")


if __name__ == "__main__":
    main()
