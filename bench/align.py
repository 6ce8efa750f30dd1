"""How well and how fast recordings are aligned, beside parangonar's DualDTWNoteMatcher, and the memory that it takes.

parangonar needs PyTorch, so it may live in an environment of its own:

    python -m venv /tmp/peer && /tmp/peer/bin/pip install torch tqdm parangonar    # a CPU build of torch is enough
    python bench/align.py --peer /tmp/peer/bin/python

The F-score counts pairs of a written and a played note against the corpus's own. Times are CPU seconds for the matching
alone, with both files already read, after one run that is not counted.
"""

import json
import os
import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import vienna
from rendered import BIN, ROOT, real_score

from ictus.formats.smf import read_timed_messages
from ictus.formats.svg.reader import open_score_file
from ictus.model.text import clock_time
from ictus.render.align.aligner import align

sys.path.append(str(ROOT / "tests"))
from support import align as synthetic

Pair = tuple[str, int, float]
"""A note's id, and the pitch and onset of the stroke that played it."""
Matcher = Callable[[str, int], tuple[list[Pair], float]]

SAME_ONSET_MS = 3
LONG_PIECE, LONG_MINUTES = "Mozart_Quartet_K465", 20
SPOILED_PIECES = ("Duchambge_DS_al_Fine", "Satie_Je_te_veux", "Schubert_Erlkoenig", "Beethoven_Symphony1_mvt3")
MANNERS = {
    "5% spoiled": {"spoiled": 0.05},
    "30% spoiled": {"spoiled": 0.3, "jitter_ms": 35},
    "a third of the speed": {"spoiled": 0.05, "slowness": 3},
    "twice the speed": {"spoiled": 0.05, "slowness": 0.5},
}


def ictus(piece: str, pianist: int) -> tuple[list[Pair], float]:
    file, messages = open_score_file(vienna.score(piece)), read_timed_messages(vienna.recording(piece, pianist))
    file.layer()
    start = time.process_time()
    found = align(file, messages)
    seconds = time.process_time() - start
    written, played = found.written.notes, found.recording.notes
    return [(written[at].note_id, played[one].key, played[one].onset_ms) for one, at in found.pairs.items()], seconds


@contextmanager
def parangonar(python: str) -> Iterator[Matcher]:
    command = [python, Path(__file__).with_name("align_peer.py")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peer:

        def match(piece: str, pianist: int) -> tuple[list[Pair], float]:
            paths = [str(vienna.source(piece)), str(vienna.recording(piece, pianist))]
            print(json.dumps(paths), file=peer.stdin, flush=True)
            answer = json.loads(peer.stdout.readline() or sys.exit(f"{python} could not run parangonar"))
            return answer["pairs"], answer["seconds"]

        yield match


def f_score(pairs: list[Pair], piece: str, pianist: int) -> float:
    truth = {each.note_id: each for each in vienna.truth(piece, pianist) if each.note_id and each.pitch}
    right = sum(
        note_id in truth and truth[note_id].pitch == pitch and abs(truth[note_id].onset_ms - onset_ms) < SAME_ONSET_MS
        for note_id, pitch, onset_ms in pairs
    )
    return 2 * right / (len(pairs) + len(truth))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def corpus_table(matchers: dict[str, Matcher]) -> None:
    heading("Pianists", "Piece", *(f"{name}: {figure}" for name in matchers for figure in ("F", "seconds")))
    for match in matchers.values():
        match(vienna.PIECES[-1], 1)

    def means(label: str, piece: str, results: list[list[float]]) -> None:
        figures = [fmean(column) for column in zip(*results, strict=True)]
        row(label, piece, *(f"{figure:.2f}" if at % 2 else f"{figure:.4f}" for at, figure in enumerate(figures)))

    def measured(piece: str, pianist: int) -> Iterator[float]:
        for match in matchers.values():
            pairs, seconds = match(piece, pianist)
            yield from (f_score(pairs, piece, pianist), seconds)

    for label, pianists in (("01-04, tuned on", vienna.TUNING_PIANISTS), ("05-08, held out", vienna.HELD_OUT_PIANISTS)):
        everything = []
        for piece in vienna.PIECES:
            results = [list(measured(piece, pianist)) for pianist in pianists]
            means(label, piece, results)
            everything += results
        means(label, "**mean**", everything)


def spoiled_table() -> None:
    heading("Synthetic performance: F", *MANNERS)
    for piece in SPOILED_PIECES:
        file = open_score_file(real_score(piece))
        takes = [synthetic.humanised(synthetic.strokes_of(file.layer()), **manner) for manner in MANNERS.values()]
        row(piece, *(f"{synthetic.f_score(align(file, synthetic.messages_of(take)), take):.3f}" for take in takes))


def memory_table() -> None:
    """The whole command, on a performance of the first part of a long piece."""
    score = real_score(LONG_PIECE)
    strokes = [
        each for each in synthetic.strokes_of(open_score_file(score).layer()) if each.onset_ms < LONG_MINUTES * 60_000
    ]
    strokes = synthetic.humanised(strokes, spoiled=0.05)
    with TemporaryDirectory() as scratch:
        played = synthetic.write_midi(Path(scratch, "played.mid"), synthetic.messages_of(strokes))
        command = [BIN / "ictus", "layer", "add", score, played, "--name", "long", "-o", Path(scratch, "out.svg")]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit("ictus layer add failed")
    megabytes = usage.ru_maxrss / (1 << (20 if sys.platform == "darwin" else 10))
    heading("`ictus layer add`", "Length", "Notes", "CPU seconds", "Peak MB")
    seconds = usage.ru_utime + usage.ru_stime
    row(LONG_PIECE, clock_time(strokes[-1].end_ms), f"{len(strokes):,}", f"{seconds:.1f}", f"{megabytes:.0f}")


def main() -> None:
    parser = ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer", metavar="PYTHON", help="an interpreter that has parangonar (default: no comparison)")
    arguments = parser.parse_args()
    with ExitStack() as stack:
        peers = {"parangonar": stack.enter_context(parangonar(arguments.peer))} if arguments.peer else {}
        corpus_table({"Ictus": ictus, **peers})
    spoiled_table()
    memory_table()


if __name__ == "__main__":
    main()
