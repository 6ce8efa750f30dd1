"""`perform`: from its flags to a session, with a screen or without."""

import signal
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ...model.errors import IctusError
from ...perform.engine.settings import MAX_SPEED, MIN_SPEED
from ...perform.link.process import EngineProcess
from ...perform.modes import MODES
from ...perform.pieces import Piece
from ...perform.ports.kinds import BUILTIN, split
from ...perform.ports.port import PortOptions
from ...perform.session.log import Log
from ...perform.session.session import Session
from ...perform.signals import ENDING_SIGNALS
from ...perform.stored.saved_place import PlaceKeeper, SavedPlace, place_path, read_place
from ...perform.stored.show import Show
from ...web.address import Address, parse_address
from ..console import note, say, warn
from .set_list import as_scores, read_set_list
from .summary import Summary
from .takes import homes_of, recording, recover

_SCREEN_ATTEMPTS = 3
_POLL_SECONDS = 0.1


def give_performance(arguments: Namespace, process: EngineProcess) -> int:
    _check_usage(arguments)
    view_address = _view_address(arguments)
    dry_run = arguments.clock == "virtual"
    on_screen = not (arguments.headless or dry_run) and sys.stdin.isatty() and sys.stdout.isatty()
    paths = arguments.scores or _picked(arguments, on_screen)
    if not paths:
        return 0
    show = read_set_list(paths)
    if dry_run:
        show = _without_hardware(show, has_player=bool(arguments.inputs))
    inputs, outputs = arguments.inputs or show.inputs, arguments.outputs or show.outputs or (BUILTIN,)
    if dry_run:
        outputs = ["null" if spec == BUILTIN else spec for spec in outputs]
    resumed = _saved_place(paths, len(show.pieces)) if arguments.resume else None
    with ExitStack() as stack:
        stack.enter_context(_leaving_on_signals(process))
        pieces = stack.enter_context(as_scores(_with_flags(show.pieces, arguments, max(len(outputs), 1), resumed)))
        recover(homes := homes_of(show.pieces, pieces), arguments.record)
        # The observers are closed after the session, so that they hear the closing silence.
        observers = stack.enter_context(ExitStack())
        first, options = resumed.piece if resumed else 0, PortOptions(arguments.api, arguments.soundfont)
        session = Session(pieces, inputs, outputs, options=options, first=first, warn=_warn, process=process)
        stack.enter_context(session)
        if arguments.record is not None or not dry_run:
            observers.enter_context(recording(session, homes, arguments.record))
        if arguments.log:
            _refuse_to_overwrite(arguments.log, [*paths, *(piece.path for piece in pieces)], inputs)
            session.observe(log := observers.enter_context(closing(Log(arguments.log))))
        if dry_run:
            session.observe(summary := Summary())
        else:
            keeper = PlaceKeeper(place_path(paths), len(pieces), session.notices.post, resumed)
            session.observe(observers.enter_context(closing(keeper)))
        if resumed and resumed.place:
            session.act("go_to", resumed.place)
        if view_address:
            stack.enter_context(_viewed(session, view_address, on_screen))
        if session.status.mode == "follow" and not _has_accompaniment(session):
            session.notices.post(f'the layer "{session.piece.layer.name}" has only the lead, so nothing follows')
        if on_screen:
            _run_on_screen(session, show.locked)
        else:
            if not inputs and session.status.mode != "play":
                warn(f"{session.status.mode} mode has no player here: give --in, or use the screen and Space")
            note("ready")
            session.begin(arguments.clock, unattended=True)
            session.wait()
    if session.failure:
        raise session.failure
    if arguments.log and log.failed:
        return 1
    if dry_run:
        # The log may be going to standard output.
        (note if arguments.log and not arguments.log.is_file() else say)(str(summary))
    return 0


def _check_usage(arguments: Namespace) -> None:
    if arguments.mode is not None and arguments.mode not in MODES:
        arguments.usage_error(f"argument --mode: invalid choice: {arguments.mode!r} (choose from {', '.join(MODES)})")
    if arguments.speed is not None and not MIN_SPEED <= arguments.speed <= MAX_SPEED:
        arguments.usage_error(f"argument --speed: give a factor from {MIN_SPEED:g} to {MAX_SPEED:g}")
    if arguments.resume and arguments.start:
        arguments.usage_error("--resume and --from both say where to start; give one of them")
    if arguments.clock == "virtual" and any(split(spec)[0] != "file:" for spec in arguments.inputs):
        arguments.usage_error("--clock virtual cannot wait for a live input; use --in file:PLAYED.mid, or no --in")


