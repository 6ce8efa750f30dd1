"""Render, check and dry-run every source in some folders, through the commands.

python bench/corpus.py FOLDER... [--keep FOLDER] [--warnings]
"""

import json
import os
import subprocess
import sys
from argparse import ArgumentParser
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from rendered import BIN

from ictus.formats import open_score
from ictus.render.batch import Task, plan

RIGHTFUL_REFUSALS = ("holds no music", "not well-formed")


def run(program: str, *arguments: str | Path) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([BIN / program, *arguments], capture_output=True, text=True, stdin=subprocess.DEVNULL)


def unreleased_notes(log: Path) -> int:
    """Counts noteOffs alone, so that the closing AllSoundOff cannot hide a stuck note."""
    sounding = set()
    for line in log.read_text().splitlines():
        record = json.loads(line)
        status, *data = record["bytes"]
        if status & 0xF0 == 0x90 and data[1]:
            sounding.add((record["port"], status & 0x0F, data[0]))
        elif status & 0xE0 == 0x80:
            sounding.discard((record["port"], status & 0x0F, data[0]))
    return len(sounding)


def fault_in(score: Path) -> str:
    if (checked := run("ictus", "check", score)).returncode:
        return f"check: {checked.stdout}{checked.stderr}"
    log = score.with_suffix(".jsonl")
    for layer in open_score(score).layer_names:
        played = run("perform", score, "--layer", layer, "--headless", "--clock=virtual", "--out=null", "--log", log)
        if played.returncode:
            return f"perform {layer}: {played.stderr}"
        stuck = unreleased_notes(log)
        log.unlink()
        if stuck:
            return f"perform {layer}: {stuck} notes are left sounding"
    return ""


def examine(folder: Path, scores: Path, show_warnings: bool) -> tuple[Counter[str], list[str]]:
    tasks = plan([folder], scores)
    messages = run("ictus", "render", folder, "-o", f"{scores}/").stderr.splitlines()

    def verdict(task: Task) -> tuple[str, str]:
        if refusal := next((line for line in messages if line.startswith(f"error: {task.source}:")), ""):
            return "refused" if any(reason in refusal for reason in RIGHTFUL_REFUSALS) else "failed", refusal
        fault = fault_in(task.output)
        return ("failed", f"{task.source}: {fault[:400]}") if fault else ("played", "")

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(verdict, tasks))
    warnings = [line for line in messages if show_warnings and line.startswith("warning:")]
    return Counter(kind for kind, _ in verdicts), [detail for _, detail in verdicts if detail] + warnings


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--keep", type=Path, help="leave the scores in this folder")
    parser.add_argument("--warnings", action="store_true", help="list the warnings too")
    arguments = parser.parse_args()
    print("| Folder | Sources | Rendered, checked, played | Refused: no music or not well-formed | Failed |")
    print("|---" * 5 + "|")
    failures, details = 0, []
    with TemporaryDirectory() as scratch:
        for folder in arguments.folders:
            counts, found = examine(folder, (arguments.keep or Path(scratch)) / folder.name, arguments.warnings)
            cells = (folder.name, counts.total(), counts["played"], counts["refused"], counts["failed"])
            print("|", " | ".join(map(str, cells)), "|", flush=True)
            failures += counts["failed"]
            details += found
    print("", *details, sep="\n")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
