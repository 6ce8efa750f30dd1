"""Where the benchmarks find their scores. Each is rendered once into build/bench; delete it there to render anew."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent
CORPUS = Path(os.environ.get("ICTUS_CORPUS", ROOT.parent / "shared" / "corpus"))
SPEED_SCORES = ("Schubert_Erlkoenig", "Mozart_Quartet_K465", "Schubert_Quartet_D810", "Beethoven_Symphony9_mvt4")


def rendered(source):
    score = ROOT / "build" / "bench" / f"{source.stem}.svg"
    if not score.exists():
        if not source.exists():
            sys.exit(f"{source} is missing: set ICTUS_CORPUS to the folder of public test files")
        score.parent.mkdir(parents=True, exist_ok=True)
        print(f"rendering {source.name}", file=sys.stderr)
        subprocess.run([BIN / "ictus", "render", source, "-o", score], check=True, capture_output=True)
    return score


def real_score(name):
    return rendered(CORPUS / "real-scores" / f"{name}.mxl")
