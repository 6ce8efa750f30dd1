"""A line on the terminal that shows how far long work has come."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..model.text import clock_time, one_line

_REDRAW_S = 0.25
_BAR_CELLS = 20


class ProgressLine:
    """Shows nothing unless standard error is a terminal. Its clock runs on through a stage that reports no steps."""

    def __init__(self, subject: str) -> None:
        self._subject = one_line(subject)
        self._state = ""
        self._started_s = time.monotonic()
        self._drawn_cells = 0
        self._lock = threading.Lock()
        self._finished = threading.Event()

    def __enter__(self) -> "ProgressLine":
        if sys.stderr.isatty():
            threading.Thread(target=self._keep_drawing, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self.cleared():
            self._finished.set()

    def update(self, stage: str, done: int, count: int) -> None:
        bar = ("#" * (_BAR_CELLS * done // count)).ljust(_BAR_CELLS, "-") if count else ""
        self._state = f"{stage} [{bar}] {done}/{count}" if count else stage

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Keeps the line out of the way while something else is printed."""
        with self._lock:
            if self._drawn_cells:
                self._draw("")
            yield

    def _keep_drawing(self) -> None:
        while not self._finished.wait(_REDRAW_S):
            with self._lock:
                if not self._finished.is_set():
                    elapsed = clock_time((time.monotonic() - self._started_s) * 1000)
                    self._draw(f"{elapsed} {self._state}  {self._subject}")

    def _draw(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]
        sys.stderr.write(f"\r{' ' * self._drawn_cells}\r{text}")
        sys.stderr.flush()
        # A letter outside ASCII may be two cells wide.
        self._drawn_cells = min(sum(1 if c.isascii() else 2 for c in text), shutil.get_terminal_size().columns - 1)
