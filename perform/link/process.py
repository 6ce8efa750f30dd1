"""The engine's process, as the main process sees it."""

import socket
import subprocess
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress

from ...model.errors import IctusError
from ..ports.names import ListedPort
from .children import spawn
from .protocol import Answer, ListPorts
from .wire import RECEIVE_BYTES, FrameReader, framed, socket_pair

_LEAVING_SECONDS = 8.0


class EngineProcess:
    """Starts at once. The engine silences its outputs and leaves when its socket closes, however that comes about."""

    def __init__(self) -> None:
        self._socket, far_end = socket_pair()
        self._socket.settimeout(None)
        self.dismissed = False
        self._sending = threading.Lock()
        try:
            with far_end:
                self._process = spawn("runner.main", far_end)
        except OSError as error:
            self._socket.close()
            raise IctusError(f"the engine cannot be started ({error})", "Close other programs.") from None
        self.pid = self._process.pid

    def send(self, request: object) -> None:
        """A request to an engine that has gone is dropped: the end of `messages` tells of that."""
        frame = framed(request)
        with self._sending, suppress(OSError):
            self._socket.sendall(frame)

    def messages(self) -> Iterator[object]:
        """Everything that the engine says, until it has gone. Call it once."""
        reader = FrameReader()
        with suppress(OSError):
            while data := self._socket.recv(RECEIVE_BYTES):
                yield from reader.feed(data)

    def dismiss(self) -> None:
        """Tell the engine to leave. It takes no lock and does not wait, so a signal handler may call it."""
        self.dismissed = True
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)

    def join(self) -> None:
        """Dismiss the engine and wait until it has gone, by force if need be."""
        self.dismiss()
        try:
            self._process.wait(_LEAVING_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def close(self) -> None:
        self.join()
        self._socket.close()


def ask_once(request: object) -> Answer:
    """Put one request to a process of its own, so that neither the music nor the terminal is disturbed by it."""
    with closing(EngineProcess()) as process:
        process.send(request)
        answer = next((message for message in process.messages() if isinstance(message, Answer)), None)
    if answer is None:
        raise IctusError("the MIDI system does not answer", "Restart it, or choose another with --api.")
    if answer.error:
        raise answer.error
    return answer


def list_ports(api: str | None = None) -> Sequence[ListedPort]:
    """The system's inputs, then its outputs."""
    return ask_once(ListPorts(api)).listed
