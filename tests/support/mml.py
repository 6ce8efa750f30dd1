"""Playing MML without engraving it."""

from pathlib import Path

from ictus.model.timeline import notes_of
from ictus.render.interpret.interpreter import interpret
from ictus.render.mml_source import from_mml
from ictus.render.options import RenderOptions


class Played:
    def __init__(self, text, path=Path("song.mml")):
        self.warnings = []
        self.mei = from_mml(text.encode(), path, RenderOptions(), self.warnings.append).mei
        self.score = interpret(self.mei, self.warnings.append)
        self.layer = self.score.layers[0]
        self.notes = sorted(notes_of(self.layer), key=lambda note: (note.onset_ms, note.key))
        self.keys = [note.key for note in self.notes]
        self.onsets = [note.onset_ms for note in self.notes]
        self.lengths = [note.end_ms - note.onset_ms for note in self.notes]

    def drawn(self, name):
        return list(self.mei.iter(f"{{*}}{name}"))
