"""Score files, for a composer's own programs."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from ..model.composing import arguments
from ..model.composing.played import Note, notes_in
from ..model.composing.replaying import layer_from
from ..model.score import Layer
from .svg import editing, reader


class Score:
    """An open score file. `open_score` makes it. A `layer` is given by its name, and None is the first."""

    def __init__(self, file: reader.ScoreFile) -> None:
        self._file = file

    @property
    def path(self) -> Path:
        return self._file.path

    @property
    def title(self) -> str:
        return self._file.title

    @property
    def composer(self) -> str:
        return self._file.composer

    @property
    def layer_names(self) -> tuple[str, ...]:
        return self._file.layer_names

    def track_names(self, layer: str | None = None) -> tuple[str, ...]:
        return tuple(track.name for track in self._layer(layer).tracks)

    def notes(self, layer: str | None = None) -> list[Note]:
        """The notes of a layer in playing order, with its repeats unfolded."""
        return notes_in(self._layer(layer))

    def add_layer(
        self, name: str, notes: Iterable[Note], *, based_on: str | None = None, replace: bool = False
    ) -> None:
        """Add a layer that plays `notes`: those of the layer `based_on`, changed, left out or added to.

        That layer's rests, pedal, controllers and bars move along with the notes. The file changes only with `save`.
        """
        name = arguments.text("a layer's name", name, required=True)
        if not isinstance(notes, Iterable):
            arguments.refuse("the notes", notes, "a list of notes")
        self._file = editing.add_layer(self._file, layer_from(name, notes, self._layer(based_on)), replace=replace)

    def save(self, path: str | PathLike[str] | None = None) -> None:
        """Write the score over its own file, or to `path`. If that fails, the old file is whole."""
        editing.save(self._file, None if path is None else arguments.path("the path", path))

    def _layer(self, name: str | None) -> Layer:
        return self._file.layer(None if name is None else arguments.text("a layer's name", name))


def open_score(path: str | PathLike[str]) -> Score:
    """Open a score of Ictus or Moritz."""
    return Score(reader.open_score_file(arguments.path("the score", path)))
