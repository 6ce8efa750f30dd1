"""The performer's timing, measured by another process at the far end of a named pipe, in interleaved runs.

A note's error is its arrival less its scheduled time, less the run's median of that: a steady delay is not an error.
"""

import fcntl
import json
import os
import pty
import struct
import subprocess
import sys
import tempfile
import termios
import threading
import time
from argparse import ArgumentParser
from collections import defaultdict
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median

import psutil
from rendered import BIN, CORPUS, ROOT, real_score, rendered

from ictus.perform.session.monitor import percentile

PEER = [sys.executable, Path(__file__).with_name("peers.py")]
SPEED = 3
SCREEN = "Ictus, full screen drawing"
IDLE_MIDO = "mido, idle"
SPINNER = "a loop that only spins"


class Bench:
    def __init__(self, folder):
        self.folder = folder
        self.pad, self.synth = folder / "pad", folder / "synth"
        os.mkfifo(self.pad)
        os.mkfifo(self.synth)

    def schedule(self, piece):
        """Every message of a dry run, saved for the peers. Gives the file and the times of its noteOns."""
        log, path = self.folder / "dry.jsonl", self.folder / "schedule.json"
        subprocess.run([BIN / "perform", *piece, "--clock", "virtual", "--log", log], check=True, capture_output=True)
        rows = [(line["t"], line["bytes"]) for line in map(json.loads, log.read_text().splitlines())]
        path.write_text(json.dumps(rows))
        return path, [time_ms for time_ms, message in rows if message[0] & 0xF0 == 0x90 and message[2]]

    def offsets(self, play, times_ms):
        """Arrival less schedule, for the first note of each instant but the first, which follows the reset."""
        with subprocess.Popen([*PEER, "listen", self.synth], stdout=subprocess.PIPE) as listener:
            play()
            arrivals = json.load(listener.stdout)
        if len(arrivals) != len(times_ms):
            sys.exit(f"{len(arrivals)} notes arrived out of {len(times_ms)}")
        first = {
            time_ms: arrival - time_ms for time_ms, arrival in reversed(list(zip(times_ms, arrivals, strict=True)))
        }
        return sorted(first.items())[1:]

    def headless(self, piece):
        command = [BIN / "perform", *piece, "--headless", "--out", f"raw:{self.synth}"]
        subprocess.run(command, check=True, stderr=subprocess.DEVNULL)

    def on_screen(self, piece, length_ms):
        with terminal([BIN / "perform", *piece, "--out", f"raw:{self.synth}"]) as keyboard:
            os.write(keyboard, b" ")
            time.sleep(length_ms / 1000 + 1.5)

    def hit_delays(self, command, hits):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen([*PEER, "drum", self.pad, self.synth, str(hits)], **pipes) as drummer, ready(command):
            return json.loads(drummer.communicate(b"\n")[0])


@contextmanager
def terminal(command):
    """Runs a command in a 160 x 50 terminal whose output is read as fast as it comes. Gives the keyboard."""
    near, far = pty.openpty()
    fcntl.ioctl(far, termios.TIOCSWINSZ, struct.pack("HHHH", 50, 160, 0, 0))
    drawn = threading.Event()

    def read():
        size = 0
        with suppress(OSError):
            while data := os.read(near, 1 << 16):
                size += len(data)
                if size > 160 * 50:
                    drawn.set()

    environment = os.environ | {"TERM": "xterm-256color"}
    with subprocess.Popen(command, stdin=far, stdout=far, stderr=far, env=environment) as process:
        os.close(far)
        threading.Thread(target=read, daemon=True).start()
        try:
            if not drawn.wait(60):
                sys.exit("the screen was never drawn")
            time.sleep(1)
            yield near
        finally:
            process.terminate()
    os.close(near)


@contextmanager
def ready(command):
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            if not any(line == "ready\n" for line in process.stderr):
                sys.exit(f"never ready: {command}")
            yield process
        finally:
            process.terminate()


def table(heading, samples):
    print(f"\n| {heading} (ms) | n | median | 90% | 99% | maximum |\n|---|--:|--:|--:|--:|--:|")
    for name, values in samples.items():
        values.sort()
        figures = " | ".join(f"{percentile(values, share):.3f}" for share in (0.5, 0.9, 0.99, 1))
        print(f"| {name} | {len(values)} | {figures} |")
    print()


