"""The process that plays the built-in sound. It leaves when the engine's socket closes, or the audio device stops."""

import gc
import os
import socket
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn, cast

from ...model import midi
from ...model.errors import IctusError
from ..link.wire import RECEIVE_BYTES, FrameReader, framed
from .choice import open_synth
from .device import open_device
from .limiter import Limiter
from .protocol import Open, Opened
from .simple.synth import SimpleSynth
from .synth import CHANNELS, Synth

_STALL_SECONDS = 2.0
_FADE_SECONDS = 0.1
_NICENESS = -10
_BYTES_PER_BLOCK = 1 << 14


class Speaker:
    """Messages are read on the audio thread, just before each block, so that no other thread holds it up."""

    def __init__(self, connection: socket.socket, reader: FrameReader, synth: Synth) -> None:
        self._connection = connection
        self._reader = reader
        self._synth = synth
        self._dismissed = threading.Event()
        self._blocks = 0
        connection.setblocking(False)

    def stream(self) -> Generator[bytes, int, None]:
        """Takes a number of frames, and gives them."""
        limiter = Limiter()
        frames = yield b""
        while True:
            self._listen()
            self._blocks += 1
            frames = yield limiter.limit(self._synth.render(frames)).tobytes() if frames else b""

    def wait(self) -> None:
        """A device that is unplugged is not always reported, but it stops asking for sound."""
        seen = None
        while seen != self._blocks:
            seen = self._blocks
            if self._dismissed.wait(_STALL_SECONDS):
                time.sleep(_FADE_SECONDS)
                return

    def _listen(self) -> None:
        try:
            data: bytes | None = self._connection.recv(_BYTES_PER_BLOCK)
        except BlockingIOError:
            data = None
        except OSError:
            data = b""
        for batch in self._reader.feed(data or b""):
            port, messages = cast(tuple[int, Sequence[bytes]], batch)
            for message in messages:
                self._synth.send(port, message)
        if data == b"" and not self._dismissed.is_set():
            self._dismissed.set()
            for port, channel in (divmod(number, midi.CHANNELS) for number in range(CHANNELS)):
                self._synth.send(port, midi.control(channel, midi.ALL_SOUND_OFF, 0))


def main(descriptor: str) -> NoReturn:
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(_NICENESS)
    connection = socket.socket(fileno=int(descriptor))
    reader = FrameReader()
    requests = (each for data in iter(lambda: connection.recv(RECEIVE_BYTES), b"") for each in reader.feed(data))
    with suppress(OSError, StopIteration):
        soundfont = cast(Open, next(requests)).soundfont
        try:
            device = open_device()
        except IctusError as error:
            connection.sendall(framed(Opened(False, f"the built-in sound is silent: {error}")))
            # Leaving with messages unread could reset the connection, and lose the answer.
            deque(requests, maxlen=0)
        else:
            _play(connection, reader, device, soundfont)
    os._exit(0)


def _play(connection: socket.socket, reader: FrameReader, device: Any, soundfont: Path | None) -> None:
    remarks: list[str] = []
    try:
        synth = open_synth(soundfont, remarks.append)
    except IctusError as error:
        remarks.append(f"{error} The simple synth plays instead.")
        synth = SimpleSynth()
    speaker = Speaker(connection, reader, synth)
    stream = speaker.stream()
    next(stream)
    gc.freeze()
    device.start(stream)
    connection.sendall(framed(Opened(True, " ".join(remarks))))
    speaker.wait()
    # A JACK server stumbles if a client just vanishes, but closing a device that has been unplugged can hang.
    closing = threading.Thread(target=device.close, daemon=True)
    closing.start()
    closing.join(_STALL_SECONDS)
