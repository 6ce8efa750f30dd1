"""`ictus info`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..formats.svg.reader import open_score_file
from ..model import midi
from ..model.score import Layer, Score, Track
from ..model.text import clock_time
from .console import say


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("score", type=Path, metavar="SCORE")
    parser.add_argument("--json", action="store_true", help="print JSON, for programs")
    parser.epilog = """examples:
  ictus info score.svg
  ictus info score.svg --json"""


def run(arguments: Namespace) -> int:
    score = open_score_file(arguments.score).score()
    say(json.dumps(_facts(score), indent=2) if arguments.json else "\n".join(_lines(score)))
    return 0


def _facts(score: Score) -> dict[str, object]:
    first = score.layers[0]
    return {
        "title": score.title,
        "composer": score.composer,
        "duration_ms": first.duration_ms,
        "bars": _written_bars(first),
        "bars_played": len(first.bars),
        "symbols": len({entry.event_id for track in first.tracks for entry in track.entries} - {None}),
        "marks": _marks(first),
        "movements": [movement.title for movement in first.movements],
        "input_voices": len(score.input_voices),
        "tracks": [
            {"name": track.name, "staff": track.staff, "port": track.port, "notes": len(_note_ons(track))}
            for track in first.tracks
        ],
        "layers": [
            {"name": layer.name, "duration_ms": layer.duration_ms, "notes": _note_count(layer)}
            for layer in score.layers
        ],
    }


def _lines(score: Score) -> list[str]:
    first = score.layers[0]
    written, played = _written_bars(first), len(first.bars)
    rows = {
        "Title": [score.title],
        "Composer": [score.composer],
        "Length": [f"{clock_time(first.duration_ms)} ({first.duration_ms} ms)"],
        "Bars": [f"{written or 'none'}" + (f" ({played} played)" if played != written else "")],
        "Marks": [", ".join(_marks(first))],
        "Movements": [f"{clock_time(onset_ms)}  {title}" for title, onset_ms in first.movements],
        "Layers": [
            f"{number}. {layer.name}: {clock_time(layer.duration_ms)}, {_note_count(layer)} notes"
            for number, layer in enumerate(score.layers, 1)
        ],
        "Tracks": [f"{number}. {_describe(track)}" for number, track in enumerate(first.tracks, 1)],
        "Input": [f"{voice.name}: {len(voice.chords)} chords" for voice in score.input_voices],
    }
    return [
        f"{'' if index else label:<10} {value}"
        for label, values in rows.items()
        for index, value in enumerate(values)
        if value
    ]


def _describe(track: Track) -> str:
    note_ons = _note_ons(track)
    channels = ", ".join(map(str, sorted({(message[0] & 0x0F) + 1 for message in note_ons})))
    facts = [
        f"{len(note_ons)} notes",
        track.staff and f"staff {track.staff}",
        channels and f"channel {channels}",
        track.port and f"port {track.port}",
    ]
    return f"{track.name}: {', '.join(str(fact) for fact in facts if fact)}"


def _written_bars(layer: Layer) -> int:
    return len({bar.index for bar in layer.bars})


def _marks(layer: Layer) -> list[str]:
    return list(dict.fromkeys(mark.name for mark in layer.marks))


def _note_count(layer: Layer) -> int:
    return sum(len(_note_ons(track)) for track in layer.tracks)


def _note_ons(track: Track) -> list[bytes]:
    return [
        message
        for entry in track.entries
        for moment in entry.definition.moments
        for message in moment.note_ons
        if midi.is_note_on(message)
    ]
