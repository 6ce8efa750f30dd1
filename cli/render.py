"""`ictus render`"""

import os
import signal
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import get_args

from ..model.errors import IctusError
from ..render.batch import Outcome, Task, attempt, attempt_all, plan
from ..render.options import Notation, RenderOptions
from ..render.sources import source_names
from .console import note, report, say, warn
from .export import EXPORTS
from .progress import ProgressLine

_EXAMPLES = """examples:
  ictus render song.mxl -o score.svg
  ictus render songs/ -o scores/                  a whole folder, in parallel
  ictus render song.mxl --watch                   again at every save
  ictus render quartet.mei --parts viola,4 --movements 2-3 --staff-size 8
  ictus render song.mxl --layers readings.toml    with further layers"""

_POLL_S = 0.2


def configure(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("sources", nargs="+", type=Path, metavar="SOURCE", help=f"a file or a folder of {source_names()}")
    add("-o", "--output", metavar="OUT", help="the score, or a folder for several (default: beside each source)")
    add("--notation", choices=get_args(Notation), help="the kind of graphics (default: what suits the source)")
    add("--watch", action="store_true", help="stay, and render again whenever a source is saved")
    add("--jobs", type=int, default=os.cpu_count() or 1, metavar="N", help="sources at a time (default: one per core)")
    add = parser.add_argument_group("the page").add_argument
    add("--page-width", type=float, metavar="MM", help="default: 210, and wider for more than 8 staves")
    add("--staff-size", type=float, default=RenderOptions().staff_size_mm, metavar="MM", help="default: %(default)s")
    add = parser.add_argument_group("the music").add_argument
    add("--parts", type=_listed, default=(), metavar="LIST", help="only these parts: names, numbers or ranges")
    add("--movements", type=_listed, default=(), metavar="LIST", help="only these movements, likewise")
    add("--reading", metavar="NAME", help="the MEI variant or strophe to use (default: the editor's, or the first)")
    add("--expansion", metavar="NAME", help="the MEI expansion to play (default: the first)")
    add("--layers", type=Path, metavar="FILE.toml", help="further layers, from your weights for the expressive rules")


def run(arguments: Namespace) -> int:
    options = _options(arguments)
    # Leaving by an exception stops Verovio and removes the unfinished file.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    tasks = _tasks(arguments)
    if not arguments.watch:
        return _render(tasks, options, arguments.jobs)
    if missing := [path for path in arguments.sources if not path.exists()]:
        raise IctusError("no such file", "Check the name and the folder.", missing[0])
    try:
        _watch(lambda: _tasks(arguments), options, arguments.jobs)
    except KeyboardInterrupt:
        note("stopped watching")
    return 0


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.split(","))


def _options(arguments: Namespace) -> RenderOptions:
    if arguments.jobs < 1:
        arguments.usage_error("--jobs must be 1 or more")
    try:
        return RenderOptions(
            notation=arguments.notation,
            page_width_mm=arguments.page_width,
            staff_size_mm=arguments.staff_size,
            parts=arguments.parts,
            movements=arguments.movements,
            reading=arguments.reading,
            expansion=arguments.expansion,
            layers_file=arguments.layers,
        )
    except IctusError as error:
        arguments.usage_error(str(error))
        raise


def _tasks(arguments: Namespace) -> list[Task]:
    sources: list[Path] = arguments.sources
    if arguments.output is None:
        return plan(sources, None)
    output = Path(arguments.output)
    if output.is_dir() or arguments.output.endswith(("/", os.sep)):
        return plan(sources, output)
    if len(sources) == 1 and not sources[0].is_dir():
        if output.suffix.lower() in EXPORTS:
            arguments.usage_error(f"a score is an SVG file. Render it, then: ictus export score.svg -o {output}")
        return [Task(sources[0], output, named=True)]
    if output.suffix.lower() in (".svg", ".svgz") or output.exists():
        arguments.usage_error("with several sources, -o names a folder")
    return plan(sources, output)


def _render(tasks: list[Task], options: RenderOptions, jobs: int) -> int:
    if len(tasks) == 1:
        with ProgressLine(tasks[0].source.name) as line:
            outcome = attempt(tasks[0], options, line.update)
        return _tell(outcome)
    failures = 0
    with ProgressLine("sources") as line:
        line.update("rendering", 0, len(tasks))
        for done, outcome in enumerate(attempt_all(tasks, options, jobs), 1):
            line.update("rendering", done, len(tasks))
            with line.cleared():
                failures += _tell(outcome)
    if failures:
        note(f"{failures} of {len(tasks)} sources could not be rendered")
    return min(failures, 1)


def _tell(outcome: Outcome) -> int:
    for warning in outcome.warnings:
        warn(f"{outcome.task.source}: {warning}")
    if outcome.error:
        report(outcome.error)
        return 1
    # The score itself may be going to standard output.
    if outcome.task.output.is_file() and not outcome.task.output.is_relative_to("/dev"):
        say(f"wrote {outcome.task.output}")
    return 0


def _watch(current_tasks: Callable[[], list[Task]], options: RenderOptions, jobs: int) -> None:
    """Render each source once it has changed and then kept still for a moment, since a save is not instant."""
    rendered: dict[Task, object] = {}
    tasks = current_tasks()
    before = {task: _state(task, options) for task in tasks}
    while True:
        now = {task: _state(task, options) for task in tasks}
        due = [task for task, state in now.items() if state and state == before.get(task) != rendered.get(task)]
        if due:
            _render(due, options, jobs)
            rendered.update({task: now[task] for task in due})
            note("watching for changes; Ctrl-C stops")
        before = now
        time.sleep(_POLL_S)
        try:
            tasks = current_tasks()
        except IctusError:
            tasks = []


def _state(task: Task, options: RenderOptions) -> object:
    """What changes when the source or the layers file is saved. None while an editor has the source out of place."""
    stamp = _stamp(task.source)
    return stamp and (stamp, options.layers_file and _stamp(options.layers_file))


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
