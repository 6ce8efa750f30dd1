"""A score from the sequences of a timed source, one layer for each."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from operator import attrgetter

from ...formats.smf import meta
from ...formats.smf.sequence import Sequence
from ...model.bars import Mark, Movement, Text
from ...model.errors import Warn
from ...model.limits import MAX_EVENTS, require_at_most
from ...model.score import Entry, Layer, Notehead, Score, Symbol, Track
from ...model.tally import Tally
from ...model.text import one_line
from ...model.track_builder import RING_MS, TrackBuilder
from .bars import bars_of
from .chords import Chord, borrow_ids, chords_of
from .lyrics import find_karaoke, sing
from .parts import Part, parts_of
from .routing import Routed, Router
from .streams import Stream, streams_of

FIRST_LAYER = "source"

_SILENT_REST = "rest-1"


def score_of(sequences: list[tuple[str, Sequence]], warn: Warn) -> Score:
    """Each sequence comes with its layer's name, which may be empty. The first is the one that is drawn."""
    first = sequences[0][1]
    # The takes share most of their events, whose faults should be counted once.
    tallies = [Tally() for _ in sequences]
    layers = [streams_of(sequence, tally) for (_, sequence), tally in zip(sequences, tallies, strict=True)]
    karaoke_titles = [find_karaoke(streams) for streams in layers]
    parts = parts_of(first, layers)
    require_at_most(len(parts) * len(layers), MAX_EVENTS // 100, "instruments in all the layers")
    router = Router(parts)
    written: list[list[Chord]] = []
    symbols: dict[str, Symbol] = {}
    played = []
    for name, (_, sequence), streams, tally in zip(_layer_names(sequences), sequences, layers, tallies, strict=True):
        routed = router.route(streams, tally)
        chords = [chords_of(part.notes) for part in routed]
        if written:
            for own, drawn in zip(chords, written, strict=True):
                borrow_ids(own, drawn)
        else:
            written = chords
            symbols = _symbols(streams, parts, chords)
        layer = _landmarks(name, sequence, streams, parts, tally)
        end_ms = max([RING_MS + max((stream.end_ms for stream in streams), default=0), *(b.end_ms for b in layer.bars)])
        tracks = (
            Track(
                part.name,
                _entries(routed[index], chords[index], end_ms, silent=index == 0 and not any(written)),
                part.port,
                part.staff,
                muted=part.stream in first.muted,
                solo=part.stream in first.solo,
            )
            for index, part in enumerate(parts)
        )
        played.append(replace(layer, tracks=tuple(tracks)))
    tallies[0].report(warn)
    return Score(first.title or karaoke_titles[0] or _title(layers[0], parts), first.composer, tuple(played), symbols)


def _layer_names(sequences: list[tuple[str, Sequence]]) -> Iterator[str]:
    taken: set[str] = set()
    for number, (name, _) in enumerate(sequences, 1):
        name = name or (FIRST_LAYER if number == 1 else f"take {number}")
        while name.casefold() in taken:
            name = f"{name} {number}"
        taken.add(name.casefold())
        yield name


def _title(streams: list[Stream], parts: list[Part]) -> str:
    """The first track's name, unless that track is one instrument among others."""
    if not streams or (len(streams) > 1 and any(part.stream == 0 and part.channels for part in parts)):
        return ""
    return streams[0].name


def _symbols(streams: list[Stream], parts: list[Part], chords: list[list[Chord]]) -> dict[str, Symbol]:
    """Gives every chord its id."""
    note_numbers, chord_numbers = count(1), count(1)
    symbols = {}
    for chord in (chord for part in chords for chord in part):
        heads = tuple(Notehead(f"note-{next(note_numbers)}", key) for key in sorted(set(chord.keys)))
        chord.event_id = heads[0].note_id if len(heads) == 1 else f"chord-{next(chord_numbers)}"
        if len(heads) > 1:
            symbols[chord.event_id] = Symbol(heads)
    for number, stream in enumerate(streams):
        for event_id, syllable in sing(number, stream, parts, chords):
            heads, before = symbols.get(event_id, Symbol())
            lyric = before[:-1] + syllable if before.endswith("-") else f"{before} {syllable}".strip()
            symbols[event_id] = Symbol(heads, lyric)
    return symbols


def _entries(routed: Routed, chords: list[Chord], end_ms: float, silent: bool) -> tuple[Entry, ...]:
    """A file without any notes is drawn as one rest."""
    builder = TrackBuilder()
    for chord in chords:
        if chord.event_id:
            builder.symbol(chord.event_id, chord.onset_ms, chord.end_ms)
    if silent and not chords:
        builder.symbol(_SILENT_REST, 0, end_ms, rest=True)
    for time_ms, message in routed.others:
        builder.message(time_ms, message)
    for note in routed.notes:
        builder.message(note.onset_ms, note.message)
        if note.release and note.end_ms is not None:
            builder.message(note.end_ms, note.release)
    return builder.entries(end_ms)


def _landmarks(name: str, sequence: Sequence, streams: list[Stream], parts: list[Part], tally: Tally) -> Layer:
    """A layer that lacks only its tracks."""
    track_of = {part.stream: index for index, part in reversed(list(enumerate(parts)))}
    marks, texts = [], []
    for number, stream in enumerate(streams):
        for time_ms, kind, text, _ in stream.words:
            if kind != meta.MARKER:
                texts.append(Text(meta.TEXT_KINDS[kind], text, round(time_ms), track_of.get(number, 0)))
            elif one_line(text):
                marks.append(Mark(one_line(text), round(time_ms)))
        if number and stream.name and number not in track_of:
            texts.append(Text("instrument", stream.name, round(stream.start_ms)))
    pieces = streams if sequence.type == 2 and len(streams) > 1 else []
    movements = [
        Movement(stream.name or f"Sequence {number}", round(stream.start_ms))
        for number, stream in enumerate(pieces, 1)
        if stream.end_ms > stream.start_ms
    ]
    by_time = attrgetter("onset_ms")
    return Layer(
        name,
        (),
        bars_of(sequence, tally),
        tuple(sorted(marks, key=by_time)),
        tuple(movements),
        tuple(sorted(texts, key=by_time)),
    )
