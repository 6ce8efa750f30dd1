"""Many sources at once: finding them, naming their scores, and rendering them side by side."""

import signal
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from ..model.errors import IctusError
from ..model.tally import each_once
from .options import RenderOptions
from .pipeline import Progress, render_file
from .sources import is_source, source_names


class Task(NamedTuple):
    """`named` says whether the user gave this very output file, and so means to replace whatever is there."""

    source: Path
    output: Path
    named: bool = False


class Outcome(NamedTuple):
    task: Task
    warnings: tuple[str, ...] = ()
    error: IctusError | None = None


def plan(sources: Sequence[Path], folder: Path | None) -> list[Task]:
    """A task for each file, and for each source in each folder. Scores go into `folder`, or beside their sources."""
    places: dict[Path, Path] = {}
    for source in sources:
        for path in _sources_in(source) if source.is_dir() else [source]:
            inner = path.name if path == source else path.relative_to(source)
            places[path] = path if folder is None else folder / inner
    if not places:
        raise IctusError("there is no source in this folder", f"Put in one of: {source_names()}.", sources[0])
    # Names that differ only in case are one file on macOS and Windows.
    rivals = Counter(str(place.with_suffix("")).casefold() for place in places.values())
    taken: Counter[str] = Counter()
    tasks = []
    for path, place in places.items():
        # A drawing and the TOML file that times it are likely to share a name.
        names_drawing = path.suffix.lower() == ".toml" and _is_foreign(place.with_suffix(".svg"))
        name = place.name if names_drawing or rivals[str(place.with_suffix("")).casefold()] > 1 else place.stem
        key = str(place.with_name(name)).casefold()
        taken[key] += 1
        tasks.append(Task(path, place.with_name(f"{name}.svg" if taken[key] == 1 else f"{name}-{taken[key]}.svg")))
    return tasks


def attempt(task: Task, options: RenderOptions, progress: Progress = lambda *_: None) -> Outcome:
    """Render one source. Whatever goes wrong is in the outcome."""
    warnings: list[str] = []
    try:
        if not task.named and task.source.is_file():
            _make_room(task.output)
        render_file(task.source, task.output, options, each_once(warnings.append), progress)
    except IctusError as error:
        return Outcome(task, tuple(warnings), error)
    except Exception as fault:
        problem = f"rendering met a fault in Ictus ({type(fault).__name__}: {fault})"
        return Outcome(task, tuple(warnings), IctusError(problem, "Please report it, with this file.", task.source))
    return Outcome(task, tuple(warnings))


def attempt_all(tasks: Sequence[Task], options: RenderOptions, jobs: int) -> Iterator[Outcome]:
    """The outcomes as they come. The largest sources start first, so that none is left to run alone at the end."""
    waiting = sorted(tasks, key=lambda task: task.source.stat().st_size if task.source.is_file() else 0)
    # A pool for each worker, because a process that is killed takes all the work of its pool with it.
    idle = [_worker() for _ in range(min(jobs, len(tasks)))]
    running: dict[Future[Outcome], tuple[Task, ProcessPoolExecutor]] = {}
    try:
        while waiting or running:
            while waiting and idle:
                task, worker = waiting.pop(), idle.pop()
                running[worker.submit(_attempt_in_worker, task, options)] = task, worker
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                task, worker = running.pop(future)
                killed = isinstance(future.exception(), BrokenExecutor)
                idle.append(_worker() if killed else worker)
                yield _killed(task) if killed else future.result()
    finally:
        for worker in [*idle, *(worker for _, worker in running.values())]:
            worker.shutdown()


def _sources_in(folder: Path) -> list[Path]:
    return [
        path
        for path in sorted(folder.rglob("*"))
        if not any(name.startswith(".") for name in path.relative_to(folder).parts)
        and path.suffix.lower() not in (".svg", ".svgz")
        and path.is_file()
        and is_source(path)
    ]


def _make_room(output: Path) -> None:
    """Make the folder. A drawing that happens to have the score's name is not ours to replace."""
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise IctusError(f"cannot be written ({error.strerror})", "Give another place with -o.", output) from None
    if _is_foreign(output):
        raise IctusError("this file exists and is not a score", "Name the output with -o, or move the file.", output)


def _is_foreign(path: Path) -> bool:
    try:
        return path.is_file() and b"temporal-information" not in path.read_bytes()
    except OSError:
        return True


def _killed(task: Task) -> Outcome:
    return Outcome(task, error=IctusError("rendering was killed", "If memory ran out, use --jobs 1.", task.source))


def _worker() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN))


def _attempt_in_worker(task: Task, options: RenderOptions) -> Outcome:
    """Ctrl-C stops a worker's render cleanly, and is ignored between renders, where it would print a traceback."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return attempt(task, options)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
