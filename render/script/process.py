"""A script runs in a child process, so that its crash, its exit or its imports cannot reach the renderer."""

import os
import pickle
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from ...model.errors import IctusError
from ...model.runtime.interpreter import python_command
from ...model.score import Score

_STANDARD_ERROR = 2
_WITHIN = "ICTUS_SCRIPT"


def run_script(path: Path) -> Score:
    """The score of the composition that a script leaves behind. What it prints goes to standard error."""
    if os.environ.get(_WITHIN) == str(path.resolve()):
        raise IctusError("the script renders itself without end", 'Do that only under `if __name__ == "__main__":`.')
    # With a fixed seed for hashing, sets of names have the same order, and the score the same bytes, every time.
    environment = {"PYTHONHASHSEED": "0", **os.environ, _WITHIN: str(path.resolve())}
    try:
        with TemporaryDirectory(prefix="ictus-", ignore_cleanup_errors=True) as folder:
            result = Path(folder, "result")
            command = python_command(f"{__package__}.child", str(path), str(result))
            status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=_STANDARD_ERROR, env=environment)
            if status != 0 or not result.exists():
                raise IctusError(f"the script broke off (status {status})", "Run it with python to see why.")
            # The script has run with the user's rights already, so its pickle can do no more than it could.
            outcome: Score | IctusError = pickle.loads(result.read_bytes())
    except OSError as error:
        raise IctusError(
            f"the script cannot be run ({error.strerror})", "Check that the temporary folder has room."
        ) from None
    if isinstance(outcome, IctusError):
        raise outcome
    return outcome
