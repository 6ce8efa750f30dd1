"""Running `perform` against named pipes, and judging what came out."""

import json
import os
import subprocess
import threading
from contextlib import contextmanager, suppress

from ictus.model import midi
from ictus.model.score import Layer, Score, Track
from ictus.model.track_builder import TrackBuilder
from ictus.perform.ports.byte_stream import StreamParser
from support.commands import BIN, run
from support.scores import melody, write_score

PROGRAM = midi.program(0, 19)
VOLUME = midi.control(0, midi.VOLUME, 77)


def tune(path, keys=(60, 62, 64, 65), note_ms=500):
    return write_score(path, Score(path.stem, "", (melody(keys, note_ms=note_ms),)))


def drone(path):
    """A program, a volume, the pedal, and a chord that lasts ten minutes."""
    builder = TrackBuilder()
    builder.symbol("e1", 0, 600_000)
    for message in (PROGRAM, VOLUME, midi.control(0, midi.SUSTAIN, 127)):
        builder.message(0, message)
    for key in (48, 55):
        builder.note(0, 600_000, 0, key, 80)
    return write_score(path, Score("Drone", "", (Layer("metronomic", (Track("Organ", builder.entries()),)),)))


def struck(messages):
    return [message[1] for message in list(messages) if midi.is_note_on(message)]


def left_on(messages):
    """The notes and pedals that would still be on in a synth that ignores All Notes Off and the other resets."""
    on = set()
    for message in list(messages):
        channel = message[0] & 0x0F
        if midi.is_note_on(message):
            on.add((channel, message[1]))
        elif midi.is_note_off(message):
            on.discard((channel, message[1]))
        elif message[0] & 0xF0 == midi.CONTROL and message[1] == midi.SUSTAIN:
            (on.add if message[2] >= 64 else on.discard)((channel, "pedal"))
    return on


def read_log(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def dry_run(folder, *arguments):
    """The result of a run on the virtual clock, and the log's lines for the noteOns that were sent."""
    result = run("perform", *arguments, "--clock", "virtual", "--log", folder / "log.jsonl")
    lines = read_log(folder / "log.jsonl") if (folder / "log.jsonl").exists() else []
    return result, [line for line in lines if line["dir"] == "out" and midi.is_note_on(line["bytes"])]


class PipeSynth:
    """Reads a new named pipe until its last writer has gone, as `cat` would."""

    def __init__(self, path):
        os.mkfifo(path)
        self.spec = f"raw:{path}"
        self.heard = []
        self._thread = threading.Thread(target=self._listen, args=(path,), daemon=True)
        self._thread.start()

    def everything(self):
        self._thread.join(60)
        assert not self._thread.is_alive(), "the pipe is still open"
        return self.heard

    def _listen(self, path):
        parser = StreamParser()
        with path.open("rb", buffering=0) as pipe:
            while data := pipe.read(1 << 16):
                self.heard += parser.feed(data)


@contextmanager
def performing(*arguments):
    """A headless `perform` that has said `ready`, in a process group of its own."""
    command = [BIN / "perform", *map(str, arguments), "--headless"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            said = process.stderr.readline()
            assert said == "ready\n", said
            yield process
        finally:
            with suppress(OSError):
                process.kill()


def engine_of(process):
    """The id of the engine's process."""
    listing = subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, text=True, check=True)
    return int(listing.stdout)
