"""A score as one HTML file that plays by itself."""

import base64
import json
import zlib
from html import escape
from pathlib import Path

from ..formats.files import write_bytes
from ..formats.svg.reader import ScoreFile
from ..model import midi
from ..model.score import Layer
from ..perform.playthrough import play_through
from ..perform.sound.simple.timbres import DRUMS, KIT, PROGRAMS, TIMBRES
from .page import asset, drawing, page

_SCRIPTS = ("sheet.js", "timeline.js", "audio.js", "midi.js", "player.js", "export.js")


def export_html(file: ScoreFile, path: Path, layer_name: str | None = None) -> None:
    """The page holds every layer, and opens with the one that is named."""
    chosen = file.layer_index(layer_name)
    options = (
        f"<option{' selected' if index == chosen else ''}>{escape(name)}</option>"
        for index, name in enumerate(file.layer_names)
    )
    data = {"layers": [_packed(layer) for layer in file.score().layers], "instruments": _instruments()}
    body = asset("export.html").format(
        title=escape(file.title),
        composer=escape(file.composer),
        layers="".join(options),
        data=_json(data),
        drawing=drawing(file),
    )
    write_bytes(path, page(file.title, body, _SCRIPTS).html.encode())


def _packed(layer: Layer) -> str:
    """What timeline.js unpacks. Compressed, since envelopes come to a message every few milliseconds."""
    steps, codes, now_ms = [], [], 0
    for output in play_through(layer):
        if output.message[0] < midi.SYSEX:
            steps.append(round(output.time_ms) - now_ms)
            codes.append(output.port << 24 | int.from_bytes(output.message.ljust(3, b"\0")))
            now_ms += steps[-1]
    timeline = {
        "durationMs": layer.duration_ms,
        "steps": steps,
        "codes": codes,
        "tracks": [[(onset_ms, entry.event_id) for onset_ms, entry in track.timed_entries()] for track in layer.tracks],
        "bars": [(bar.onset_ms, bar.number, bar.pass_number) for bar in layer.bars],
    }
    return base64.b64encode(zlib.compress(_json(timeline).encode())).decode()


def _instruments() -> dict[str, object]:
    return {
        "timbres": {name: [tone._asdict() for tone in tones] for name, tones in TIMBRES.items()},
        "programs": PROGRAMS,
        "drums": {name: drum._asdict() for name, drum in DRUMS.items()},
        "kit": KIT,
    }


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
