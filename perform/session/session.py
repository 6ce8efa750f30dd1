"""A performance, as the main process sees it."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Self

from ...formats.svg.reader import open_score_file
from ...model.errors import IctusError, Warn
from ..actions import Command, action_named
from ..engine.status import Status
from ..link.link import Link
from ..link.process import EngineProcess, list_ports
from ..link.protocol import (
    Begin,
    CarriedOut,
    ClockName,
    Load,
    OpenPorts,
    PortState,
    Rebind,
    Report,
    SwitchLayer,
    Traffic,
)
from ..pieces import OpenPiece, Piece, open_piece
from ..ports.kinds import DEFAULT_OUTPUT, Direction
from ..ports.names import ListedPort
from ..ports.port import PortOptions
from ..recording.recorder import Recorder
from ..stored.bindings import BindingStore
from .monitor import Monitor
from .notices import Notices, port_news
from .updates import Observer, Update

_MAX_RESTARTS = 3
_MAX_WAITING_COMMANDS = 32
_WAIT_SECONDS = 0.5


class Session:
    """Opens the ports and the piece `first`, stopped. Leaving its `with` block silences everything.

    Any thread may read its attributes, which are replaced but never changed in place, and call its methods, which do
    not wait unless they say so. What fails later becomes one of `notices`. `process` is an engine started ahead.
    """

    update: Update
    """The piece and the status that belong together."""

    def __init__(
        self,
        pieces: Sequence[Piece],
        inputs: Sequence[str] = (),
        outputs: Sequence[str] = (),
        *,
        options: PortOptions | None = None,
        first: int = 0,
        warn: Warn | None = None,
        process: EngineProcess | None = None,
    ) -> None:
        self.pieces = tuple(pieces)
        self.ports: tuple[PortState, ...] = ()
        self.monitor = Monitor()
        self.notices = Notices(warn)
        self.loading: str | None = None
        self.failure: IctusError | None = None
        self.recorder: Recorder | None = None
        self._options = options or PortOptions()
        self._bindings = BindingStore(self.notices.post)
        self._observers: tuple[Observer, ...] = ()
        self._screen_commands: deque[Command] = deque(maxlen=_MAX_WAITING_COMMANDS)
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._beginning = Begin("real", unattended=False)
        self._sent: dict[int, OpenPiece] = {}
        self._serial = self._restarts = 0
        self._over = False
        self._woken: SimpleQueue[None] = SimpleQueue()
        self._link = Link(process or EngineProcess(), self._options, self._receive, self._lose)
        with ExitStack() as undo:
            undo.callback(self._link.close)
            # The engine opens the ports while this process reads the score.
            self._link.process.send(OpenPorts(tuple(inputs), tuple(outputs) or (DEFAULT_OUTPUT,), self._options))
            piece = open_piece(self.pieces[first], first, bool(inputs))
            self._link.answer()
            self._load(piece)
            undo.pop_all()
        threading.Thread(target=self._work, name="ictus-jobs", daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def status(self) -> Status:
        return self.update.status

    @property
    def piece(self) -> OpenPiece:
        """The open piece, with its `file` and `layer`. It is another object after a change of piece or layer."""
        return self.update.piece

    @property
    def over(self) -> bool:
        """The set list has ended unattended, `quit` was called, or the engine has gone for good (see `failure`)."""
        return self._over

    @property
    def recording(self) -> str | None:
        """The name under which takes are being recorded."""
        return self.recorder.name if self.recorder else None

    def port_names(self, direction: Direction) -> tuple[str, ...]:
        return tuple(port.name for port in self.ports if port.direction == direction)

    def available_ports(self) -> Sequence[ListedPort]:
        """The system's ports, for a picker. It waits some tenths of a second, and raises without a MIDI system."""
        return list_ports(self._options.api)

    def observe(self, observer: Observer) -> None:
        self._observers += (observer,)

    def begin(self, clock: ClockName = "real", *, unattended: bool = False) -> None:
        """Start the clock and listen to the inputs. Unattended, each piece starts by itself, and the last ends it."""
        self._beginning = Begin(clock, unattended)
        self._link.process.send(self._beginning)

    def act(self, action: str, argument: str | None = None) -> None:
        """Carry out an action of the registry. One that belongs to the screen waits in `take_screen_commands`."""
        owner = action_named(action).owner
        if owner == "engine":
            self._link.process.send(Command(action, argument))
        elif owner == "screen":
            self._screen_commands.append(Command(action, argument))
        elif self._jobs.qsize() < _MAX_WAITING_COMMANDS:
            self._jobs.put(partial(self._carry_out, action, argument or ""))

    def take_screen_commands(self) -> list[Command]:
        """Commands for the screen that came from a MIDI binding."""
        return [self._screen_commands.popleft() for _ in range(len(self._screen_commands))]

    def set_ports(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        """Change ports in mid-flight, given as for `--in` and `--out`. If one fails, the old ones stay."""
        self._jobs.put(partial(self._open_ports, tuple(inputs), tuple(outputs) or (DEFAULT_OUTPUT,)))

    def reopen(self, index: int, path: Path) -> None:
        """A piece's score has gained a layer, which is offered from now on."""
        self._jobs.put(partial(self._reopen, index, path))

    def wait(self) -> None:
        """Wait until the session is over."""
        while not self._over:
            # Windows cannot interrupt a wait that has no end.
            with suppress(Empty):
                self._woken.get(timeout=_WAIT_SECONDS)

    def quit(self) -> None:
        """Have the engine fall silent and leave. Safe in a signal handler."""
        self._link.process.dismiss()
        self._end()

    def close(self) -> None:
        """Quit, and wait until the outputs are silent and the observers have heard everything."""
        self.quit()
        self._jobs.put(None)
        self._link.close()

    def _end(self, failure: IctusError | None = None) -> None:
        self.failure = self.failure or failure
        self._over = True
        self._woken.put(None)

    def _receive(self, report: Report) -> None:
        before, self.ports = self.ports, report.ports
        for news in port_news(before, report.ports):
            self.notices.post(news)
        if report.dropped:
            self.notices.post(f"{report.dropped:,} messages came too fast to be logged or shown")
        if report.serial not in self._sent:
            return
        traffic = [Traffic(*row) for row in report.rows]
        self.monitor.add(traffic)
        previous = getattr(self, "update", None)
        status, finished = (report.status, report.finished) if report.status else (self.status, self.update.finished)
        self.update = Update(self._sent[report.serial], status, finished, traffic, report.moves, report.unheard)
        self._tell_observers(self.update)
        for command in report.requests:
            self.act(*command)
        if report.requests:
            self._jobs.put(partial(self._link.process.send, CarriedOut()))
        if report.rebound_from is not None:
            self._bindings.save(self.port_names("in"), report.rebound_from, status.settings.bindings)
        if self._beginning.unattended and previous:
            if status.notices > previous.status.notices:
                self.notices.post(status.notice)
            if report.finished and not previous.finished:
                self._jobs.put(self._go_on)

    def _tell_observers(self, update: Update) -> None:
        for observer in self._observers:
            try:
                observer(update)
            except Exception as error:
                self._observers = tuple(other for other in self._observers if other is not observer)
                self.notices.post(_described(error))

    def _lose(self, error: IctusError) -> None:
        if self._beginning.unattended or self._restarts >= _MAX_RESTARTS:
            self._end(error)
        else:
            self._restarts += 1
            self._jobs.put(partial(self._restart, error))

    def _work(self) -> None:
        """Whatever is slow happens here, one thing at a time, while the music and the screen go on."""
        while (job := self._jobs.get()) is not None and not self._over:
            try:
                job()
            except Exception as error:
                if not self._over:
                    self.notices.post(_described(error))
            finally:
                self.loading = None

    def _carry_out(self, action: str, argument: str) -> None:
        piece, names = self.piece, self.piece.file.layer_names
        if action in ("layer", "next_layer"):
            name = argument or str((piece.file.layer_index(piece.layer.name) + 1) % len(names) + 1)
            self.loading = name
            switched = piece.in_layer(name)
            self._hand_over(switched, partial(SwitchLayer, switched.compiled))
        elif action in ("record", "keep_take"):
            if self.recorder is None:
                raise IctusError("takes cannot be kept here", "Perform the score with the `perform` command.")
            if action == "record":
                self.recorder.toggle(piece, argument or None)
            else:
                self.recorder.keep(argument or None)
        elif action == "piece":
            self._open(int(argument) - 1 if argument.isdecimal() else -1)
        else:
            self._open(piece.index + (1 if action == "next_piece" else -1))

    def _open(self, index: int) -> None:
        if not 0 <= index < len(self.pieces):
            raise IctusError("there is no such piece", f"The set list runs from 1 to {len(self.pieces)}.")
        self.loading = self.pieces[index].name
        self._load(open_piece(self.pieces[index], index, bool(self.port_names("in"))))
        if self._beginning.unattended:
            self._link.process.send(self._beginning)

    def _reopen(self, index: int, path: Path) -> None:
        if self.piece.index == index and not self._beginning.unattended:
            piece = replace(self.piece, file=open_score_file(path))
            self._sent = {self._serial: piece}
            self.update = self.update._replace(piece=piece)

    def _go_on(self) -> None:
        """A broken piece is skipped, so that the rest of the set is still played."""
        for index in range(self.piece.index + 1, len(self.pieces)):
            try:
                self._open(index)
                return
            except IctusError as error:
                self.notices.post(f"skipping {error}")
                self.failure = self.failure or IctusError("not played", "See above.", self.pieces[index].path)
        self._end()

    def _load(self, piece: OpenPiece) -> None:
        if (outputs := piece.outputs_for(self.port_names("out"))) != self.port_names("out"):
            self._link.ask(OpenPorts(self.port_names("in"), outputs, self._options))
        if shortage := piece.port_shortage(len(outputs)):
            self.notices.post(shortage)
        # Nothing can clash in null, and a dry run's log should show the ports as written.
        count = piece.ports_used if outputs == ("null",) else len(outputs)
        bindings = self._bindings.load(self.port_names("in"), piece.settings.bindings)
        self._hand_over(piece, partial(Load, piece.compiled, replace(piece.settings, outputs=count, bindings=bindings)))

    def _hand_over(self, piece: OpenPiece, request: Callable[[int], object]) -> None:
        """The engine's reports carry the serial number of what it plays, which tells exactly when it changed."""
        self._serial += 1
        self._sent[self._serial] = piece
        self._link.ask(request(self._serial))
        self._sent = {self._serial: piece}

    def _open_ports(self, inputs: tuple[str, ...], outputs: tuple[str, ...]) -> None:
        self._link.ask(OpenPorts(inputs, self.piece.outputs_for(outputs), self._options))
        self._link.process.send(Rebind(self._bindings.load(self.port_names("in"), self.piece.settings.bindings)))

    def _restart(self, error: IctusError) -> None:
        """A new engine, stopped where the old one was."""
        piece, status, recent = self.piece, self.status, self.monitor.recent()
        inputs = tuple(name for name in self.port_names("in") if not name.startswith("file:"))
        try:
            with closing(self._link):
                self._link = Link(EngineProcess(), self._options, self._receive, self._lose)
                self._link.ask(OpenPorts(inputs, self.port_names("out"), self._options))
            self._hand_over(piece, partial(Load, piece.compiled, status.settings))
        except IctusError:
            self._end(error)
            return
        self.act("go_to", status.place)
        self._link.process.send(self._beginning._replace(time_ms=recent[-1].time_ms if recent else 0))
        self.notices.post(f"{error.problem}. A new one is ready at the same place.")


def _described(error: Exception) -> str:
    return str(error) if isinstance(error, IctusError) else f"{type(error).__name__}: {error}"
