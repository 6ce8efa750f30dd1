"""How closely follow mode accompanies a player. It prints Markdown tables, and takes about two minutes.

Pianists: each one's right hand is replayed, and every left-hand note that they played is looked for in the output.
Other pieces: the top voice of songs and quartets, played by a program with rubato, against the other voices.
"""

import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

import mido
import timing
import vienna
from lxml import etree
from rendered import BIN, real_score

from ictus.formats.svg.reader import open_score_file
from ictus.formats.svg.writer import attach_timing, serialize
from ictus.model import midi
from ictus.model.score import Layer, Score, Track
from ictus.model.timeline import notes_of
from ictus.model.track_builder import TrackBuilder
from ictus.model.warp import Warp
from ictus.perform.actions import Command
from ictus.perform.engine.compiler import compile_layer
from ictus.perform.engine.engine import Engine
from ictus.perform.engine.settings import Settings
from ictus.perform.recording.journal import Page, Sent
from ictus.perform.recording.passages import Source
from ictus.perform.recording.take import layer_of_take

RIGHT_HAND = "staff:1"
SPOILED_SHARE = 0.05
OTHER_PIECES = (
    "Brahms_Wiegenlied", "Schubert_Heidenroeslein", "Schumann_Dichterliebe_1", "Faure_Apres_un_reve",
    "Satie_Je_te_veux", "Haydn_Quartet_Op1_No1",
)  # fmt: skip
JUMP_BARS = 4


class Played(NamedTuple):
    onset_ms: float
    end_ms: float
    key: int
    velocity: int


class Tally:
    """`errors` has one distance in ms for each note that was wanted, infinite if it was never sent."""

    def __init__(self):
        self.errors = []
        self.doubled = 0

    def add(self, wanted, sent):
        """Both give the times of each note, by a name for it that has one written pass."""
        for name, time_ms in wanted.items():
            self.errors.append(abs(sent[name][0] - time_ms) if sent.get(name) else math.inf)
            self.doubled += len(sent.get(name, ())) > 1

    def within(self, limit_ms):
        return sum(error <= limit_ms for error in self.errors) / len(self.errors)

    def row(self, *labels):
        figures = f"{self.within(100):.1%}", f"{self.within(50):.1%}", f"{statistics.median(self.errors):.0f}"
        cells = *labels, len(self.errors), *figures, self.errors.count(math.inf), self.doubled
        return f"| {' | '.join(map(str, cells))} |"


def heading(*labels):
    cells = *labels, "Notes", "Within 100 ms", "Within 50 ms", "Median, ms", "Not sent", "Sent twice"
    print(f"\n| {' | '.join(cells)} |\n|{'---|' * len(cells)}")


def messages_of(played):
    ons = [(note.onset_ms, 1, midi.note_on(0, note.key, note.velocity)) for note in played]
    offs = [(max(note.end_ms, note.onset_ms + 1), 0, midi.note_off(0, note.key)) for note in played]
    return [(time_ms, message) for time_ms, _, message in sorted(ons + offs)]


def accompany(compiled, lead, played, seconds=None):
    return [output for output in perform(compiled, lead, played, seconds)[1] if midi.is_note_on(output.message)]


def perform(compiled, lead, played, seconds=None):
    """An engine, and all that it sent on the virtual clock. `seconds` gathers what each played note cost."""
    engine = Engine(compiled, Settings(mode="follow", lead=lead, thru=False))
    sent = engine.command(Command("start"), 0)
    for time_ms, message in messages_of(played):
        sent += engine.advance(time_ms)
        began = time.thread_time()
        sent += engine.receive(message, time_ms)
        if seconds is not None and midi.is_note_on(message):
            seconds.append(time.thread_time() - began)
    sent += engine.end_input(time_ms)
    while not engine.finished and engine.deadline_ms is not None:
        sent += engine.advance(engine.deadline_ms)
    return engine, sent


