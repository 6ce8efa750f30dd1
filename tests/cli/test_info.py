import json
from dataclasses import replace

from ictus.model.bars import Bar
from ictus.model.score import Score
from support.commands import run
from support.scores import melody, write_score


def test_info_shows_title_tracks_layers_bars_and_length(tmp_path):
    layer = replace(melody([60] * 4, note_ms=20_000), bars=(Bar("1", 0, 1, 0, 40_000), Bar("1", 0, 2, 40_000, 40_000)))
    path = write_score(tmp_path / "a.svg", Score("Syrinx \x1b[2J", "Debussy", (layer,)))
    shown = run("ictus", "info", path).stdout
    assert all(text in shown for text in ("Syrinx", "Debussy", "1:20", "1 (2 played)", "metronomic", "Flute: 4 notes"))
    assert "\x1b" not in shown
    facts = json.loads(run("ictus", "info", path, "--json").stdout)
    assert (facts["bars"], facts["layers"][0]["notes"], facts["tracks"][0]["name"]) == (1, 4, "Flute")
