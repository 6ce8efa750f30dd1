"""Pickled messages over the private socket between the two processes, each after its length."""

import pickle
import struct
from collections.abc import Iterator

_LENGTH = struct.Struct("!Q")

RECEIVE_BYTES = 1 << 18


def framed(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(data)) + data


class FrameReader:
    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[object]:
        """The messages that `data` completes."""
        buffer = self._buffer
        buffer += data
        while len(buffer) >= _LENGTH.size and len(buffer) >= (end := _LENGTH.size + _LENGTH.unpack_from(buffer)[0]):
            with memoryview(buffer) as view:
                message = pickle.loads(view[_LENGTH.size : end])
            del buffer[:end]
            yield message
