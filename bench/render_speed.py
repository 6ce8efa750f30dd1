"""`ictus render` beside Verovio's own pages, MIDI and timemap: time, and the peak memory of all their processes.

Each figure is the median of interleaved runs.
"""

import os
import shlex
import subprocess
import sys
import time
from argparse import ArgumentParser
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple
from zipfile import ZipFile

import psutil
from lxml import etree
from rendered import BIN, CORPUS, SPEED_SCORES

GROWN = "Faure_Apres_un_reve"

VEROVIO = """
import sys, verovio
toolkit = verovio.toolkit()
toolkit.setOptions({"mdivAll": True})
assert toolkit.loadFile(sys.argv[1])
for page in range(1, toolkit.getPageCount() + 1):
    toolkit.renderToSVG(page)
toolkit.renderToMIDI()
toolkit.renderToTimemap()
"""

# process_time counts this process alone, which leaves Verovio's share out. The first render loads code and fonts.
OWN_SHARE = """
import sys, time
from pathlib import Path
from ictus.render.pipeline import render_file
for source in sys.argv[1:]:
    start = time.process_time()
    render_file(Path(source), Path(source).with_suffix(".svg"))
    print(time.process_time() - start)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float


def measure(*command: str | Path) -> Cost:
    """Memory is the largest sum of resident sizes over the process and its children, sampled every 50 ms."""
    start, cpu_before, peak = time.perf_counter(), children_cpu_seconds(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        time.sleep(0.05)
    if process.returncode:
        sys.exit(f"failed: {shlex.join(map(str, command))}")
    return Cost(time.perf_counter() - start, peak / 2**20, children_cpu_seconds() - cpu_before)


def children_cpu_seconds() -> float:
    return os.times().children_user + os.times().children_system


def compare(source: Path, scratch: Path, runs: int) -> None:
    commands = (sys.executable, "-c", VEROVIO, source), (BIN / "ictus", "render", source, "-o", scratch / "score.svg")
    costs = []
    for _ in range(runs):
        (scratch / "score.svg").unlink(missing_ok=True)
        costs.append([measure(*command) for command in commands])
    theirs, ours = (Cost(*map(median, zip(*side, strict=True))) for side in zip(*costs, strict=True))
    print(
        f"| {source.stem} | {theirs.seconds:.1f} s | {ours.seconds:.1f} s | {ours.seconds / theirs.seconds:.2f} "
        f"| {ours.cpu_seconds / theirs.cpu_seconds:.2f} "
        f"| {theirs.megabytes:.0f} MB | {ours.megabytes:.0f} MB | {ours.megabytes / theirs.megabytes:.2f} |",
        flush=True,
    )


def lengthened(source: Path, times: int, scratch: Path) -> Path:
    with ZipFile(source) as archive:
        name = etree.fromstring(archive.read("META-INF/container.xml")).find(".//{*}rootfile").get("full-path")
        score = etree.fromstring(archive.read(name))
    for part in score.iterfind("part"):
        bars = [deepcopy(bar) for _ in range(times) for bar in part]
        for number, bar in enumerate(bars, 1):
            bar.set("number", str(number))
            # Final barlines would make each copy a movement.
            etree.strip_elements(bar, "barline")
        part[:] = bars
    path = scratch / f"times-{times}.musicxml"
    path.write_bytes(etree.tostring(score))
    return path


def show_growth(source: Path, scratch: Path) -> None:
    short, long = lengthened(source, 2, scratch), lengthened(source, 20, scratch)
    printed = subprocess.check_output([sys.executable, "-c", OWN_SHARE, short, short, long], text=True)
    _, short_s, long_s = map(float, printed.split())
    print(f"\n| Our own CPU time, {source.stem} | 2 times over | 20 times over | Ratio |\n|---|---|---|---|")
    print(f"| without Verovio's processes | {short_s:.2f} s | {long_s:.2f} s | {long_s / short_s:.1f} |")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", default="", help="part of a score's name, or 'growth'")
    arguments = parser.parse_args()
    folder = CORPUS / "real-scores"
    with TemporaryDirectory() as scratch:
        print("| Score | Verovio | Ictus | Time ratio | CPU ratio | Verovio | Ictus | Memory ratio |")
        print("|---" * 8 + "|")
        for name in SPEED_SCORES:
            if arguments.only in name:
                compare(folder / f"{name}.mxl", Path(scratch), arguments.runs)
        if arguments.only in "growth":
            show_growth(folder / f"{GROWN}.mxl", Path(scratch))


if __name__ == "__main__":
    main()
