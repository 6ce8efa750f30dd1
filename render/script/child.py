"""The process in which a script runs."""

import pickle
import signal
import sys
import traceback
from pathlib import Path
from types import ModuleType

from ...formats.decoding import decode
from ...formats.files import read_bytes
from ...model.composing.composition import Composition, plan_of
from ...model.composing.scoring import score_of
from ...model.errors import IctusError
from ...model.score import Score
from ...model.text import one_line

VARIABLE = "piece"

_MODULE = "__ictus__"


def main(script: str, result: str) -> None:
    # Ctrl-C reaches this process too, and must not print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    outcome: Score | IctusError
    try:
        outcome = _score_of(Path(script))
    except (Exception, SystemExit) as error:
        outcome = _explained(error, script)
    Path(result).write_bytes(pickle.dumps(outcome))


def _score_of(script: Path) -> Score:
    module = sys.modules[_MODULE] = ModuleType(_MODULE)
    module.__file__ = str(script)
    sys.argv = [str(script)]
    sys.path.insert(0, str(script.resolve().parent))
    try:
        exec(compile(decode(read_bytes(script)), script, "exec", dont_inherit=True), vars(module))
    except SystemExit as leaving:
        if leaving.code:
            raise
    piece = vars(module).get(VARIABLE)
    if not isinstance(piece, Composition):
        raise IctusError(
            f"the script leaves no Composition in the variable `{VARIABLE}`",
            f'Write `{VARIABLE} = Composition(...)` outside any function or `if __name__ == "__main__":`.',
        )
    return score_of(plan_of(piece))


def _explained(error: BaseException, script: str) -> IctusError:
    """The error, at the last line of the script that led to it."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == script]
    line = lines[-1] if lines else None
    if isinstance(error, SyntaxError) and error.filename == script:
        return IctusError(f"not valid Python ({error.msg})", "Mend that place.", script, error.lineno, error.offset)
    if isinstance(error, IctusError):
        return IctusError(str(error) if error.path else error.problem, "" if error.path else error.remedy, script, line)
    problem = one_line(f"the script failed with {type(error).__name__}: {error!s:.300}").rstrip(".: ")
    return IctusError(problem, "Run it with python for the whole story.", script, line)
