"""A long set through the `perform` command, with random live actions: is memory flat, and is any note lost or stuck?

A replayed controller alternates storms of hits, pedalling and commands with calms. For a calm it undoes its settings
and plays the piece from the start, which must give exactly the notes of an undisturbed run. The output is a named pipe.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from argparse import ArgumentParser
from bisect import bisect_left
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random

import mido
import psutil
from rendered import BIN, CORPUS, real_score

from ictus.formats.svg.reader import open_score_file
from ictus.model import midi
from ictus.perform.modes import MODES

LOADING_MS, STORM_MS, TIDYING_MS, CALM_MS = 6_000, 35_000, 4_000, 15_000
SPELL_MS = LOADING_MS + STORM_MS + TIDYING_MS + CALM_MS
COMMAND_GAP_MS = 100
MAX_GROWTH = 1.1

TOGGLES = ["click", "count_in", "mute 1", "mute 2", "solo 1", "solo 2"]
ACTIONS = [
    *TOGGLES,
    *(f"mode {mode}" for mode in MODES),
    *(f"go_to {seconds}s" for seconds in (0, 7, 20, 33)),
    *("hit", "start", "start", "pause", "stop", "panic", "step_back", "step_forward", "bar_back", "bar_forward"),
    *("last_start", "loop", "loop 5s..9s", "vamp", "vamp 2", "leave_vamp", "take_repeat", "skip_repeat"),
    *("faster", "slower", "speed 0.7", "speed 1.4", "cruise", "resume", "unit", "transpose_up", "transpose -5"),
    *("volume 1=0.5", "lead 1", "lead 2", "next_layer"),
]
TIDYING = ["layer 1", "mode play", "stop", "loop 5s..9s", "loop", "written_speed", "transpose 0", "volume 1=1"]


def set_list():
    songs = map(real_score, ("Schubert_Erlkoenig", "Satie_Je_te_veux"))
    return [*songs, CORPUS / "moritz" / "study-2.svg", CORPUS / "moritz" / "study-3-with-input.svg"]


class Controller:
    """Commands are program changes on the last channel."""

    def __init__(self, pieces, seed):
        self.commands = list(dict.fromkeys([*ACTIONS, *TIDYING, *(f"piece {n + 1}" for n in range(pieces))]))
        self.events = []
        self.random = Random(seed)

    def give(self, time_ms, command):
        self.events.append((time_ms, midi.program(15, self.commands.index(command))))

    def spell(self, start_ms, piece):
        self.give(start_ms, f"piece {piece + 1}")
        given = self.storm(start_ms + LOADING_MS)
        for count, command in enumerate([*TIDYING, *(toggle for toggle in TOGGLES if given[toggle] % 2)], 1):
            self.give(start_ms + LOADING_MS + STORM_MS + count * COMMAND_GAP_MS, command)
        self.give(start_ms + SPELL_MS - CALM_MS, "start")

    def storm(self, start_ms):
        random, given = self.random, Counter()
        for time_ms in range(start_ms, start_ms + STORM_MS - 1000, COMMAND_GAP_MS):
            if random.random() < 0.1:
                self.give(time_ms, command := random.choice(ACTIONS))
                given[command] += 1
            at_ms, until_ms = time_ms + random.randrange(COMMAND_GAP_MS), time_ms + random.randrange(100, 900)
            if random.random() < 0.3:
                key = random.randrange(48, 84)
                self.events += [
                    (at_ms, midi.note_on(0, key, random.randint(1, 127))),
                    (until_ms, midi.note_off(0, key)),
                ]
            elif random.random() < 0.04:
                self.events += [
                    (at_ms, midi.control(0, midi.SUSTAIN, 127)),
                    (until_ms, midi.control(0, midi.SUSTAIN, 0)),
                ]
        return given

    def save(self, path):
        track, before_ms = mido.MidiTrack(), 0
        for time_ms, message in sorted(self.events, key=lambda event: event[0]):
            track.append(mido.Message.from_bytes(message, time=time_ms - before_ms))
            before_ms = time_ms
        # At the default tempo, a tick is then a millisecond.
        mido.MidiFile(ticks_per_beat=500, tracks=[track]).save(path)


def write_show(folder, scores, commands):
    lines = ["version = 1", "send_clock = [1]"]
    lines += [f'[[binding]]\nprogram = {n}\nchannel = 16\ncommand = "{command}"' for n, command in enumerate(commands)]
    for score in scores:
        (folder / score.name).write_bytes(score.read_bytes())
        # Should a storm reach the end, these keep the piece from giving way to the next, even if one is left.
        vamp = f'{{from = "{open_score_file(score).layer(None).duration_ms - 5000}ms", to = "end"}}'
        lines.append(f'[[piece]]\nscore = "{score.name}"\nmode = "play"\nvamps = [{", ".join([vamp] * 4)}]')
    (folder / "show.toml").write_text("\n".join(lines))
    return folder / "show.toml"


def sent_in(log):
    with log.open() as lines:
        return [(line["t"], bytes(line["bytes"])) for line in map(json.loads, lines) if line["dir"] == "out"]


def undisturbed(folder, score):
    """The noteOns of a calm, less its last second, which a real clock may blur."""
    log = folder / "calm.jsonl"
    flags = ["--to", f"{CALM_MS - 1000}ms", "--clock", "virtual", "--log", log]
    subprocess.run([BIN / "perform", score, *flags], check=True, capture_output=True)
    return [message for _, message in sent_in(log) if midi.is_note_on(message)]


def perform(folder, flags):
    """Gives the bytes that left the pipe, and samples of the log's size and of each process's resident megabytes."""
    pipe, log, heard, samples = folder / "synth", folder / "log.jsonl", [], []
    os.mkfifo(pipe)
    listener = threading.Thread(target=lambda: heard.append(pipe.read_bytes()), daemon=True)
    listener.start()
    command = [BIN / "perform", *flags, "--headless", "--out", f"raw:{pipe}", "--log", log]
    with (folder / "errors").open("w") as errors, psutil.Popen(command, stdout=errors, stderr=errors) as process:
        while process.poll() is None:
            with suppress(psutil.TimeoutExpired):
                process.wait(0.25)
            with suppress(psutil.Error, OSError, IndexError):
                both = process, process.children()[0]
                samples.append((log.stat().st_size, *(each.memory_info().rss / 1e6 for each in both)))
    if process.wait():
        sys.exit((folder / "errors").read_text()[-2000:])
    listener.join()
    return heard[0], samples


def stuck(sent):
    """Counts the notes and pedals that are still on at each All Sound Off, and at the end."""
    on, count = set(), 0
    for _, message in sent:
        channel, is_control = message[0] & 0x0F, message[0] & 0xF0 == midi.CONTROL
        if midi.is_note_on(message) or midi.is_note_off(message):
            (on.add if midi.is_note_on(message) else on.discard)((channel, message[1]))
        elif is_control and message[1] == midi.SUSTAIN:
            (on.add if message[2] >= 64 else on.discard)((channel, "pedal"))
        elif is_control and message[1] == midi.ALL_SOUND_OFF:
            left = {each for each in on if each[0] == channel}
            on, count = on - left, count + len(left)
    return count + len(on)


def wrong_in_calms(sent, spells, expected):
    """How many notes were checked, and how many of those were lost or wrong."""
    notes = [(time_ms, message) for time_ms, message in sent if midi.is_note_on(message)]
    checked = wrong = 0
    for spell in range(spells):
        first, wanted = bisect_left(notes, ((spell + 1) * SPELL_MS - CALM_MS,)), expected[spell % len(expected)]
        played = [message for _, message in notes[first : first + len(wanted)]]
        checked, wrong = checked + len(wanted), wrong + (Counter(wanted) - Counter(played)).total()
    return checked, wrong


def peaks(samples, column):
    """The most memory in the first half of the log, by when every piece has been open, and in the second."""
    half = samples[-1][0] / 2
    return [max(sample[column] for sample in samples if (sample[0] > half) == late) for late in (False, True)]


def endure(folder, clock, minutes, seed):
    """Prints a row of the table. True if all was well."""
    scores, spells = set_list(), minutes * 60_000 // SPELL_MS
    controller = Controller(len(scores), seed)
    for spell in range(spells):
        controller.spell(spell * SPELL_MS, spell % len(scores))
    # The set ends when the input has, and the last piece waits for a hit.
    controller.give(spells * SPELL_MS, f"piece {len(scores)}")
    controller.give(spells * SPELL_MS + LOADING_MS, "mode step")
    controller.save(folder / "played.mid")
    show = write_show(folder, scores, controller.commands)
    heard, samples = perform(folder, [show, "--in", f"file:{folder / 'played.mid'}", "--clock", clock])
    sent = sent_in(folder / "log.jsonl")
    whole = heard == b"".join(message for _, message in sent)
    checked, wrong = wrong_in_calms(sent, spells, [undisturbed(folder, score) for score in scores])
    memory, left_on = [peaks(samples, column) for column in (1, 2)], stuck(sent)
    figures = [clock, minutes, f"{len(controller.events):,}", f"{len(sent):,}", "all" if whole else "NOT ALL"]
    figures += [f"{wrong} of {checked:,}", left_on, *(f"{early:.0f}, {late:.0f}" for early, late in memory)]
    print(f"| {' | '.join(map(str, figures))} |", flush=True)
    return whole and not wrong and not left_on and all(late <= early * MAX_GROWTH for early, late in memory)


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--clock", choices=("virtual", "real"), default="virtual")
    parser.add_argument("--minutes", type=int, help="default: 120 on the virtual clock, 10 on the real one")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    minutes = arguments.minutes or (120 if arguments.clock == "virtual" else 10)
    print("| Clock | Minutes | In | Out | Arrived | Lost notes | Stuck | Main MB, by half | Engine MB, by half |")
    print("|---|--:|--:|--:|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = os.environ["XDG_CONFIG_HOME"] = folder
        sys.exit(not endure(Path(folder), arguments.clock, minutes, arguments.seed))


if __name__ == "__main__":
    main()
