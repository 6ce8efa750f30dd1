"""A script runs in a child process, so that its crash, its exit or its imports cannot reach the renderer."""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ...model.errors import IctusError
from ...model.score import Score

_STANDARD_ERROR = 2
_WITHIN = "ICTUS_SCRIPT"

# Ictus is found wherever this process found it, and is imported before the script's folder joins the path.
_PROGRAM = f"import sys; sys.path += sys.argv[3:]; from {__package__}.child import main; main(*sys.argv[1:3])"


def run_script(path: Path) -> Score:
    """The score of the composition that a script leaves behind. What it prints goes to standard error."""
    if os.environ.get(_WITHIN) == str(path.resolve()):
        raise IctusError("the script renders itself without end", 'Do that only under `if __name__ == "__main__":`.')
    # With a fixed seed for hashing, sets of names have the same order, and the score the same bytes, every time.
    environment = {"PYTHONHASHSEED": "0", **os.environ, _WITHIN: str(path.resolve())}
    try:
        with TemporaryDirectory(prefix="ictus-", ignore_cleanup_errors=True) as folder:
            result = Path(folder, "result")
            command = [sys.executable, "-P", "-c", _PROGRAM, str(path), str(result), *filter(None, sys.path)]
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
