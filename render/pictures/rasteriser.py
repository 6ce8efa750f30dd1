"""SVG to pixels with resvg, in a child process: it holds Python's lock as it draws, and a crash would end a show."""

import io
import pickle
import subprocess
import threading
import time
from contextlib import suppress

from PIL import Image

from ...model.errors import IctusError
from ...model.runtime.interpreter import python_command

_PATIENCE_S = 60
_REMEDY = "Check the drawing in a browser, and simplify its filters or clones."


class Rasteriser:
    """For one thread at a time, though any may `close` it. The process starts when needed, and anew after a failure."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def draw(self, svg: bytes, width: int, height: int) -> Image.Image:
        """The document on white, stretched to this size."""
        try:
            answer = self._ask((svg, width, height))
        except OSError as error:
            answer = f"resvg cannot be started: {error.strerror}"
        if isinstance(answer, str):
            raise IctusError(f"the score cannot be drawn ({answer})", _REMEDY)
        return Image.open(io.BytesIO(answer)).convert("RGB")

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:
                process.wait()

    def _ask(self, request: tuple[bytes, int, int]) -> bytes | str:
        process = self._process = self._process or subprocess.Popen(
            python_command(f"{__package__}.child"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert process.stdin and process.stdout
        watchdog = threading.Timer(_PATIENCE_S, process.kill)
        watchdog.daemon = True
        started_s = time.monotonic()
        watchdog.start()
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            answer: bytes | str = pickle.load(process.stdout)
            return answer
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            if time.monotonic() - started_s >= _PATIENCE_S:
                cause = f"resvg did not finish within {_PATIENCE_S} seconds"
            else:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(1)
                cause = f"resvg's process ended with status {process.returncode}"
            self.close()
            return cause
        finally:
            watchdog.cancel()