def spoiled(played, seed):
    """One note in twenty is wrong by a step, left out, or joined by a neighbour, in equal shares."""
    chance, result = random.Random(seed), []
    for note in played:
        fault = chance.choice(("wrong", "missed", "extra")) if chance.random() < SPOILED_SHARE else None
        other = note._replace(key=note.key + chance.choice((-2, -1, 1, 2)))
        if fault in (None, "extra"):
            result.append(note)
        if fault == "wrong":
            result.append(other)
        elif fault == "extra":
            onset_ms = max(note.onset_ms + chance.uniform(-60, 120), 0)
            result.append(other._replace(onset_ms=onset_ms, end_ms=onset_ms + 60))
    return result


def hands(file, piece, pianist):
    """The right hand's notes, and the times of the left hand's by symbol and key."""
    symbol_of = {head.note_id: event_id for event_id, symbol in file.symbols.items() for head in symbol.noteheads}
    notes = [note for note in vienna.truth(piece, pianist) if note.note_id and note.pitch is not None]
    right = [Played(note.onset_ms, note.end_ms, note.pitch, note.velocity) for note in notes if note.staff == 1]
    left = {(symbol_of.get(n.note_id, n.note_id), n.pitch): n.onset_ms for n in notes if n.staff == 2}
    return right, left


def by_symbol(strokes):
    sent = defaultdict(list)
    for time_ms, event_id, key in strokes:
        sent[event_id, key].append(time_ms)
    return sent


def reference(piece, pianist, folder):
    """The next pianist of the same group, as `ictus layer add` stores the recording."""
    other, score = pianist + 1 if pianist % 4 else pianist - 3, folder / "reference.svg"
    recording = vienna.recording(piece, other)
    command = [BIN / "ictus", "layer", "add", vienna.score(piece), recording, "--name", "other", "-o", score]
    subprocess.run(command, check=True, capture_output=True)
    file = open_score_file(score)
    score.unlink()
    return compile_layer(file.layer("other"), (), file.layer())


def rehearsal(layer, compiled, played):
    """The take that `--record` keeps of one run."""
    engine, outputs = perform(compiled, RIGHT_HAND, played)
    sent = [Sent(o.time_ms, o.port, o.message, o.time_ms, *o[4:]) for o in (*outputs, *engine.take_unheard())]
    pages = [Page(layer.name, 0, engine.take_moves(), sent, "follow")]
    return compile_layer(layer_of_take("rehearsal", pages, {layer.name: Source(layer, compiled)}), (), layer)


def pianists(group, folder, conditions=("metronomic", "spoiled", "another pianist", "a take of the same run")):
    tallies = defaultdict(Tally)
    for piece in vienna.PIECES:
        file = open_score_file(vienna.score(piece))
        metronomic = compile_layer(file.layer())
        for pianist in group:
            right, left = hands(file, piece, pianist)
            for condition in conditions:
                layer = reference(piece, pianist, folder) if condition == "another pianist" else metronomic
                if condition == "a take of the same run":
                    layer = rehearsal(file.layer(), metronomic, right)
                played = spoiled(right, f"{piece} {pianist}") if condition == "spoiled" else right
                sent = by_symbol((o.time_ms, o.event_id, o.message[1]) for o in accompany(layer, RIGHT_HAND, played))
                tallies[condition, "all"].add(left, sent)
                tallies[condition, piece].add(left, sent)
    return tallies


def through_the_command(piece, pianist, folder):
    """One run as a user would make it, beside the same in this process."""
    file = open_score_file(vienna.score(piece))
    right, left = hands(file, piece, pianist)
    # A tick is a tenth of a millisecond.
    right = [note._replace(onset_ms=round(note.onset_ms, 1), end_ms=round(note.end_ms, 1)) for note in right]
    track, before = mido.MidiTrack(), 0
    for time_ms, message in messages_of(right):
        track.append(mido.Message.from_bytes(message, time=round(time_ms * 10) - before))
        before = round(time_ms * 10)
    mido.MidiFile(tracks=[track], ticks_per_beat=5000).save(folder / "right.mid")
    flags = ["--mode", "follow", "--lead", RIGHT_HAND, "--no-thru", "--in", f"file:{folder / 'right.mid'}"]
    command = [BIN / "perform", file.path, *flags, "--clock", "virtual", "--log", folder / "log.jsonl"]
    subprocess.run(command, check=True, capture_output=True)
    lines = map(json.loads, (folder / "log.jsonl").read_text().splitlines())
    logged = [(e["t"], e["event"], e["bytes"][1]) for e in lines if e["dir"] == "out" and midi.is_note_on(e["bytes"])]
    direct = [(o.time_ms, o.event_id, o.message[1]) for o in accompany(compile_layer(file.layer()), RIGHT_HAND, right)]
    heading(f"{piece}, pianist {pianist}")
    for label, strokes in (("`perform`", logged), ("this script", direct)):
        (tally := Tally()).add(left, by_symbol(strokes))
        print(tally.row(label))
    if len(logged) != len(direct) or any(abs(a[0] - b[0]) > 0.01 for a, b in zip(logged, direct, strict=True)):
        sys.exit("the command and the engine disagree")


