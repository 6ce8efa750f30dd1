"""MIDI files through a score and back out as MIDI, MIDI XML and MDML: does every message return within 1 ms?

python bench/round_trip.py [FOLDER...] [--notation staff|proportional]

The source and the exported MIDI file are read by mido. Ictus reads the other two formats, and what mido refuses.
"""

import sys
from argparse import ArgumentParser
from collections import defaultdict
from importlib import import_module
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

import mido
from rendered import CORPUS

from ictus.formats.mdml.reader import parse_mdml
from ictus.formats.midixml.reader import parse_midixml
from ictus.formats.smf.reader import parse_smf
from ictus.formats.smf.sequence import Sequence
from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.render.options import RenderOptions
from ictus.render.pipeline import render_file

FORMATS = ("smf", "midixml", "mdml")

Times = dict[bytes, list[float]]


def unheard(_: str) -> None:
    pass


def times_in(sequence: Sequence) -> Times:
    times = defaultdict(list)
    for track, tempo_map in zip(sequence.tracks, sequence.tempo_maps(), strict=True):
        for event in track:
            if event.meta is None:
                times[event.data].append(tempo_map.time_ms(event.tick))
    return times


def times_by_mido(path: Path) -> Times | None:
    times, now_ms = defaultdict(list), 0.0
    try:
        for message in mido.MidiFile(path):
            now_ms += message.time * 1000
            if not message.is_meta:
                times[bytes(message.bytes())].append(now_ms)
    except (OSError, ValueError, TypeError, EOFError):
        return None
    return times


def read(path: Path, kind: str) -> Times:
    if kind == "smf":
        return times_by_mido(path) or times_in(parse_smf(path.read_bytes(), unheard))
    data = path.read_bytes()
    return times_in(parse_midixml(data, unheard) if kind == "midixml" else parse_mdml(data, unheard)[0][1])


def worst_error_ms(sent: Times, returned: Times) -> float:
    """Infinite if a message is lost or changed, or one is added other than the noteOff of a note that had none."""
    errors = [0.0]
    for message in sent.keys() | returned.keys():
        before, after = sorted(sent.get(message, ())), sorted(returned.get(message, ()))
        if len(after) < len(before) or (len(after) > len(before) and message[0] & 0xF0 != 0x80):
            return inf
        errors += [abs(one - other) for one, other in zip(before, after, strict=False)]
    return max(errors)


def measure(source: Path, options: RenderOptions, scratch: Path) -> tuple[int, list[float]]:
    """The number of messages, and the worst error in each format."""
    render_file(source, scratch / "score.svg", options)
    file = open_score_file(scratch / "score.svg")
    if faults := check_score(file):
        raise faults[0].within(source)
    sent = read(source, "smf")
    errors = []
    for kind in FORMATS:
        (scratch / kind).write_bytes(import_module(f"ictus.formats.{kind}.writer").export(file.score(), unheard))
        errors.append(worst_error_ms(sent, read(scratch / kind, kind)))
    return sum(map(len, sent.values())), errors


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, default=[CORPUS / "smf", CORPUS / "vienna4x22"])
    parser.add_argument("--notation", choices=("staff", "proportional"))
    arguments = parser.parse_args()
    options = RenderOptions(notation=arguments.notation)
    print("| Folder | Files | Read by mido | Messages | Worst error, MIDI | MIDI XML | MDML |\n|---|" + "--:|" * 6)
    failures = []
    for folder in arguments.folders:
        sources = sorted(folder.rglob("*.mid"))
        with TemporaryDirectory() as scratch:
            results = {source: measure(source, options, Path(scratch)) for source in sources}
        by_mido = sum(times_by_mido(source) is not None for source in sources)
        worst = (max(column) for column in zip(*(errors for _, errors in results.values()), strict=True))
        cells = [folder.name, len(sources), by_mido, f"{sum(count for count, _ in results.values()):,}"]
        print("| " + " | ".join([*map(str, cells), *(f"{error:.2f} ms" for error in worst)]) + " |", flush=True)
        failures += [f"{source.name}: {errors}" for source, (_, errors) in results.items() if max(errors) > 1 + 1e-6]
    for failure in failures:
        print(failure, file=sys.stderr)
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
