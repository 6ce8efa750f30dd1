"""Reading files within the limits, and writing them so that a failure leaves the old one whole."""

import gzip
import io
import os
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO

from ..model.errors import IctusError
from ..model.limits import ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO, MAX_SOURCE_BYTES, MEGABYTE

_GZIP_MAGIC = b"\x1f\x8b"


def read_bytes(path: Path, limit: int = MAX_SOURCE_BYTES) -> bytes:
    """A file's content, unpacked if it is gzipped."""
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size > limit:
                raise _too_large(path, limit)
            data = _read_at_most(file, limit, _too_large(path, limit))
    except FileNotFoundError:
        raise IctusError("no such file", "Check the name and the folder.", path) from None
    except IsADirectoryError:
        raise IctusError("this is a folder", "Name a file in it.", path) from None
    except OSError as error:
        raise IctusError(f"cannot be read ({error.strerror})", "Check its name and its permissions.", path) from None
    if not data:
        raise IctusError("the file is empty", "Save or copy it again.", path)
    if not data.startswith(_GZIP_MAGIC):
        return data
    try:
        return read_packed(gzip.GzipFile(fileobj=io.BytesIO(data)), len(data), limit, path)
    except (OSError, EOFError, zlib.error):
        raise IctusError("the compressed data is cut off or damaged", "Save or copy it again.", path) from None


def read_packed(stream: IO[bytes] | io.BufferedIOBase, packed_bytes: int, limit: int, path: Path) -> bytes:
    """All of a stream that unpacks a file of `packed_bytes`. The size that an archive states cannot be trusted."""
    plausible = max(ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * packed_bytes)
    if plausible >= limit:
        return _read_at_most(stream, limit, _too_large(path, limit))
    problem = f"unpacks to more than {MAX_PACKING_RATIO} times its size, which is the limit"
    return _read_at_most(stream, plausible, IctusError(problem, "If you trust it, unpack it yourself.", path))


def _read_at_most(stream: IO[bytes] | io.BufferedIOBase, limit: int, refusal: IctusError) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(4 * MEGABYTE):
        if content.tell() + len(chunk) > limit:
            raise refusal
        content.write(chunk)
    return content.getvalue()


def beside(source: Path, reference: str) -> Path:
    """The file that a source refers to, which must lie in the source's folder or below it."""
    folder = _real(source.parent)
    if "://" in reference or "\0" in reference or not _real(folder / reference).is_relative_to(folder):
        raise IctusError(
            f'"{reference}" is outside this file\'s folder', "Copy it into the folder and refer to it there.", source
        )
    return source.parent / reference


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only if the block ends without an error."""
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe, such as /dev/stdout, must not be renamed over.
            with path.open("wb") as stream:
                yield stream
            return
        target = _real(path)
        partial = target.with_name(f".ictus-{os.urandom(6).hex()}.partial")
        try:
            with partial.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            partial.replace(target)
        finally:
            with suppress(OSError):
                partial.unlink()
    except OSError as error:
        raise IctusError(
            f"cannot be written ({error.strerror})",
            "Check that the folder exists, has room and may be written to. Nothing was changed.",
            path,
        ) from None


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as stream:
        stream.write(data)


def _real(path: Path) -> Path:
    """`Path.resolve` raises a RuntimeError at a loop of links."""
    return Path(os.path.realpath(path))


def _too_large(path: Path, limit: int) -> IctusError:
    return IctusError(f"holds more than {limit // MEGABYTE} MB, which is the limit", "Split the piece.", path)
