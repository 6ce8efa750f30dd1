"""Running Verovio in a child process, so that its crash or hang becomes a message."""

import json
import re
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from ...model.errors import IctusError
from ...model.limits import MEGABYTE
from ...model.runtime.interpreter import python_command

_CHILD = f"{__package__}.child"
_PATIENCE_S = 25
_PATIENCE_S_PER_MEGABYTE = 60
_MEMORY_BYTES = 1500 * MEGABYTE
_MEMORY_PER_INPUT_BYTE = 300
_LOG_LINE = re.compile(r"^(?:\[(Warning|Error)\]|(\w*Error):) (.*)", re.MULTILINE)
_HUMDRUM_ERROR = re.compile(r"^Error on line (\d+):\s*(.{1,200})", re.MULTILINE)
_REMEDY = "Open it in a notation program and export it again."


@dataclass(frozen=True, slots=True)
class Job:
    """Verovio at work on one document."""

    process: "subprocess.Popen[bytes]"
    folder: Path

    def results(self) -> Iterator[tuple[bytes, int]]:
        """Each result as soon as it is there, with the number of results in all."""
        assert self.process.stdout
        for line in self.process.stdout:
            name, count = line.decode().split()
            result = (self.folder / name).read_bytes()
            (self.folder / name).unlink()
            yield result, int(count)
        if self.process.wait() != 0:
            raise self._failure()

    def complaints(self) -> list[str]:
        """Verovio's warnings and errors so far, each once."""
        return list(dict.fromkeys(match[3].strip() for match in _LOG_LINE.finditer(self._log())))

    def _log(self) -> str:
        with (self.folder / "log").open("rb") as log:
            return log.read(4 * MEGABYTE).decode(errors="replace")

    def _failure(self) -> IctusError:
        log = self._log()
        if "Timeout (" in log:
            return IctusError("the engraver, Verovio, did not finish with this music and was stopped", _REMEDY)
        if "bad_alloc" in log or "MemoryError" in log:
            return IctusError("the engraver, Verovio, needs more memory for this music than the limit", _REMEDY)
        if humdrum := _HUMDRUM_ERROR.search(log):
            return IctusError(" ".join(humdrum[2].split()), "Mend that line.", line=int(humdrum[1]))
        errors = [match[3].strip() for match in _LOG_LINE.finditer(log) if match[1] != "Warning"]
        if errors:
            return IctusError(f"the engraver, Verovio, cannot read this music ({errors[0]:.200})", _REMEDY)
        return IctusError(f"the engraver, Verovio, failed on this music (status {self.process.returncode})", _REMEDY)


@contextmanager
def verovio_job(
    document: bytes, input_format: str, output: Literal["mei", "svg"], options: Mapping[str, object]
) -> Iterator[Job]:
    """Start Verovio on a UTF-8 document. It works on while the caller does other things, until the block ends."""
    job = {
        "format": input_format,
        "output": output,
        "options": options,
        "patience_s": _PATIENCE_S + _PATIENCE_S_PER_MEGABYTE * len(document) / MEGABYTE,
        "memory_bytes": _MEMORY_BYTES + _MEMORY_PER_INPUT_BYTE * len(document),
    }
    with ExitStack() as stack:
        try:
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="ictus-", ignore_cleanup_errors=True)))
            (folder / "job.json").write_text(json.dumps(job))
            (folder / "input").write_bytes(document)
            process = stack.enter_context(_start(folder))
        except OSError as error:
            raise IctusError(
                f"the engraver cannot be started ({error.strerror})", "Check that the temporary folder has room."
            ) from None
        del document
        stack.callback(process.kill)
        yield Job(process, folder)


def _start(folder: Path) -> "subprocess.Popen[bytes]":
    command = python_command(_CHILD, str(folder))
    with (folder / "log").open("wb") as log:
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log)
