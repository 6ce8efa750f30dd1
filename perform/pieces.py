"""A piece of a set list: first as it was asked for, then opened and ready for the engine."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from ..formats.svg.reader import ScoreFile, open_score_file
from ..model.errors import IctusError
from ..model.runtime.collector import collector_paused
from ..model.score import Layer
from .engine.compiled import CompiledLayer
from .engine.compiler import compile_layer
from .engine.engine import Engine
from .engine.settings import Settings
from .ports.kinds import BUILTIN
from .sound.protocol import PORTS as BUILTIN_PORTS


@dataclass(frozen=True, slots=True)
class Piece:
    """`mode` takes the place of `settings.mode`, and None leaves it to the inputs and the score."""

    path: Path
    layer: str | None = None
    mode: str | None = None
    settings: Settings = field(default_factory=Settings)
    title: str = ""

    @property
    def name(self) -> str:
        """What a set list calls it, without opening the file."""
        return self.title or self.path.stem


@dataclass(frozen=True, slots=True)
class OpenPiece:
    """`index` is the piece's place in its set list, from 0. `settings` are those that it starts with."""

    index: int
    file: ScoreFile
    layer: Layer
    compiled: CompiledLayer
    settings: Settings

    @property
    def ports_used(self) -> int:
        routed = [mix.port for mix in self.settings.mix if mix.port is not None]
        return max([track.port for track in self.layer.tracks] + routed, default=0) + 1

    def outputs_for(self, outputs: tuple[str, ...]) -> tuple[str, ...]:
        """The built-in sound, when it plays alone, is opened once for each port that the piece uses."""
        return (
            (BUILTIN,) * max(len(outputs), min(self.ports_used, BUILTIN_PORTS))
            if set(outputs) == {BUILTIN}
            else outputs
        )

    def port_shortage(self, outputs: int) -> str | None:
        """A warning, if the piece needs more outputs than it has."""
        if self.ports_used <= outputs:
            return None
        return (
            f"{self.file.path} uses {self.ports_used} output ports, but has only {outputs}, so tracks may share "
            "a channel. Give --out once for each port."
        )

    def in_layer(self, name: str | None) -> "OpenPiece":
        layer, compiled = _prepared(self.file, name)
        return replace(self, layer=layer, compiled=compiled)


def open_piece(piece: Piece, index: int, has_input: bool) -> OpenPiece:
    """Read a piece, and refuse a layer, mode, place or voice that it does not have."""
    with collector_paused():
        file = open_score_file(piece.path)
        layer, compiled = _prepared(file, piece.layer)
    mode = piece.mode or ("play" if not has_input else "trigger" if compiled.has_input_voices else "step")
    settings = replace(piece.settings, mode=mode)
    try:
        Engine(compiled, settings)
    except IctusError as error:
        raise error.within(piece.path) from None
    return OpenPiece(index, file, layer, compiled, settings)


def _prepared(file: ScoreFile, name: str | None) -> tuple[Layer, CompiledLayer]:
    index = file.layer_index(name)
    with collector_paused():
        layer = file.layer_at(index)
        return layer, compile_layer(layer, file.input_voices, file.layer_at(0) if index else None)
