"""The engine's side of the socket. It never waits for the main process unless told to, and its memory is bounded."""

import socket
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from select import select

from ..engine.status import Output
from ..link.wire import RECEIVE_BYTES, FrameReader, framed

_MAX_BATCHES = 20_000
_ROWS_PER_REPORT = 256
_FLUSH_SECONDS = 2.0

Heard = tuple[float, int, bytes]
"""When, on which input, and what."""

_Batch = tuple[Heard | None, float, Sequence[Output]]


class Reporter:
    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        self.descriptor = connection.fileno()
        self.dismissed = False
        self.batches: deque[_Batch] = deque()
        self.unsent = b""
        self._connection = connection
        self._reader = FrameReader()
        self._dropped = 0

    def requests(self) -> Iterator[object]:
        """What has arrived. The end of the stream, as when the main process is killed, sets `dismissed`."""
        try:
            data = self._connection.recv(RECEIVE_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        self.dismissed = self.dismissed or not data
        yield from self._reader.feed(data)

    def record(self, heard: Heard | None, sent_ms: float, outputs: Sequence[Output]) -> None:
        """Keep some outputs, and any message that caused them, for a later report."""
        if len(self.batches) < _MAX_BATCHES:
            self.batches.append((heard, sent_ms, outputs))
        else:
            self._dropped += len(outputs) + bool(heard)

    def take_rows(self) -> tuple[list[tuple[object, ...]], int]:
        """The oldest traffic, no more than can be sent in a moment, and the number of messages dropped."""
        rows: list[tuple[object, ...]] = []
        while self.batches and len(rows) < _ROWS_PER_REPORT:
            heard, sent_ms, outputs = self.batches.popleft()
            if heard:
                rows.append((heard[0], "in", *heard[1:]))
            rows += [(sent_ms, "out", *output) for output in outputs]
        dropped, self._dropped = self._dropped, 0
        return rows, dropped

    def send(self, message: object) -> None:
        self.unsent += framed(message)
        self.push()

    def push(self) -> None:
        try:
            self.unsent = self.unsent[self._connection.send(self.unsent) :]
        except BlockingIOError:
            pass
        except OSError:
            self.unsent = b""
            self.dismissed = True

    def flush(self) -> None:
        """Wait until all is sent, unless the main process takes nothing for a while."""
        with suppress(OSError):
            while self.unsent and select((), [self.descriptor], (), _FLUSH_SECONDS)[1]:
                self.push()
