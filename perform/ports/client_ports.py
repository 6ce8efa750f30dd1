"""Ports that are carried by an RtMidi client, whether it connects to a port of the system or offers its own."""

import socket
import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress

from ...model import midi
from .port import InputPort, OutputPort
from .rtmidi_client import Client

_QUEUE_MESSAGES = 4096
_READ_MESSAGES = 64
_DELIVERY_SECONDS = 0.1


class ClientInput(InputPort):
    """RtMidi's thread queues each message and rings a bell that the loop waits on. A flood loses its oldest."""

    def __init__(self, name: str, client: Client) -> None:
        super().__init__(name)
        self._client = client
        self._queue: deque[bytes] = deque(maxlen=_QUEUE_MESSAGES)
        self._bell, self._rope = socket.socketpair()
        self._bell.setblocking(False)
        self._rope.setblocking(False)
        client.listen(self._receive)

    def fileno(self) -> int:
        return self._bell.fileno()

    def read(self, now_ms: float) -> list[bytes]:
        with suppress(BlockingIOError):
            self._bell.recv(_QUEUE_MESSAGES)
        messages = [self._queue.popleft() for _ in range(min(len(self._queue), _READ_MESSAGES))]
        if self._queue:
            self._ring()
        return messages

    def close(self) -> None:
        self._client.close()
        self._bell.close()
        self._rope.close()

    def _receive(self, message: bytes) -> None:
        # JACK passes on whatever bytes another client wrote.
        if midi.fault_in(message) is None:
            self._queue.append(message)
            self._ring()

    def _ring(self) -> None:
        with suppress(OSError):
            self._rope.send(b"!")


class ClientOutput(OutputPort):
    def __init__(self, name: str, client: Client) -> None:
        super().__init__(name)
        self._client = client

    def send(self, messages: Sequence[bytes]) -> None:
        self._client.send(messages)

    def close(self) -> None:
        # What was sent last is the silence, and JACK and ALSA drop whatever is still on its way.
        time.sleep(_DELIVERY_SECONDS)
        self._client.close()
