"""How soon `perform` is ready, beside a process that only parses the same SVG with lxml."""

import os
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from pathlib import Path
from statistics import median

from rendered import BIN, SPEED_SCORES, real_score

# It leaves without freeing the tree, which `perform` has not done by then either.
PARSE = """
import os, sys
from lxml import etree
tree = etree.parse(sys.argv[1], etree.XMLParser(huge_tree=True))
print("ready", file=sys.stderr, flush=True)
os._exit(0)
"""


def seconds_until_ready(command):
    started = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        if not any(line == "ready\n" for line in process.stderr):
            sys.exit(f"never ready: {command}")
        seconds = time.perf_counter() - started
        process.terminate()
    return seconds


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("scores", nargs="*", type=Path, help="default: four scores of the corpus")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    print("| Score | MB | lxml | perform | ratio |\n|---|--:|--:|--:|--:|")
    for score in arguments.scores or map(real_score, SPEED_SCORES):
        commands = [sys.executable, "-c", PARSE, score], [BIN / "perform", score, "--headless", "--out", "null"]
        runs = [list(map(seconds_until_ready, commands)) for _ in range(arguments.runs)]
        parse, perform = map(median, zip(*runs, strict=True))
        megabytes = score.stat().st_size / 1e6
        print(f"| {score.stem} | {megabytes:.1f} | {parse:.2f} s | {perform:.2f} s | {perform / parse:.1f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as state:
        os.environ["XDG_STATE_HOME"] = state
        main()
