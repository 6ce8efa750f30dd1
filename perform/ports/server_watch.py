"""Noticing that a JACK server has died.

RtMidi does not tell: it goes on listing the ports, and hangs once it has been given 16 kB that nobody takes. The only
sign is that the sockets which libjack opened for the client have hung up.
"""

import os
import select
import stat
import sys
from contextlib import suppress
from pathlib import Path


def open_sockets() -> set[int]:
    """The descriptors of this process's sockets, on Linux."""
    sockets = set()
    with suppress(OSError):
        for link in Path("/proc/self/fd").iterdir():
            with suppress(OSError):
                if stat.S_ISSOCK(link.stat().st_mode):
                    sockets.add(int(link.name))
    return sockets


class ServerWatch:
    """Keeps copies of a client's sockets, since libjack closes its own, and never reads from them."""

    def __init__(self, sockets: set[int]) -> None:
        self._copies = [os.dup(descriptor) for descriptor in sockets]

    def has_died(self) -> bool:
        if sys.platform != "linux" or not self._copies:
            return False
        poll = select.poll()
        for descriptor in self._copies:
            poll.register(descriptor, select.POLLHUP)
        return len(poll.poll(0)) == len(self._copies)

    def close(self) -> None:
        while self._copies:
            os.close(self._copies.pop())
