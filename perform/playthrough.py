"""A layer as `perform` would play it, for exports that must sound the same."""

from collections.abc import Iterator

from ..model import midi
from ..model.score import Layer
from .actions import Command
from .engine.compiler import compile_layer
from .engine.engine import Engine
from .engine.settings import MAX_OUTPUTS, Settings
from .engine.status import Output

_RESETS = (midi.ALL_SOUND_OFF, midi.ALL_CONTROLLERS_OFF)


def play_through(layer: Layer) -> Iterator[Output]:
    """Every message in order, with the starting mix. At the end the notes are released, but not cut off."""
    ports = max((track.port for track in layer.tracks), default=0) + 1
    engine = Engine(compile_layer(layer), Settings(outputs=min(ports, MAX_OUTPUTS)))
    yield from filter(_lets_ring, engine.command(Command("start"), 0))
    while not engine.finished and (deadline_ms := engine.deadline_ms) is not None:
        yield from filter(_lets_ring, engine.advance(deadline_ms))


def _lets_ring(output: Output) -> bool:
    """The engine's own Reset All Controllers would also swell and unbend what is dying away."""
    is_reset = output.message[0] & 0xF0 == midi.CONTROL and output.message[1] in _RESETS
    return output.track is not None or not is_reset
