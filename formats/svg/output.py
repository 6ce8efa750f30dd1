"""The stream into which every score is written."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from gzip import GzipFile
from pathlib import Path
from typing import BinaryIO, cast

from ...model.errors import IctusError
from ...model.limits import MAX_SCORE_BYTES, MAX_SCORE_MARKUP, MEGABYTE
from ..files import replacing
from ..xml import markup_count


@contextmanager
def score_stream(path: Path) -> Iterator[BinaryIO]:
    """Like `replacing`, but a `.svgz` is packed, and a score that would be too large to open again is refused."""
    with ExitStack() as stack:
        stream = stack.enter_context(replacing(path))
        if path.suffix.lower() == ".svgz":
            stream = cast(BinaryIO, stack.enter_context(GzipFile("", "wb", 6, stream, mtime=0)))
        yield cast(BinaryIO, _Measured(stream, path))


def write_score(path: Path, data: bytes) -> None:
    with score_stream(path) as stream:
        stream.write(data)


class _Measured:
    def __init__(self, stream: BinaryIO, path: Path) -> None:
        self._stream = stream
        self._path = path
        self._bytes = self._markup = 0

    def write(self, data: bytes) -> int:
        self._bytes += len(data)
        self._markup += markup_count(data)
        if self._bytes > MAX_SCORE_BYTES or self._markup > MAX_SCORE_MARKUP:
            raise IctusError(
                f"the score would pass the limit of {MAX_SCORE_BYTES // MEGABYTE} MB, "
                f"or {MAX_SCORE_MARKUP:,} tags and attributes",
                "Use fewer layers, or split the piece. Nothing was changed.",
                self._path,
            )
        return self._stream.write(data)

    def writelines(self, pieces: Iterable[bytes]) -> None:
        for piece in pieces:
            self.write(piece)
