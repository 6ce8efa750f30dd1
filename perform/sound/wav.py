"""A layer as a 16-bit stereo WAV file."""

import wave
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from ...formats.files import replacing
from ...model.errors import IctusError, Warn
from ...model.score import Layer
from ..playthrough import play_through
from .choice import open_synth
from .protocol import PORTS
from .synth import FRAMES_PER_MS, SAMPLE_RATE, Audio, Synth

MAX_HOURS = 6
"""A WAV file cannot pass 4 GB."""

_CHUNK_FRAMES = SAMPLE_RATE
_FLOAT_FRAME_BYTES = 8
_CEILING = 0.89
_FULL_SCALE = 32767
_TAIL_STEP_FRAMES = 100 * FRAMES_PER_MS
_TAIL_STEPS = 30
_SILENT = 1e-4


def export_wav(layer: Layer, path: Path, soundfont: Path | None, warn: Warn) -> None:
    """The level is that of live playing, unless a peak would pass -1 dBFS: then the whole piece is turned down."""
    if layer.duration_ms > MAX_HOURS * 3_600_000:
        raise IctusError(f"lasts more than the {MAX_HOURS} hours that a WAV file can hold", "Export it as .mid.")
    if any(track.port >= PORTS for track in layer.tracks):
        warn(f"the built-in sound has {PORTS} ports, so tracks on later ones share channels with others")
    # The peak is known only at the end. The sound waits beside the output, since the temporary folder may be memory.
    with (
        closing(open_synth(soundfont, warn)) as synth,
        replacing(path) as stream,
        TemporaryFile(dir=path.parent) as spool,
    ):
        peak = _CEILING
        for audio in _sound(layer, synth):
            peak = max(peak, float(np.abs(audio).max()))
            spool.write(audio.tobytes())
        _write(spool, _CEILING / peak, stream)


def _sound(layer: Layer, synth: Synth) -> Iterator[Audio]:
    now = 0
    for output in play_through(layer):
        due = round(output.time_ms * FRAMES_PER_MS)
        yield from _stretch(synth, due - now)
        now = max(now, due)
        synth.send(output.port, output.message)
    yield from _stretch(synth, layer.duration_ms * FRAMES_PER_MS - now)
    for _ in range(_TAIL_STEPS):
        audio = synth.render(_TAIL_STEP_FRAMES)
        if np.abs(audio).max() < _SILENT:
            break
        yield audio
    else:
        audio = synth.render(_TAIL_STEP_FRAMES)
    yield audio * np.linspace(1, 0, len(audio), dtype=np.float32)[:, None]


def _stretch(synth: Synth, frames: int) -> Iterator[Audio]:
    for start in range(0, frames, _CHUNK_FRAMES):
        yield synth.render(min(_CHUNK_FRAMES, frames - start))


def _write(spool: IO[bytes], gain: float, stream: IO[bytes]) -> None:
    with wave.open(stream, "wb") as file:
        file.setparams((2, 2, SAMPLE_RATE, spool.tell() // _FLOAT_FRAME_BYTES, "NONE", ""))
        spool.seek(0)
        while data := spool.read(_CHUNK_FRAMES * _FLOAT_FRAME_BYTES):
            file.writeframesraw(np.rint(np.frombuffer(data, np.float32) * (gain * _FULL_SCALE)).astype(np.int16).data)
