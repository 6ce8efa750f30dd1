"""Everything the commands print goes through here, so that users' text stays text in any terminal."""

import sys
from typing import TextIO

from ..model.errors import IctusError
from ..model.text import printable


def say(text: str) -> None:
    """A result, on standard output."""
    _print(text, sys.stdout)


def note(text: str) -> None:
    """Progress or status, on standard error."""
    _print(text, sys.stderr)


def warn(text: str) -> None:
    note(f"warning: {text}")


def report(error: IctusError) -> None:
    note(f"error: {error}")


def _print(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    print(printable(text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)
