"""The only code that loads Verovio. It runs as a program of its own, because Verovio can crash or hang.

The argument is a folder that holds `job.json` and `input`. Each result is a file in that folder, announced by a line
on standard output with its name and the number of results in all. Verovio's log goes to standard error.
"""

import faulthandler
import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import verovio

_NOT_LOADED = 3


def main(folder_name: str) -> int:
    folder = Path(folder_name)
    job = json.loads((folder / "job.json").read_bytes())
    _limit_memory(job["memory_bytes"])
    # Verovio prints to standard output now and then, which must not be taken for an announcement.
    with os.fdopen(os.dup(1), "w") as announcements:
        os.dup2(2, 1)
        # This watchdog needs no interpreter lock, which Verovio holds, and still works if the parent is killed.
        faulthandler.dump_traceback_later(job["patience_s"], exit=True)
        toolkit = verovio.toolkit()
        toolkit.setOptions(job["options"])
        toolkit.setInputFrom(job["format"])
        if not toolkit.loadData((folder / "input").read_bytes().decode()):
            return _NOT_LOADED
        for number, (text, count) in enumerate(_results(toolkit, job["output"])):
            (folder / str(number)).write_bytes(text.encode(errors="replace"))
            print(number, count, file=announcements, flush=True)
            faulthandler.dump_traceback_later(job["patience_s"], exit=True)
    # Freeing a large score object by object takes seconds.
    os._exit(0)


def _results(toolkit: Any, output: str) -> Iterator[tuple[str, int]]:
    if output == "mei":
        yield toolkit.getMEI(), 1
        return
    count = toolkit.getPageCount()
    for page in range(1, count + 1):
        yield toolkit.renderToSVG(page), count


def _limit_memory(limit_bytes: int) -> None:
    if sys.platform == "linux":
        import resource

        # A lower limit that is already in force cannot be raised.
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (limit_bytes, limit_bytes))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
