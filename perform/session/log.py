"""`--log`: a line of JSON for each message."""

import json
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TextIO

from ...model.errors import IctusError
from .updates import Update

_quoted = lru_cache(maxsize=4096)(json.dumps)


class Log:
    """An observer of a session. The file is written as the music goes, so that a crash keeps what came before."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.failed = False
        try:
            self._file: TextIO = path.open("w", encoding="ascii", newline="\n")
        except OSError as error:
            raise self._unwritable(error) from None

    def __call__(self, update: Update) -> None:
        lines = [
            f'{{"t": {round(row.time_ms, 3) + 0.0}, "dir": "{row.direction}", "port": {row.port}, '
            f'"bytes": {list(row.message)}, "event": {_quoted(row.event_id)}}}\n'
            for row in update.traffic
        ]
        try:
            self._file.write("".join(lines))
            self._file.flush()
        except OSError as error:
            self.failed = True
            raise self._unwritable(error) from None

    def close(self) -> None:
        with suppress(OSError):
            self._file.close()

    def _unwritable(self, error: OSError) -> IctusError:
        remedy = "Check that the folder exists, has room and may be written to."
        return IctusError(f"the log cannot be written ({error.strerror})", remedy, self._path)