def rubato(layer, chance, speed):
    """A tempo that wanders by about 8% over a few seconds."""
    pairs, time_ms, drift = [], 0.0, 0.0
    for score_ms in range(0, layer.duration_ms + 500, 500):
        pairs.append((score_ms, time_ms))
        drift = 0.9 * drift + chance.gauss(0, 0.035)
        time_ms += 500 / speed * math.exp(drift)
    return Warp(pairs)


def simulated(layer, lead, seed, speed):
    """The lead's notes, each 12 ms or so out of place, and when each note of the others belongs."""
    chance, notes = random.Random(seed), notes_of(layer)
    warp = rubato(layer, chance, speed)
    entry_ms = next(note.onset_ms for note in notes if note.track == lead)
    # The player listens to the introduction, and comes in on time.
    shift_ms = entry_ms - warp(entry_ms)
    played, wanted = [], {}
    for note in notes:
        onset_ms, end_ms = warp(note.onset_ms) + shift_ms, warp(note.end_ms) + shift_ms
        if note.track == lead:
            played.append(Played(max(onset_ms + chance.gauss(0, 12), 0), end_ms - 20, note.key, note.velocity))
        elif note.onset_ms >= entry_ms:
            wanted[note.track, note.onset_ms, note.key] = onset_ms
    return played, wanted, lambda score_ms: warp(score_ms) + shift_ms


def under_the_lead(layer, lead, wanted):
    """The notes outside the lead's rests of over a second, in which there is nobody to follow."""
    notes = [note for note in notes_of(layer) if note.track == lead]
    spans = [[notes[0].onset_ms, notes[0].end_ms]]
    for note in notes:
        if note.onset_ms - spans[-1][1] > 1000:
            spans.append([note.onset_ms, note.end_ms])
        spans[-1][1] = max(note.end_ms, spans[-1][1])
    return {name: ms for name, ms in wanted.items() if any(start <= name[1] < end for start, end in spans)}


def jump(layer, compiled, lead, played, time_of, bar, bars):
    """The player goes from one bar to another. How many of their notes pass until the accompaniment is there too."""
    from_ms, to_ms = time_of(layer.bars[bar].onset_ms), time_of(layer.bars[bar + bars].onset_ms)
    shift_ms = from_ms - to_ms
    after = [n._replace(onset_ms=n.onset_ms + shift_ms, end_ms=n.end_ms + shift_ms) for n in played]
    after = [note for note in after if note.onset_ms >= from_ms - 50][:40]
    before = [note for note in played if note.onset_ms < from_ms - 50]
    if not (before and len(after) == 40 and after[0].onset_ms - before[-1].onset_ms < 3000):
        return None
    sent = accompany(compiled, str(lead + 1), before + after)
    found = (o.time_ms for o in sent if o.time_ms >= from_ms and abs(time_of(o.score_ms) + shift_ms - o.time_ms) < 100)
    found_ms = next(found, math.inf)
    return sum(note.onset_ms <= found_ms for note in after) if found_ms <= after[-1].onset_ms else math.inf


