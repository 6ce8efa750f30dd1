"""Performances made from a score's own notes, with known faults, and how well an alignment finds them out."""

import math
import random
from bisect import bisect_right
from collections import Counter, defaultdict
from typing import NamedTuple

import mido

from ictus.formats.svg.editing import save
from ictus.formats.svg.reader import open_score_file
from ictus.formats.xml import XML_ID
from ictus.model import midi
from ictus.model.timeline import notes_of
from support.notation import play
from support.scores import write_score


class Stroke(NamedTuple):
    """`places` has the symbol and pass that the stroke is meant for: several for a unison, none for a slip."""

    onset_ms: float
    end_ms: float
    key: int
    velocity: int = 64
    channel: int = 0
    places: tuple[tuple[str, int], ...] = ()


def tune(count, seed=0, staves=1):
    """Bars of random notes, so that no two sound alike."""
    chance = random.Random(seed)

    def staff(octave, values):
        return " ".join(f"{chance.choice('cdefgab')}{octave + chance.randrange(2)}:{value}" for value in values)

    return [[staff(4, (4, 8, 8, 8, 8, 4)), staff(2, (2, 4, 4))][:staves] for _ in range(count)]


def score_file(folder, *bars, **setting):
    """An open score of some bars of `support.notation`, in which rests have their class."""
    piece = play(*bars, **setting)
    file = open_score_file(write_score(folder / "score.svg", piece.score))
    rests = {rest.get(XML_ID) for rest in piece.mei.iter("{*}rest")}
    for symbol in file.root.iter("{*}g"):
        symbol.set("class", "rest" if symbol.get("id") in rests else "note")
    save(file)
    return open_score_file(file.path)


def strokes_of(layer, bars=None, tracks=None):
    """The notes of some tracks in some bars, which are given by their places in the layer's list, in any order."""
    notes = [note for note in notes_of(layer) if tracks is None or note.track in tracks]
    spans = [(0, math.inf)] if bars is None else [(layer.bars[at].onset_ms, layer.bars[at].end_ms) for at in bars]
    onsets = [note.onset_ms for note in notes]
    strokes, passes, now_ms = {}, Counter(), 0
    for from_ms, to_ms in spans:
        inside = notes[bisect_right(onsets, from_ms - 1) : bisect_right(onsets, to_ms - 1)]
        passes.update({note.event_id for note in inside} if bars is not None else ())
        for note in inside:
            place = note.event_id, passes[note.event_id] or note.pass_number
            shift_ms = now_ms - from_ms
            stroke = Stroke(note.onset_ms + shift_ms, note.end_ms + shift_ms, note.key, note.velocity, note.channel)
            unison = stroke.onset_ms, note.key, note.channel
            strokes[unison] = stroke._replace(places=(*strokes.get(unison, stroke).places, place))
        now_ms += to_ms - from_ms
    return list(strokes.values())


def humanised(strokes, seed=0, slowness=1.0, rubato=0.25, jitter_ms=15, spoiled=0.0):
    """With a tempo that sways and uneven chords. A share of the notes is `spoiled`: wrong, missing or with an extra."""
    chance = random.Random(seed)
    phase = chance.uniform(0, 6)

    def played_ms(time_ms):
        return 2500 * slowness + slowness * (time_ms + rubato * 2000 * math.sin(time_ms / 2000 + phase))

    result = []
    for stroke in strokes:
        onset_ms = played_ms(stroke.onset_ms) + chance.gauss(0, jitter_ms)
        length_ms = 0.8 * (played_ms(stroke.end_ms) - played_ms(stroke.onset_ms))
        stroke = stroke._replace(onset_ms=onset_ms, end_ms=onset_ms + length_ms)
        slip = stroke._replace(key=min(max(stroke.key + chance.choice((-2, -1, 1, 2)), 0), 127), places=())
        result += chance.choice(([slip], [], [stroke, slip])) if chance.random() < spoiled else [stroke]
    return sorted(result, key=lambda stroke: stroke.onset_ms)


def messages_of(strokes, controls=()):
    timed = [(stroke.onset_ms, midi.note_on(stroke.channel, stroke.key, stroke.velocity)) for stroke in strokes]
    timed += [(stroke.end_ms, midi.note_off(stroke.channel, stroke.key)) for stroke in strokes]
    return sorted([*timed, *controls], key=lambda each: (each[0], midi.is_note_on(each[1])))


def write_midi(path, messages):
    """With ten ticks to the millisecond."""
    track, before = mido.MidiTrack(), 0
    for time_ms, message in messages:
        track.append(mido.Message.from_bytes(message, time=round(time_ms * 10) - before))
        before = round(time_ms * 10)
    mido.MidiFile(ticks_per_beat=5000, tracks=[track]).save(path)
    return path


def places(alignment):
    """The symbol and pass of each played note, or None."""
    written = alignment.written
    visits = {one: written.visits[written.notes[other].visit] for one, other in alignment.pairs.items()}
    return [
        (visits[index].event_id, visits[index].pass_number) if index in visits else None
        for index in range(len(alignment.recording.notes))
    ]


def f_score(alignment, strokes):
    """Over symbols, passes and keys. Ornaments count by their main notes, so their other notes are left aside."""
    meant = defaultdict(list)
    for stroke in strokes:
        meant[stroke.onset_ms, stroke.key].extend(stroke.places)
    right = found = wanted = 0
    for index, (note, place) in enumerate(zip(alignment.recording.notes, places(alignment), strict=True)):
        if index not in alignment.ornaments:
            truths = meant[note.onset_ms, note.key]
            right += place in truths
            found += place is not None
            wanted += any(truths)
    return 2 * right / (found + wanted)
