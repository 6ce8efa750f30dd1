"""A take as it is played: a line of JSON for each report of the engine, so that a crash loses only the last moment."""

import json
import os
import sys
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

from ...model import midi
from ...model.errors import IctusError
from ..engine.compiled import CompiledLayer
from ..engine.status import Move
from ..stored.folders import state_folder

VERSION = 1

_MAX_NUMBER = 1e12


class Sent(NamedTuple):
    """A message of the take. The fields from `due_ms` on are those of the engine's `Output`."""

    time_ms: float
    port: int
    message: bytes
    due_ms: float
    track: int | None
    entry: int | None
    score_ms: float | None


class Page(NamedTuple):
    """What happened between two reports. `fingerprint` is that of the layer, whose entries the messages point at."""

    layer: str
    fingerprint: int
    moves: Sequence[Move]
    sent: Sequence[Sent]
    mode: str


class Heading(NamedTuple):
    """Where a take is to go."""

    score: Path
    name: str


def fingerprint_of(layer: CompiledLayer) -> int:
    """A number that changes if a layer's symbols, or their order or timing, do.

    Journals store it, so it must stay the same whatever becomes of the compiled layer's arrays.
    """
    return zlib.crc32(layer.entries.onsets.tobytes(), zlib.crc32(layer.entries.ids.encode()))


def journal_folder() -> Path:
    return state_folder() / "takes"


class Journal:
    """It has no name, and leaves no trace, until it is told to `keep` the take."""

    def __init__(self) -> None:
        self.path: Path | None = None
        self.has_notes = False
        self._file: IO[bytes] | None = None

    def write(self, page: Page) -> None:
        sent = [(each.time_ms, each.port, each.message.hex(), *each[3:]) for each in page.sent]
        with _writing():
            if self._file is None:
                from tempfile import TemporaryFile

                self._file = TemporaryFile()  # noqa: SIM115
            self._file.write(_line(page._asdict() | {"sent": sent}))
            self._file.flush()
        self.has_notes = self.has_notes or any(e.track is not None and midi.is_note_on(e.message) for e in page.sent)

    def keep(self, heading: Heading) -> None:
        """Go on in a file that outlives this process, locked so that no other takes it for abandoned."""
        path = journal_folder() / f"{os.urandom(8).hex()}.jsonl"
        with _writing():
            path.parent.mkdir(parents=True, exist_ok=True)
            file = path.open("xb")
            _lock(file)
            file.write(_line({"version": VERSION, "score": str(heading.score.resolve()), "name": heading.name}))
            if self._file:
                self._file.seek(0)
                file.writelines(self._file)
            file.flush()
        self.close()
        self.path, self._file = path, file

    def close(self) -> None:
        with suppress(OSError):
            if self._file:
                self._file.close()

    def discard(self) -> None:
        self.close()
        with suppress(OSError):
            if self.path:
                self.path.unlink()


def read_journal(path: Path) -> tuple[Heading, list[Page]]:
    """A last line that a crash has cut short is left out."""
    with _reading(path), path.open("rb") as file:
        return _heading(file.readline(), path), [_page(line) for line in file if line.endswith(b"\n")]


@contextmanager
def claimed(path: Path) -> Iterator[Heading | None]:
    """The heading of a journal that nobody is writing or saving any more, held against others; else None."""
    with _reading(path), path.open("rb") as file:
        line = file.readline()
        yield _heading(line, path) if line.endswith(b"\n") and _lock(file) else None


def _line(fields: dict[str, object]) -> bytes:
    return json.dumps(fields, separators=(",", ":")).encode() + b"\n"


def _heading(line: bytes, path: Path) -> Heading:
    fields = json.loads(line)
    if fields["version"] > VERSION:
        raise IctusError("this take was journalled by a later release", "Upgrade Ictus to recover it.", path)
    return Heading(Path(fields["score"]), str(fields["name"]))


def _page(line: bytes) -> Page:
    fields = json.loads(line)
    moves = [Move(float(a), float(b), float(c), float(d), bool(jump)) for a, b, c, d, jump in fields["moves"]]
    sent = [
        Sent(float(time_ms), int(port), bytes.fromhex(message), float(due_ms), *_origin(*origin))
        for time_ms, port, message, due_ms, *origin in fields["sent"]
    ]
    numbers = [*chain(*moves), *(number or 0 for each in sent for number in (each.time_ms, *each[3:]))]
    whole = not any(midi.fault_in(each.message) for each in sent) and all(move.rate for move in moves)
    if not (whole and all(0 <= number < _MAX_NUMBER for number in numbers)):
        raise ValueError(line)
    return Page(str(fields["layer"]), int(fields["fingerprint"]), moves, sent, str(fields["mode"]))


def _origin(
    track: int | None, entry: int | None, score_ms: float | None
) -> tuple[int | None, int | None, float | None]:
    return track and int(track), entry and int(entry), score_ms and float(score_ms)


def _lock(file: IO[bytes]) -> bool:
    """The system lets go of the lock when the process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            # Windows keeps readers out of what is locked, so the lock is on a byte that no journal reaches.
            position = file.tell()
            file.seek(2**31 - 2)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            file.seek(position)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        # Some network folders have no locks at all.
        return True
    return True


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = "Check that this folder has room and may be written to."
        raise IctusError(f"a take cannot be journalled ({error.strerror})", remedy, journal_folder()) from None


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise IctusError(f"this take cannot be read ({error.strerror})", "Check its permissions.", path) from None
    except (ValueError, TypeError, KeyError, OverflowError):
        raise IctusError("this take's journal is damaged", "Delete it.", path) from None
