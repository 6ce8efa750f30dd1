"""Staff notation for any score."""

from collections.abc import Iterator
from dataclasses import replace

from ...formats.mei.normalise import normalise
from ...model.errors import Warn
from ...model.limits import MAX_EVENTS, require_at_most
from ...model.score import Layer, Score, Symbol
from ...model.timeline import Note, messages_of, notes_of
from ...model.warp import with_landmarks_of
from ..pieces import Notated
from .directions import directions
from .document import Page, document
from .given_voices import fill_staves
from .grid import Grid, is_followed, own_grid
from .keys import signatures
from .pulse import find_pulse
from .recutting import Recutter, warp_between
from .repeats import Repeats, find_repeats
from .rhythm import write_rhythms
from .spelling import spell
from .staves import attach_lyrics, divide, empty_staves, heard_notes
from .symbols import Names
from .written import Staff


def notate(score: Score, warn: Warn, *, keep_voices: bool = False) -> Notated:
    """Write out the first layer. In every layer, every message keeps its time.

    Tracks are divided into hands and voices, which become the tracks of the result and have new ids. With
    `keep_voices`, each track is one voice as it stands, and its entries, ids and envelopes are untouched. That is also
    done where dividing would lose something: with input voices, or layers whose tracks differ.
    """
    first = score.layers[0]
    keep_voices = keep_voices or not _can_be_divided(score)
    messages = messages_of(first)
    notes = heard_notes(notes_of(first), messages, first.duration_ms)
    grid, is_own = _grid(score, notes, keep_voices)
    staves = empty_staves(first, notes, messages)
    if keep_voices:
        staves = fill_staves(staves, score, notes, grid)
    else:
        staves = divide(staves, notes, grid)
        attach_lyrics(score, staves)
    bar_count = _bars_needed(staves, grid)
    require_at_most(bar_count * sum(len(staff.voices) for staff in staves), MAX_EVENTS, "bars in all the voices")
    fifths = signatures([tone for staff in staves if not staff.drums for tone in staff.tones()], grid)
    spell(staves, grid, fifths)
    for staff in staves:
        write_rhythms(staff, grid, bar_count)
    repeats = find_repeats(staves, grid) if keep_voices else Repeats()
    names = Names(_ids(score) if keep_voices else ())
    page = Page(staves, grid, bar_count, fifths, directions(first, staves, grid, messages), repeats)
    mei = normalise(document(score, page, names), warn)
    layers = list(_layers(score, None if keep_voices else Recutter(first, staves, grid), None if is_own else grid))
    symbols = _symbols(names.symbols, layers) | (dict(score.symbols) if keep_voices else {})
    return Notated(mei, _notehead_ids(symbols), replace(score, layers=tuple(layers), symbols=symbols))


def _layers(score: Score, recutter: Recutter | None, found_pulse: Grid | None) -> Iterator[Layer]:
    """The bars of a pulse that was found replace a layer's own, so that a performer's bar numbers are the page's."""
    for layer in score.layers:
        warp = warp_between(score.layers[0], layer)
        layer = recutter.recut(layer, warp) if recutter else layer
        if found_pulse is not None:
            barred = Layer(layer.name, (), tuple(measure.bar for measure in found_pulse.measures))
            layer = replace(layer, bars=with_landmarks_of(barred, warp, layer.name, ()).bars)
        yield layer


def _can_be_divided(score: Score) -> bool:
    line_ups = {tuple((track.name, track.port) for track in layer.tracks) for layer in score.layers}
    return not score.input_voices and len(line_ups) == 1


def _grid(score: Score, notes: list[Note], keep_voices: bool) -> tuple[Grid, bool]:
    """The grid, and whether it is the layer's own. A composer's bars stand, however the notes lie in them."""
    first = score.layers[0]
    onsets_ms = [note.onset_ms for note in notes]
    if keep_voices:
        onsets_ms = [onset_ms for track in first.tracks for onset_ms, entry in track.timed_entries() if entry.event_id]
        onsets_ms += [chord.onset_ms for voice in score.input_voices for chord in voice.chords]
    grid = own_grid(first, onsets_ms)
    if grid is not None and (keep_voices or is_followed(grid, onsets_ms)):
        return grid, True
    return find_pulse(notes, onsets_ms), False


def _bars_needed(staves: list[Staff], grid: Grid) -> int:
    stop = max((voice.chords[-1].stop for staff in staves for voice in staff.voices if voice.chords), default=grid.stop)
    return grid.measure_at(stop - 1) + 1


def _ids(score: Score) -> set[str]:
    entries = (entry for layer in score.layers for track in layer.tracks for entry in track.entries)
    cues = (chord for voice in score.input_voices for chord in voice.chords)
    named = {each.event_id for group in (entries, cues) for each in group if each.event_id}
    return named.union(score.symbols, _notehead_ids(dict(score.symbols)))


def _symbols(written: dict[str, Symbol], layers: list[Layer]) -> dict[str, Symbol]:
    played = {entry.event_id for layer in layers for track in layer.tracks for entry in track.entries}
    return {event_id: symbol for event_id, symbol in written.items() if any(symbol) or event_id not in played}


def _notehead_ids(symbols: dict[str, Symbol]) -> set[str]:
    return {head.note_id for symbol in symbols.values() for head in symbol.noteheads}
