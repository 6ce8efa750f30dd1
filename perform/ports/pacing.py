"""Bulk dumps, at the speed of a cable. A driver takes all that it is given, and drops what overflows its buffer."""

from collections import deque
from collections.abc import Sequence

from ...model import midi

BYTE_MS = 0.32
"""A DIN cable's ten bits at 31,250 a second."""

BUFFER_BYTES = 3072
"""ALSA keeps 4,096 bytes for a device, and the notes need some of that."""

_MAX_WAITING_BYTES = 1 << 20


class SysexPacer:
    """Holds back sysex that the driver has no room for, in order. Other messages pass it, so that no note is late."""

    def __init__(self) -> None:
        self._waiting: deque[bytes] = deque()
        self._waiting_bytes = 0
        self._empty_at_ms = 0.0

    def admit(self, messages: Sequence[bytes], now_ms: float) -> list[bytes]:
        """What may be sent now, of these messages and those held back before."""
        admitted = self._released(now_ms) if self._waiting else []
        for message in messages:
            if message[0] != midi.SYSEX:
                admitted.append(message)
            elif self._waiting_bytes < _MAX_WAITING_BYTES:
                self._waiting.append(message)
                self._waiting_bytes += len(message)
                admitted += self._released(now_ms)
        return admitted

    def _released(self, now_ms: float) -> list[bytes]:
        released = []
        while self._waiting:
            size, buffered = len(self._waiting[0]), max(self._empty_at_ms - now_ms, 0) / BYTE_MS
            # RtMidi cannot send part of a message, so one that is larger than the buffer waits until that is empty.
            if buffered and buffered + size > BUFFER_BYTES:
                break
            self._empty_at_ms = now_ms + (buffered + size) * BYTE_MS
            self._waiting_bytes -= size
            released.append(self._waiting.popleft())
        return released
