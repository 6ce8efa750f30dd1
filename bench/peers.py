"""The other processes of the timing benchmark: the players that Ictus is compared with, and the far end of the pipe.

Run as `peers.py ROLE ARGUMENT...`. A schedule is a JSON list of `[time_ms, [byte, ...]]`.
"""

import gc
import json
import os
import sys
import threading
import time
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from random import Random
from select import select

HIT_SPACING_SECONDS = 0.05
_PATIENCE_SECONDS = 5


def _as_instrument():
    """Whatever holds the stopwatch should not add its own delays. It is the same for every player."""
    gc.disable()
    with suppress(OSError, AttributeError):
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(5))


def _note_ons(data):
    """Every player here sends whole messages, with no running status."""
    return sum(data[at] & 0xF0 == 0x90 and data[at + 2] > 0 for at in range(len(data) - 2))


def listen(pipe):
    """Prints the arrival time of each noteOn, in ms."""
    _as_instrument()
    descriptor = os.open(pipe, os.O_RDONLY)
    arrivals = []
    while data := os.read(descriptor, 1 << 16):
        arrivals.append((time.perf_counter(), data))
    print(json.dumps([seconds * 1000 for seconds, data in arrivals for _ in range(_note_ons(data))]))


def drum(pad, synth, count):
    """Prints the time from each hit to the first noteOn that it brings, in ms."""
    _as_instrument()
    hearing, hitting = os.open(synth, os.O_RDONLY), os.open(pad, os.O_WRONLY)
    sys.stdin.readline()
    delays, chance = [], Random(1)
    for hit in range(int(count)):
        key = 60 + hit % 2
        # Evenly spaced hits can keep step with a tremolo, and so meet the same rare case every time.
        time.sleep(HIT_SPACING_SECONDS * chance.uniform(0.8, 1.6))
        while select([hearing], [], [], 0)[0] and os.read(hearing, 1 << 16):
            pass
        struck = time.perf_counter()
        os.write(hitting, bytes((0x90, key, 90)))
        while select([hearing], [], [], _PATIENCE_SECONDS)[0] and (data := os.read(hearing, 1 << 16)):
            heard = time.perf_counter()
            if _note_ons(data):
                delays.append((heard - struck) * 1000)
                break
        time.sleep(HIT_SPACING_SECONDS / 2)
        os.write(hitting, bytes((0x80, key, 0)))
    print(json.dumps(delays))


def copy(pad, synth):
    sounding, hearing = os.open(synth, os.O_WRONLY), os.open(pad, os.O_RDONLY)
    print("ready", file=sys.stderr, flush=True)
    while data := os.read(hearing, 256):
        os.write(sounding, data)


def spin(schedule, pipe):
    instants = [
        (time_ms / 1000, b"".join(bytes(message) for _, message in group))
        for time_ms, group in groupby(json.loads(Path(schedule).read_text()), key=lambda row: row[0])
    ]
    descriptor = os.open(pipe, os.O_WRONLY)
    gc.disable()
    origin = time.perf_counter() + 0.1
    for seconds, data in instants:
        while time.perf_counter() < origin + seconds:
            pass
        os.write(descriptor, data)


def mido_idle(schedule, pipe):
    import mido

    # A tick is a microsecond.
    track, before = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=1000)]), 0
    for time_ms, message in json.loads(Path(schedule).read_text()):
        track.append(mido.Message.from_bytes(message, time=round(time_ms * 1000) - before))
        before = round(time_ms * 1000)
    descriptor = os.open(pipe, os.O_WRONLY)
    for message in mido.MidiFile(ticks_per_beat=1000, tracks=[track]).play():
        os.write(descriptor, message.bin())


def mido_busy(schedule, pipe):
    def work():
        while True:
            sum(range(1000))

    threading.Thread(target=work, daemon=True).start()
    mido_idle(schedule, pipe)


if __name__ == "__main__":
    roles = {role.__name__: role for role in (listen, drum, copy, spin, mido_idle, mido_busy)}
    roles[sys.argv[1]](*sys.argv[2:])
