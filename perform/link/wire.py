"""Pickled messages over the private socket between the two processes, each after its length."""

import pickle
import socket
import struct
from collections.abc import Iterator
from contextlib import suppress

_LENGTH = struct.Struct("!Q")
_BUFFER_BYTES = 1 << 17

RECEIVE_BYTES = 1 << 18


def socket_pair() -> tuple[socket.socket, socket.socket]:
    """Connected sockets that pass on each write at once.

    On Windows they are TCP, which would hold a small write until the last was acknowledged. On macOS they would
    buffer only 8 kB.
    """
    pair = socket.socketpair()
    for end in pair:
        if end.family in (socket.AF_INET, socket.AF_INET6):
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for option in (socket.SO_SNDBUF, socket.SO_RCVBUF):
            with suppress(OSError):
                if end.getsockopt(socket.SOL_SOCKET, option) < _BUFFER_BYTES:
                    end.setsockopt(socket.SOL_SOCKET, option, _BUFFER_BYTES)
    return pair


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
