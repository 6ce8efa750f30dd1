"""`raw:PATH`: a plain MIDI byte stream, such as a device file, a serial line or a named pipe."""

import errno
import os
import re
import stat
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from select import select

from ...model.errors import IctusError
from .byte_stream import StreamParser
from .port import InputPort, OutputPort, Port, PortOptions

_READ_BYTES = 192
_LATE_READER_SECONDS = 2.0
_STANDARD_STREAMS = {"/dev/stdin": "/dev/fd/0", "/dev/stdout": "/dev/fd/1"}


class _RawPort(Port):
    def __init__(self, path: str, flags: int) -> None:
        super().__init__(f"raw:{path}")
        self._path = _as_meant(path)
        self._flags = flags
        if sys.platform == "win32":
            raise IctusError("raw: ports do not work on Windows", "Name a port from `ictus ports`.", path)
        try:
            self._descriptor = self._open()
        except FileNotFoundError:
            raise IctusError("no such device or pipe", "Plug it in, or make the pipe with mkfifo.", path) from None
        except OSError as error:
            remedy = "Check that it is a device or a pipe, that you may use it, and that it is not busy."
            raise IctusError(f"cannot be opened as a port ({error.strerror})", remedy, path) from None

    def fileno(self) -> int:
        return self._descriptor

    def reopen(self) -> bool:
        try:
            descriptor = _open(self._path, self._flags)
        except OSError:
            return False
        os.close(self._descriptor)
        self._descriptor = descriptor
        return True

    def close(self) -> None:
        os.close(self._descriptor)

    def _open(self) -> int:
        return _open(self._path, self._flags)


class RawInput(_RawPort, InputPort):
    """A pipe has ended when its writer closes it, and starts again if another writer comes."""

    def __init__(self, path: str) -> None:
        super().__init__(path, os.O_RDONLY)
        self._parser = StreamParser()

    def read(self, now_ms: float) -> list[bytes]:
        try:
            data = os.read(self._descriptor, _READ_BYTES)
        except BlockingIOError:
            return []
        if data:
            self.ended = False
            return self._parser.feed(data)
        self._parser = StreamParser()
        self.ended = not self._path.is_char_device() and self._path.exists()
        raise OSError(errno.EPIPE, "the stream has ended")

    def reopen(self) -> bool:
        # A plain file would be played again from its beginning.
        return not self._path.is_file() and super().reopen()


class RawOutput(_RawPort, OutputPort):
    """A pipe with no reader yet keeps what is sent for the reader that comes."""

    def __init__(self, path: str) -> None:
        self._stand_in: int | None = None
        self._backlog = b""
        self._used = False
        super().__init__(path, os.O_WRONLY | os.O_APPEND)

    def send(self, messages: Sequence[bytes]) -> None:
        data = self._backlog + b"".join(messages)
        try:
            self._backlog = data[os.write(self._descriptor, data) :]
        except BlockingIOError:
            self._backlog = data
        self.backlog_bytes = len(self._backlog)
        self._used = True

    def is_present(self) -> bool:
        # While the stand-in is open, we would not notice the real reader leaving.
        if self._stand_in is not None and self._used and not self._unread():
            os.close(self._stand_in)
            self._stand_in = None
        return True

    def reopen(self) -> bool:
        self._backlog, self.backlog_bytes = b"", 0
        return super().reopen()

    def close(self) -> None:
        if self._stand_in is not None:
            # A pipe forgets its content once nobody has it open.
            give_up = time.monotonic() + _LATE_READER_SECONDS
            while self._unread() and time.monotonic() < give_up:
                time.sleep(0.01)
            os.close(self._stand_in)
        super().close()

    def _open(self) -> int:
        try:
            return super()._open()
        except OSError as error:
            if error.errno != errno.ENXIO or not self._path.is_fifo():
                raise
        self._stand_in = _open(self._path, os.O_RDONLY)
        return super()._open()

    def _unread(self) -> bool:
        return self._stand_in is not None and bool(select([self._stand_in], [], [], 0)[0])


def open_input(path: str, options: PortOptions) -> InputPort:
    return RawInput(path)


def open_output(path: str, options: PortOptions) -> OutputPort:
    file = _as_meant(path)
    if file.is_file() and _holds_other_data(file):
        raise IctusError("this file holds something other than MIDI bytes", "Name a device or a pipe.", path)
    return RawOutput(path)


def hold_open(path: str) -> int | None:
    """A second writer's descriptor for a pipe, so that its reader does not leave if the first writer dies."""
    with suppress(OSError):
        if (pipe := Path(path).expanduser()).is_fifo():
            return _open(pipe, os.O_WRONLY)
    return None


def _as_meant(path: str) -> Path:
    """`/dev/stdout` and the like mean the command's own streams, and this is the engine's process."""
    own = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", _STANDARD_STREAMS.get(path, path))
    if own and sys.platform != "linux":
        raise IctusError("only on Linux can this be a port", "Make a named pipe with mkfifo, and name that.", path)
    return Path(f"/proc/{os.getppid()}/fd/{own[1]}") if own else Path(path).expanduser()


def _holds_other_data(file: Path) -> bool:
    """Whether appending would spoil somebody's document. A MIDI stream begins with a status byte."""
    with suppress(OSError), file.open("rb") as stream:
        start = stream.read(2)
        return bool(start) and (start[0] < 0x80 or not start[1:].isascii())
    return False


def _open(path: Path, flags: int) -> int:
    descriptor = os.open(path, flags | os.O_NONBLOCK | os.O_NOCTTY)
    if stat.S_ISDIR(os.fstat(descriptor).st_mode):
        os.close(descriptor)
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if os.isatty(descriptor):
        import termios
        import tty

        # A serial line would otherwise echo, wait for whole lines and rewrite bytes 10 and 13. Its speed is kept.
        with suppress(termios.error):
            tty.setraw(descriptor, termios.TCSANOW)
    return descriptor