def errors(offsets):
    steady_ms = median(offset for _, offset in offsets)
    return [abs(offset - steady_ms) for _, offset in offsets]


def playing(bench, arguments):
    piece = [arguments.score or real_score("Schubert_Erlkoenig"), "--speed", str(SPEED), "--to", f"{7 * SPEED}s"]
    schedule, times_ms = bench.schedule(piece)

    def peer(role):
        return lambda: subprocess.run([*PEER, role, schedule, bench.synth], check=True)

    players = {
        SCREEN: lambda: bench.on_screen(piece, times_ms[-1]),
        "Ictus, headless": lambda: bench.headless(piece),
        IDLE_MIDO: peer("mido_idle"),
        "mido, beside a busy thread": peer("mido_busy"),
        SPINNER: peer("spin"),
    }
    samples = defaultdict(list)
    for _ in range(arguments.rounds):
        for name, play in players.items():
            samples[name] += errors(bench.offsets(play, times_ms))
    table("Error in play", samples)
    for what, share, other in (("Median", 0.5, IDLE_MIDO), ("99th percentile", 0.99, SPINNER)):
        ratio = percentile(samples[SCREEN], share) / percentile(samples[other], share)
        print(f"- {what} with the screen: {ratio:.2f} x {other} (target: at most 1.5).")


def hitting(bench, arguments):
    ports = ["--headless", "--in", f"raw:{bench.pad}", "--out", f"raw:{bench.synth}"]
    scores = rendered(ROOT / "scores" / "minuet.musicxml"), arguments.large or real_score("Beethoven_Symphony9_mvt4")
    commands = {"a loop that copies bytes": [*PEER, "copy", bench.pad, bench.synth]} | {
        f"Ictus, {mode}, {score.stem}": [BIN / "perform", score, "--mode", mode, *ports]
        for score in scores
        for mode in ("step", "trigger")
    }
    samples = defaultdict(list)
    for _ in range(arguments.rounds):
        for name, command in commands.items():
            samples[name] += bench.hit_delays(command, hits=35)
    table("Hit to note", samples)
    copying, *others = samples
    for name in others:
        print(f"- {name}: median {median(samples[name]) / median(samples[copying]):.1f} x (target: at most 3).")


def processor(bench, arguments):
    study = [BIN / "perform", CORPUS / "moritz" / "study-2.svg", "--headless", "--out", "raw:/dev/null"]
    print("\n| The engine on study-2.svg | share of a core |\n|---|--:|")
    for name, flags, seconds in (("playing", [], 20), ("waiting for a hit", ["--in", f"raw:{bench.pad}"], 5)):
        with ready([*study, *flags]) as process:
            (engine,) = psutil.Process(process.pid).children()
            time.sleep(0.5)
            print(f"| {name} | {engine.cpu_percent(seconds):.1f}% |")


def drift(bench, arguments):
    piece = [arguments.score or real_score("Mozart_Quartet_K465"), "--to", "600s"]
    offsets = bench.offsets(lambda: bench.headless(piece), bench.schedule(piece)[1])
    table("Error over ten minutes", {"Ictus, headless": errors(offsets)})
    first, last = (sorted(at for time_ms, at in offsets if time_ms // 60_000 == minute) for minute in (0, 9))
    # A busy machine can only make notes late, so it moves the median but not the promptest notes. Drift moves both.
    for name, share in (("median", 0.5), ("5th percentile", 0.05)):
        print(f"- Last minute less first minute, {name}: {percentile(last, share) - percentile(first, share):+.3f} ms.")


PARTS = {"play": playing, "hits": hitting, "cpu": processor}


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--drift", action="store_true", help="instead, play for ten minutes")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--score", type=Path, help="the score to play")
    parser.add_argument("--large", type=Path, help="the large score to hit")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = os.environ["XDG_CONFIG_HOME"] = folder
        bench = Bench(Path(folder))
        for part in [drift] if arguments.drift else [PARTS[arguments.only]] if arguments.only else PARTS.values():
            part(bench, arguments)


if __name__ == "__main__":
    main()
