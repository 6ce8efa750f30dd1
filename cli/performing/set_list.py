"""From the files on a command line (scores, show files and sources) to one set list of scores."""

import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ...formats.files import read_bytes
from ...formats.toml import read_toml
from ...formats.xml import root_name
from ...model.errors import IctusError
from ...perform.pieces import Piece
from ...perform.stored.show import Show, read_show
from ..console import warn

_HEAD_BYTES = 1 << 14


def read_set_list(paths: Sequence[Path]) -> Show:
    """Everything in order. The ports are those of the first show file that names any."""
    shows = [_show_of_scores(path) if is_show(path) else Show(tuple(map(Piece, _songs(path)))) for path in paths]
    return Show(
        tuple(piece for show in shows for piece in show.pieces),
        next((show.inputs for show in shows if show.inputs), ()),
        next((show.outputs for show in shows if show.outputs), ()),
        any(show.locked for show in shows),
    )


@contextmanager
def as_scores(pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    """The pieces, each source replaced by a score that lasts as long as the block. Nothing is rendered on stage."""
    with ExitStack() as stack:
        sources = dict.fromkeys(piece.path for piece in pieces if not _is_score(piece.path))
        scores = {source: stack.enter_context(_rendered(source)) for source in sources}
        try:
            yield [replace(piece, path=scores.get(piece.path, piece.path)) for piece in pieces]
        except IctusError as error:
            if source := next((source for source, score in scores.items() if score == error.path), None):
                error.path, error.line = source, None
            raise


def _songs(path: Path) -> list[Path]:
    """The songs of an MML album or playlist. Any other file stands for itself."""
    if (_root(_head(path)) or "").lower() not in ("album", "playlist", "mml"):
        return [path]
    from ...formats.mml.documents import read_album

    try:
        return read_album(path, lambda text: warn(f"{path}: {text}")) or [path]
    except IctusError as error:
        raise error.within(path) from None


def _show_of_scores(path: Path) -> Show:
    """A source may be a program, and opening somebody's show must not run their code."""
    show = read_show(path)
    for piece in show.pieces:
        if _head(piece.path) and not _is_score(piece.path):
            raise IctusError(
                f'"{piece.path.name}" is not a score', "Make one with `ictus render`, and name that.", path
            )
    return show


@contextmanager
def _rendered(source: Path) -> Iterator[Path]:
    # Imported here, so that performing a score never loads the renderer.
    from tempfile import TemporaryDirectory

    from ...render.pipeline import render_file
    from ..progress import ProgressLine

    with TemporaryDirectory(prefix="ictus-") as folder:
        score = Path(folder, f"{source.stem}.svg")
        warnings: list[str] = []
        with ProgressLine(source.name) as line:
            render_file(source, score, warn=warnings.append, progress=line.update)
        for warning in warnings:
            warn(f"{source}: {warning}")
        yield score


def _is_score(path: Path) -> bool:
    """By content where that tells, else by extension. A missing file is refused here, before the show begins."""
    head = _head(path)
    if not head:
        read_bytes(path)
    root = _root(head)
    return root == "svg" or (root is None and (path.suffix.lower() in (".svg", ".svgz") or _packed_svg(head)))


def is_show(path: Path) -> bool:
    """Other TOML files are sources: they give a drawing its timing."""
    head = _head(path)
    if _root(head) is not None:
        return False
    if path.suffix.lower() == ".toml":
        return any(key in read_toml(path) for key in ("piece", "pieces", "binding", "inputs", "outputs"))
    return b"[[piece]]" in head.replace(b"\0", b"")


def _head(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(_HEAD_BYTES)
    return b""


def _root(head: bytes) -> str | None:
    with suppress(IctusError):
        return root_name(head)
    return None


def _packed_svg(head: bytes) -> bool:
    with suppress(zlib.error):
        return _root(zlib.decompressobj(wbits=31).decompress(head, _HEAD_BYTES)) == "svg"
    return False