def _without_hardware(show: Show, *, has_player: bool) -> Show:
    """A dry run of a show must not need its ports, nor flood them, nor wait for a player who is not there."""
    pieces = show.pieces if has_player else tuple(replace(piece, mode=None) for piece in show.pieces)
    return show._replace(pieces=pieces, inputs=(), outputs=("null",) * len(show.outputs))


def _has_accompaniment(session: Session) -> bool:
    tracks = zip(session.piece.compiled.tracks, session.status.tracks, strict=True)
    return any(track.steps and not state.lead for track, state in tracks)


def _view_address(arguments: Namespace) -> Address | None:
    if arguments.view_address is None:
        return Address() if arguments.view else None
    if (address := parse_address(arguments.view_address)) is None:
        arguments.usage_error("argument --view-address: give HOST, PORT or HOST:PORT, such as 0.0.0.0:8765")
    return address


@contextmanager
def _viewed(session: Session, address: Address, on_screen: bool) -> Iterator[None]:
    from ...web.server import serving

    with serving(session, address) as url:
        note(f"view: {url}")
        if on_screen:
            session.notices.echo = None
            session.notices.post(f"the view is at {url}")
        yield


def _picked(arguments: Namespace, on_screen: bool) -> list[Path]:
    if not on_screen:
        arguments.usage_error("name a SCORE; only the screen can offer a choice of files")
    from ...tui.app import pick_file

    return [path] if (path := pick_file()) else []


def _saved_place(paths: Sequence[Path], piece_count: int) -> SavedPlace | None:
    saved = read_place(place_path(paths))
    if saved is None or not 0 <= saved.piece < piece_count:
        warn("there is no saved place in this music, so it starts from the beginning")
        return None
    return saved


def _with_flags(pieces: Sequence[Piece], arguments: Namespace, outputs: int, resumed: SavedPlace | None) -> list[Piece]:
    """A flag outranks the show file, and what was changed live before a crash outranks both."""
    flags = {
        "lead": arguments.lead,
        "speed": arguments.speed,
        "thru": False if arguments.no_thru else None,
        "clock_ports": tuple(range(outputs)) if arguments.send_clock else None,
    }
    changed = []
    for index, piece in enumerate(pieces):
        given = flags | ({"start": arguments.start, "end": arguments.end} if index == 0 else {})
        settings = replace(piece.settings, **{name: value for name, value in given.items() if value is not None})
        layer, mode = arguments.layer or piece.layer, arguments.mode or piece.mode
        piece = replace(piece, layer=layer, mode=mode, settings=settings)
        changed.append(resumed.applied_to(piece) if resumed and resumed.piece == index else piece)
    return changed


def _refuse_to_overwrite(log: Path, files: Sequence[Path], inputs: Sequence[str]) -> None:
    for path in (*files, *(Path(name) for form, name in map(split, inputs) if form == "file:")):
        with suppress(OSError):
            if log.samefile(path):
                raise IctusError("the log would be written over this file", "Give another name with --log.", path)


@contextmanager
def _leaving_on_signals(process: EngineProcess) -> Iterator[None]:
    """Unwind as for Ctrl-C. The engine is told first, so that the silence does not wait for the screen to close."""

    def leave(number: int, _: object) -> None:
        process.dismiss()
        raise SystemExit(128 + number)

    before = {number: signal.getsignal(number) for number in ENDING_SIGNALS}
    for number, handler in before.items():
        # nohup asks that a hang-up be ignored.
        if handler != signal.SIG_IGN or number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, leave)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _run_on_screen(session: Session, locked: bool) -> None:
    """A fault in the screen does not stop the music. The screen is tried again, and then done without."""
    from ...tui.app import run_screen

    for _ in range(_SCREEN_ATTEMPTS):
        session.notices.echo = None
        try:
            run_screen(session, locked=locked)
            return
        except Exception as error:
            session.notices.echo = _warn
            session.notices.post(f"the screen failed ({type(error).__name__}: {error})")
    _warn("going on without the screen until this piece ends; Ctrl-C stops")
    while not (session.over or session.update.finished):
        time.sleep(_POLL_SECONDS)


def _warn(text: str) -> None:
    """The music goes on even if the terminal has gone."""
    with suppress(OSError):
        warn(text)