def other_pieces():
    tallies, jumps, costs = defaultdict(Tally), defaultdict(list), {}
    for name in OTHER_PIECES:
        layer = open_score_file(real_score(name)).layer()
        compiled, lead = compile_layer(layer), min(note.track for note in notes_of(layer))
        for condition, speed in (("rubato", 1), ("spoiled", 1), ("half speed", 0.5), ("double speed", 2)):
            played, wanted, time_of = simulated(layer, lead, name, speed)
            sent = defaultdict(list)
            playing = spoiled(played, name) if condition == "spoiled" else played
            for output in accompany(compiled, str(lead + 1), playing, costs.setdefault(name, [])):
                sent[output.track, output.score_ms, output.message[1]].append(output.time_ms)
            wanted = under_the_lead(layer, lead, wanted)
            tallies[condition, "all"].add(wanted, sent)
            tallies[condition, name].add(wanted, sent)
        played, _, time_of = simulated(layer, lead, name, 1)
        for bar in range(JUMP_BARS + 2, min(len(layer.bars) - JUMP_BARS, 60), 5):
            for bars in (-JUMP_BARS, JUMP_BARS):
                if (notes := jump(layer, compiled, lead, played, time_of, bar, bars)) is not None:
                    jumps[bars].append(notes)
    heading("Simulated player", "Piece")
    for (condition, name), tally in sorted(tallies.items(), key=lambda item: item[0][1] != "all"):
        if name == "all" or condition == "rubato":
            print(tally.row(condition, name))
    print(
        "\n| Jump, bars | Jumps | Median notes until found | Found within 10 notes | Within 40 |\n|---|---|---|---|---|"
    )
    for bars, counts in jumps.items():
        shares = Counter(limit for count in counts for limit in (10, 40) if count <= limit)
        print(f"| {bars:+} | {len(counts)} | {statistics.median(counts):g} | {shares[10]} | {shares[40]} |")
    print("\n| Piece | Played notes | Median µs per note | 99th percentile |\n|---|---|---|---|")
    for name, seconds in costs.items():
        top = statistics.quantiles(seconds, n=100)[-1]
        print(f"| {name} | {len(seconds) // 4} | {statistics.median(seconds) * 1e6:.0f} | {top * 1e6:.0f} |")


def duet(path, onsets):
    """Two keys in turn, at the pace of the timing benchmark's drummer, each over a chord of four notes."""
    tune, chords = TrackBuilder(), TrackBuilder()
    for onset in range(onsets):
        span = onset * 75, onset * 75 + 75
        tune.symbol(f"a{onset}", *span)
        tune.note(*span, 0, 60 + onset % 2, 80)
        chords.symbol(f"b{onset}", *span)
        for key in (36, 43, 48, 52):
            chords.note(*span, 1, key + onset % 5, 80)
    layer = Layer("metronomic", (Track("Tune", tune.entries()), Track("Chords", chords.entries())))
    marks = "".join(f'<g id="a{onset}"/><g id="b{onset}"/>' for onset in range(onsets))
    root = etree.fromstring(f'<svg xmlns="http://www.w3.org/2000/svg">{marks}</svg>')
    path.write_bytes(serialize(attach_timing(root, Score("Duet", "", (layer,)))))
    return path


def latency(folder):
    bench = timing.Bench(folder)
    ports = ["--headless", "--in", f"raw:{bench.pad}", "--out", f"raw:{bench.synth}"]
    commands = {"a loop that copies bytes": [*timing.PEER, "copy", bench.pad, bench.synth]}
    for onsets in (100, 20_000):
        follow = [BIN / "perform", duet(folder / f"{onsets}.svg", onsets), "--mode", "follow", *ports]
        commands |= {
            f"{onsets:,} onsets, own note": follow,
            f"{onsets:,} onsets, accompaniment": [*follow, "--no-thru"],
        }
    samples = defaultdict(list)
    for _ in range(2):
        for name, command in commands.items():
            samples[name] += bench.hit_delays(command, hits=40)
    timing.table("Key to note", samples)


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for label, group in (
            ("05-08, held out", vienna.HELD_OUT_PIANISTS),
            ("01-04, tuned on", vienna.TUNING_PIANISTS),
        ):
            heading(f"Pianists {label}", "Piece")
            for (condition, piece), tally in sorted(pianists(group, folder).items(), key=lambda i: i[0][1] != "all"):
                if piece == "all" or condition == "metronomic":
                    print(tally.row(condition, piece))
        through_the_command(vienna.PIECES[0], vienna.HELD_OUT_PIANISTS[0], folder)
        other_pieces()
        latency(folder)


if __name__ == "__main__":
    main()
