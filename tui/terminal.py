"""Making Textual's hold on the terminal safe for a show: early keys, a terminal that goes away, and signals."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from textual.driver import Driver
from textual.message import Message

from ..perform.signals import ENDING_SIGNALS


class _Forgiving:
    """Textual's writing thread dies if the terminal has gone, and the screen then waits for it for ever."""

    def __init__(self, file: IO[str]) -> None:
        self._file = file

    def write(self, text: str) -> None:
        with suppress(OSError):
            self._file.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._file.flush()

    def fileno(self) -> int:
        return self._file.fileno()


def stage_driver(base: type[Driver], intercept: Callable[[Message], bool]) -> type[Driver]:
    """The platform's driver, which shows `intercept` each event first, on the thread that reads the terminal."""

    def process_message(driver: Driver, message: Message) -> None:
        if not intercept(message):
            base.process_message(driver, message)

    def start_application_mode(driver: Any) -> None:
        driver._file = _Forgiving(driver._file)
        base.start_application_mode(driver)

    return type(base.__name__, (base,), {each.__name__: each for each in (process_message, start_application_mode)})


@contextmanager
def signals_deferred(leave: Callable[[], None]) -> Iterator[None]:
    """A signal to end calls `leave` at once, and its own handler after the block, where it is safe for that to raise.

    An exception in the midst of Textual's loop can leave it unable to close.
    """
    handlers = {number: handler for number in ENDING_SIGNALS if callable(handler := signal.getsignal(number))}
    received: list[int] = []

    def defer(number: int, _: object) -> None:
        received.append(number)
        leave()

    for number in handlers:
        signal.signal(number, defer)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
