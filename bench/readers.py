"""Our notes and onsets beside those of two independent readers, Verovio's MIDI and music21, over the corpus.

python bench/readers.py [--corpus FOLDER] [--only WORD] [--large] [--show]

A note is its key and its place in its bar, and each written bar counts once. Ours come from the metronomic layer.
Readers differ by design on grace notes, ornaments, tremolos and arpeggios, so notes at such places are left out on
both sides, as are drums. The order of bars is compared apart, by the length of the piece with its repeats played.
"""

import base64
import io
import warnings
from argparse import ArgumentParser
from bisect import bisect_right
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from difflib import SequenceMatcher
from itertools import zip_longest
from multiprocessing import get_context
from pathlib import Path

import mido
import music21
import verovio
from rendered import CORPUS

from ictus.model.errors import IctusError
from ictus.model.midi import DRUM_CHANNEL, key_name
from ictus.model.timeline import notes_of
from ictus.render.interpret.interpreter import interpret
from ictus.render.interpret.omissions import Omissions
from ictus.render.interpret.reading.reader import read_piece
from ictus.render.options import RenderOptions
from ictus.render.sources import read_source

SETS = ("musicxml-testsuite", "real-scores", "mei-samples")
LARGE_BYTES = {".mxl": 100_000, ".mei": 1_500_000}
TOLERANCE_QUARTERS = 0.02
GRACE_QUARTERS = 0.75
COLUMNS = {
    "files": "Files read",
    "same": "Same notes",
    "length": "Same length",
    "agreed": "Notes agreed",
    "ours": "Only ours",
    "accidentals": "Of those, a semitone apart",
    "theirs": "Only theirs",
}


def our_reading(path):
    """The name, notes and ornamented stretches of each bar, and how many quarters the whole performance has."""
    mei = read_source(path, RenderOptions(), lambda _: None).mei
    for tempo in mei.iter("{*}tempo", "{*}dir", "{*}scoreDef"):
        # At one tempo throughout, a note's place in its bar follows from its time.
        for name in ("midi.bpm", "midi.mspb", "mm"):
            tempo.attrib.pop(name, None)
        if not tempo.tag.endswith("scoreDef") and "=" in "".join(tempo.itertext()):
            tempo.clear()
    layer = interpret(mei, lambda _: None).layers[0]
    written = [bar for movement in read_piece(mei, Omissions(), None).movements for bar in movement.bars]
    onsets = [bar.onset_ms for bar in layer.bars]
    notes = defaultdict(list)
    for note in notes_of(layer):
        bar = layer.bars[bisect_right(onsets, note.onset_ms) - 1]
        if bar.pass_number == 1 and note.channel != DRUM_CHANNEL:
            notes[bar.index].append(((note.onset_ms - bar.beats[0].onset_ms) / 500, note.key))
    bars = [
        (bar.place, notes[bar.index], ornamented(bar, written[bar.index - 1], written[(bar.index + 1) % len(written)]))
        for bar in written
    ]
    return bars, float(sum(beat.quarters for bar in layer.bars for beat in bar.beats))


def ornamented(bar, before, after):
    stretches = []
    for neighbour, shift in ((before, -before.quarters), (bar, 0), (after, bar.quarters)):
        for event in neighbour.events:
            onset, end = event.onset + shift, event.end + shift
            if event.grace:
                stretches.append((onset - GRACE_QUARTERS, onset + max(event.grace.quarters, GRACE_QUARTERS) + 0.05))
            elif event.tremolo or any(note.ornament or note.roll for note in event.notes):
                tied = any(note.tie_start for note in event.notes) or (event.tremolo and event.tremolo.partner)
                stretches.append((onset, end + bar.quarters if tied else end - 2 * TOLERANCE_QUARTERS))
    return stretches


def verovio_reading(path):
    verovio.enableLog(verovio.LOG_OFF)
    folded, unfolded = verovio.toolkit(), verovio.toolkit()
    folded.setOptions({"breaks": "none", "mdivAll": True, "expandNever": True, "midiNoCue": True})
    unfolded.setOptions({"breaks": "none", "mdivAll": True})
    if not folded.loadFile(str(path)) or not unfolded.loadFile(str(path)):
        raise ValueError("not loaded")
    starts = [at["qstamp"] for at in folded.renderToTimemap({"includeMeasures": True}) if "measureOn" in at]
    file = mido.MidiFile(file=io.BytesIO(base64.b64decode(folded.renderToMIDI())), clip=True)
    bars = [[] for _ in starts]
    for track in file.tracks:
        ticks = 0
        for message in track:
            ticks += message.time
            if message.type == "note_on" and message.velocity and message.channel != DRUM_CHANNEL:
                quarters = ticks / file.ticks_per_beat
                index = max(bisect_right(starts, quarters + TOLERANCE_QUARTERS) - 1, 0)
                bars[index].append((quarters - starts[index], message.note))
    return bars, unfolded.renderToTimemap({"includeRests": True})[-1]["qstamp"]


