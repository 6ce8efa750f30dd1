"""Ports that are carried by an RtMidi client, whether it connects to a port of the system or offers its own."""

import time
from collections import deque
from collections.abc import Sequence
from contextlib import suppress

from ...model import midi
from ..link.wire import socket_pair
from .pacing import SysexPacer
from .port import InputPort, OutputPort, Port
from .rtmidi_client import Client

_QUEUE_MESSAGES = 4096
_READ_MESSAGES = 64
_DELIVERY_SECONDS = 0.1


class ClientPort(Port):
    def __init__(self, name: str, client: Client) -> None:
        super().__init__(name)
        self._client = client

    def is_present(self) -> bool:
        if self._client.server.has_died():
            self.remark = "the JACK server has stopped. Start it, then run the same command with --resume."
            return False
        return True

    def reopen(self) -> bool:
        """A port of our own lasts as long as its server, even if that has once refused a message."""
        return self.is_present()


class ClientInput(ClientPort, InputPort):
    """RtMidi's thread queues each message and rings a bell that the loop waits on. A flood loses its oldest."""

    def __init__(self, name: str, client: Client) -> None:
        super().__init__(name, client)
        self._queue: deque[bytes] = deque(maxlen=_QUEUE_MESSAGES)
        self._bell, self._rope = socket_pair()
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


class ClientOutput(ClientPort, OutputPort):
    def __init__(self, name: str, client: Client) -> None:
        super().__init__(name, client)
        self._pacer = SysexPacer()

    def send(self, messages: Sequence[bytes]) -> None:
        self._client.send(self._pacer.admit(messages, time.perf_counter() * 1000))

    def send_held(self) -> None:
        self.send(())

    def close(self) -> None:
        # What was sent last is the silence, and JACK and ALSA drop whatever is still on its way.
        time.sleep(_DELIVERY_SECONDS)
        self._client.close()
