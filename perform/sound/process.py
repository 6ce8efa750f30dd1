"""The speaker's process, as the engine sees it. This side loads neither numpy nor a synth."""

import socket
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from select import select
from typing import cast

from ..link.children import spawn
from ..link.wire import RECEIVE_BYTES, FrameReader, framed, socket_pair
from .protocol import Open, Opened

_RETRY_SECONDS = 2.0
_LEAVING_SECONDS = 1.0
_FAILED = Opened(False, "the built-in sound has failed to start, so it is silent. Try --soundfont none.")


class SpeakerProcess:
    """Starts at once. `ports` are the numbers in use. `silent` and `remark` are from when it first opened."""

    _socket: socket.socket
    _opened: Opened | None

    def __init__(self, soundfont: Path | None) -> None:
        self.ports: set[int] = set()
        self.remark = ""
        self.starts = 0
        self._soundfont = soundfont
        self.silent = False
        self._start()

    def fileno(self) -> int:
        return self._socket.fileno()

    def await_opening(self, seconds: float) -> None:
        if self._opened is None and select([self._socket], [], [], seconds)[0]:
            self._opened = _FAILED
            with suppress(OSError):
                self._opened = cast(Opened, next(FrameReader().feed(self._socket.recv(RECEIVE_BYTES)), _FAILED))
                if not self._opened.sounding:
                    self._socket.shutdown(socket.SHUT_WR)
            if self.starts == 1:
                self.silent, self.remark = not self._opened.sounding, self._opened.remark

    def send(self, port: int, messages: Sequence[bytes]) -> int:
        """Gives the number of bytes that are still waiting to go. Raises OSError if the sound has been lost."""
        try:
            if not self.silent:
                self._write(framed((port, messages)) if messages else b"")
        except OSError:
            self.await_opening(0)
            if not self.silent:
                raise
        return 0 if self.silent else len(self._backlog)

    def is_lost(self) -> bool:
        return self._process.poll() is not None and self._opened is not None and not self.silent

    def revive(self) -> bool:
        """Take a step towards sounding again, without waiting. True once it does."""
        self.await_opening(0)
        if self._process.poll() is None:
            return self._opened is not None and self._opened.sounding
        if time.monotonic() > self._retry_at:
            self._socket.close()
            self._start()
        return False

    def close(self) -> None:
        self._socket.close()
        try:
            self._process.wait(_LEAVING_SECONDS if self._opened else 0)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _start(self) -> None:
        self.starts += 1
        self._opened = None
        self._backlog = b""
        self._retry_at = time.monotonic() + _RETRY_SECONDS
        self._socket, far_end = socket_pair()
        with far_end:
            # Threads for arithmetic on blocks this small would only compete with the engine.
            self._process = spawn("sound.speaker", far_end, OPENBLAS_NUM_THREADS="1")
        self._socket.setblocking(False)
        self._write(framed(Open(self._soundfont)))

    def _write(self, data: bytes) -> None:
        self._backlog += data
        with suppress(BlockingIOError):
            self._backlog = self._backlog[self._socket.send(self._backlog) :]