def music21_reading(path):
    warnings.simplefilter("ignore")
    music21.environment.Environment.warn = lambda *_, **__: None
    score = music21.converter.parse(path, forceSource=True, storePickle=False)
    score.toSoundingPitch(inPlace=True)
    bars = defaultdict(list)
    for part in score.parts:
        for index, measure in enumerate(part.getElementsByClass("Measure")):
            bars[index] += [
                (float(event.getOffsetInHierarchy(measure)), int(-((0.5 - note.pitch.ps) // 1)))
                for event in measure.recurse().notes
                if not isinstance(event, music21.harmony.Harmony)
                for note in getattr(event, "notes", [event])
                if note.isNote and (note.tie is None or note.tie.type in ("start", "let-ring"))
            ]
    try:
        quarters = float(score.parts[0].expandRepeats().highestTime)
    except music21.exceptions21.Music21Exception:
        quarters = None
    return list(bars.values()), quarters


def paired(ours, theirs):
    """Bars side by side. Where a reader has more or fewer, those that hold the same keys show which they are."""
    if len(ours) == len(theirs):
        return list(zip(ours, theirs, strict=True))
    keys = [[frozenset(key for _, key in notes) for notes in bars] for bars in ([bar[1] for bar in ours], theirs)]
    return [
        (bar or ("a bar that we lack", [], []), notes or [])
        for _, first, last, start, end in SequenceMatcher(None, *keys, autojunk=False).get_opcodes()
        for bar, notes in zip_longest(ours[first:last], theirs[start:end])
    ]


def compare(ours, theirs):
    """How many notes agree, and the place and the unmatched notes of each bar that differs."""
    agreed, differences = 0, {}
    for (place, own, stretches), other in paired(ours, theirs):
        own, other = (plain(notes, stretches) for notes in (own, other))
        unmatched = []
        for onset, key in own:
            twin = next((n for n in other if n[1] == key and abs(n[0] - onset) <= TOLERANCE_QUARTERS), None)
            if twin is None:
                unmatched.append((onset, key))
            else:
                other.remove(twin)
                agreed += 1
        if unmatched or other:
            differences[place, len(differences)] = unmatched, other
    return agreed, differences


def plain(notes, stretches):
    return sorted(
        note for note in notes if not any(start - TOLERANCE_QUARTERS <= note[0] < end for start, end in stretches)
    )


class Peer:
    """A reader in a process of its own, since some files crash it."""

    def __init__(self, name, read):
        self.name, self.read, self.pool = name, read, None

    def reading(self, path):
        self.pool = self.pool or ProcessPoolExecutor(1, get_context("spawn"))
        try:
            return self.pool.submit(self.read, path).result()
        except BrokenProcessPool:
            self.pool = None
        except Exception:  # A peer may fail in any way, and is then counted as not having read the file.
            pass
        return None


def semitone_apart(own, other):
    """How many of our unmatched notes the other reader has too, but with another accidental."""
    return sum(
        any(abs(key - k) == 1 and abs(onset - at) <= TOLERANCE_QUARTERS for at, k in other) for onset, key in own
    )


def listed(notes):
    return " ".join(f"{key_name(key)}@{onset:.2f}" for onset, key in notes[:5]) or "nothing"


def measure(path, peers, totals, show):
    try:
        ours, quarters = our_reading(path)
    except IctusError:
        return
    for peer in peers:
        if (reading := peer.reading(path)) is None:
            continue
        agreed, differences = compare(ours, reading[0])
        only_ours, only_theirs = (sum(len(notes[side]) for notes in differences.values()) for side in (0, 1))
        accidentals = sum(semitone_apart(*notes) for notes in differences.values())
        same_length = reading[1] is not None and abs(reading[1] - quarters) < 0.1
        totals[peer.name].update(
            files=1, same=not differences, agreed=agreed, ours=only_ours, theirs=only_theirs, length=same_length
        )
        totals[peer.name].update(accidentals=accidentals)
        if show and (differences or not same_length):
            print(f"{path.parent.name}/{path.name}, {peer.name}: {agreed} agree, {only_ours} only ours, ", end="")
            print(f"{only_theirs} only theirs; {quarters:g} quarters against {reading[1]}")
            for (place, _), (own, other) in list(differences.items())[:show]:
                print(f"    {place}: ours {listed(own)}; theirs {listed(other)}")


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, default=CORPUS)
    parser.add_argument("--only", default="", help="only files whose path has this word")
    parser.add_argument("--large", action="store_true", help="also the four largest files, which take many minutes")
    parser.add_argument("--show", type=int, nargs="?", const=3, default=0, help="list this many differing bars a file")
    arguments = parser.parse_args()
    peers = [Peer("Verovio", verovio_reading), Peer("music21", music21_reading)]
    rows = []
    for name in SETS:
        totals = defaultdict(Counter)
        for path in sorted((arguments.corpus / name).rglob("*")):
            fits = arguments.large or path.stat().st_size < LARGE_BYTES.get(path.suffix, float("inf"))
            if path.suffix in (".xml", ".musicxml", ".mxl", ".mei") and fits and arguments.only in str(path):
                measure(path, peers, totals, arguments.show)
        rows += [(name, peer, count) for peer, count in totals.items()]
    print("| Set | Reader |", " | ".join(COLUMNS.values()), "|")
    print("|---" * (len(COLUMNS) + 2) + "|")
    for name, peer, count in rows:
        figures = " | ".join(f"{count[key]:,}" for key in COLUMNS)
        print(f"| {name} | {peer} | {figures} |")


if __name__ == "__main__":
    main()
