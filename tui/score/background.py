"""Slow work that the screen does not wait for."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Background(Generic[Result]):
    """Holds the result for the latest key. One job runs at a time, so dragging a window's edge queues nothing."""

    def __init__(self) -> None:
        self._key: object = None
        self._future: Future[Result] | None = None

    @property
    def busy(self) -> bool:
        return self._future is not None and not self._future.done()

    def result(self, key: object, work: Callable[[], Result]) -> Result | None:
        """What `work` returns or raises for this key, or None until it has."""
        if self.busy:
            return None
        if self._future is not None and key == self._key:
            return self._future.result()
        self._key, self._future = key, _started(work)
        return None

    def start(self, work: Callable[[], Result]) -> None:
        """Do `work` unless another job is running. If the last one failed, its error is raised instead."""
        if not self.busy:
            last, self._future = self._future, None
            if last is not None:
                last.result()
            self._future = _started(work)


def _started(work: Callable[[], Result]) -> Future[Result]:
    future = Future[Result]()
    # A pool's threads would keep the program from ending until their work is done.
    threading.Thread(target=_run, args=(work, future), name="ictus-screen", daemon=True).start()
    return future


def _run(work: Callable[[], Result], future: Future[Result]) -> None:
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)
