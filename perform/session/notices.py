"""Things that the performer should be told."""

import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model.errors import Warn
from ..link.protocol import PortState

_KEPT = 100
_NEWS = {"lost": "has gone; it will be reopened when it returns", "blocked": "is blocked", "open": "is back"}


class Notice(NamedTuple):
    """`number` rises from 1, so that a reader can tell what is new."""

    number: int
    text: str


class Notices:
    """Any thread may post or read. `echo` hears each notice as it is posted."""

    def __init__(self, echo: Warn | None = None) -> None:
        self.echo = echo
        self._latest: tuple[Notice, ...] = ()
        self._lock = threading.Lock()

    def post(self, text: str) -> None:
        with self._lock:
            number = self._latest[-1].number + 1 if self._latest else 1
            self._latest = (*self._latest[1 - _KEPT :], Notice(number, text))
        if self.echo:
            self.echo(text)

    def after(self, number: int = 0) -> list[Notice]:
        return [notice for notice in self._latest if notice.number > number]


def port_news(before: Sequence[PortState], after: Sequence[PortState]) -> Iterator[str]:
    """A sentence for each port that has failed or recovered. An input that its sender ended is no news."""
    yield from sorted({port.remark for port in after} - {"", *(port.remark for port in before)})
    for old, new in zip(before, after, strict=False):
        if old.condition != new.condition and old.condition in _NEWS and new.condition in _NEWS:
            yield f'the {new.direction}put "{new.name}" {_NEWS[new.condition]}'
