"""A conversation with an engine's process, and the silence that is owed if that process dies."""

import os
import queue
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress

from ...model.errors import IctusError
from ..ports.kinds import split
from ..ports.port import PortOptions
from ..ports.raw import hold_open
from .process import EngineProcess, ask_once
from .protocol import Answer, Farewell, Report, Rescue

_LAST_REPORTS_SECONDS = 30.0


class Link:
    """`receive` gets each report, on a thread of the link's. `lose` is told why, if the engine goes unasked."""

    def __init__(
        self,
        process: EngineProcess,
        options: PortOptions,
        receive: Callable[[Report], None],
        lose: Callable[[IctusError], None],
    ) -> None:
        self.process = process
        self._options = options
        self._receive = receive
        self._lose = lose
        self._answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        self._outputs: Sequence[str] = ()
        self._pipes: list[int] = []
        self._thread = threading.Thread(target=self._listen, name="ictus-reports", daemon=True)
        self._thread.start()

    def answer(self) -> None:
        """Wait for the answer to the oldest request that has one, and raise its error."""
        answer = self._answers.get()
        if answer.error:
            if self.process.dismissed:
                self._answers.put(answer)
            raise answer.error

    def ask(self, request: object) -> None:
        self.process.send(request)
        self.answer()

    def close(self) -> None:
        """Return once the outputs are silent and the last report has been received."""
        self.process.join()
        self._thread.join(_LAST_REPORTS_SECONDS)
        self.process.close()
        self._guard(())

    def _listen(self) -> None:
        farewell = None
        try:
            for message in self.process.messages():
                if isinstance(message, Report):
                    self._guard([port.name for port in message.ports if port.direction == "out"])
                    self._receive(message)
                elif isinstance(message, Answer):
                    self._answers.put(message)
                elif isinstance(message, Farewell):
                    farewell = message
        finally:
            self._end(farewell)

    def _end(self, farewell: Farewell | None) -> None:
        asked = self.process.dismissed
        self.process.join()
        if farewell is None and self._outputs:
            with suppress(IctusError):
                ask_once(Rescue(tuple(self._outputs), self._options))
        fault = farewell.fault if farewell else "its process died"
        error = IctusError(
            f"the engine has stopped ({fault})" if fault else "the performance is over",
            "The outputs were silenced. Run the same command with --resume to go on.",
        )
        self._answers.put(Answer(error))
        if not asked:
            self._lose(error)

    def _guard(self, outputs: Sequence[str]) -> None:
        """Hold each output pipe open, so that its reader is still there to be silenced, and to hear a new engine."""
        if outputs != self._outputs:
            self._outputs = outputs
            stale = self._pipes
            held = (hold_open(path) for form, path in map(split, outputs) if form == "raw:")
            self._pipes = [descriptor for descriptor in held if descriptor is not None]
            for descriptor in stale:
                os.close(descriptor)
