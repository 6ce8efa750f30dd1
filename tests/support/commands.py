"""Running the installed commands as a user does."""

import subprocess
import sys
from pathlib import Path

BIN = Path(sys.executable).parent
FIXTURES = Path(__file__).parents[1] / "fixtures"
SCORES = Path(__file__).parents[2] / "scores"


def run(program, *arguments, **options):
    """Runs `ictus` or `perform`. Whatever the input, neither may show a traceback."""
    result = subprocess.run(
        [BIN / program, *map(str, arguments)], capture_output=True, text=True, stdin=subprocess.DEVNULL, **options
    )
    assert "Traceback" not in result.stderr, result.stderr
    return result
