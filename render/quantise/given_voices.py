"""Voices as their composer gave them: each symbol of a track becomes one chord or rest, under its own id."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model.input_voice import InputVoice
from ...model.score import Score, Symbol
from ...model.timeline import Note
from .grid import Grid
from .rounding import Rounding, last_place_of
from .written import SIXTEENTH, Chord, Staff, Tone, Voice

_TRILL_NOTES = 4
_LONG_MS = 1000


class _Given(NamedTuple):
    """`chord` has no place yet."""

    onset_ms: int
    end_ms: int
    chord: Chord


def fill_staves(staves: list[Staff], score: Score, notes: Sequence[Note], grid: Grid) -> list[Staff]:
    """The staves with their music, below one for each input voice. Only a symbol's first pass has its id."""
    notes_by_entry: defaultdict[tuple[int, int], list[Note]] = defaultdict(list)
    for note in notes:
        notes_by_entry[note.track, note.entry].append(note)
    drawn: set[str] = set()
    for voice in (voice for staff in staves for voice in staff.voices):
        given = []
        for entry, (onset_ms, (event_id, definition)) in enumerate(score.layers[0].tracks[voice.track].timed_entries()):
            if event_id is not None:
                chord = _chord(notes_by_entry[voice.track, entry], score.symbols.get(event_id, Symbol()))
                chord.event_id = None if event_id in drawn else event_id
                drawn.add(event_id)
                given.append(_Given(onset_ms, onset_ms + definition.duration_ms, chord))
        voice.chords = _placed(given, grid)
    cues = [Staff(voice.name, [Voice(-1, _placed(list(_cues(voice)), grid))]) for voice in score.input_voices]
    return cues + ([staff for staff in staves if any(voice.chords for voice in staff.voices)] or staves[:1])


def _chord(notes: list[Note], symbol: Symbol) -> Chord:
    """Without noteheads to go by, the written notes are those in which an ornament ends."""
    by_key = {note.key: note for note in notes}
    if symbol.noteheads and notes:
        tones = [
            Tone(by_key.get(key, notes[0]._replace(key=key)), note_id=note_id) for note_id, key in symbol.noteheads
        ]
    else:
        tones = [Tone(note) for note in by_key.values() if note.end_ms > notes[-1].onset_ms]
    extra = len(notes) - len(tones)
    ornament = "trill" if extra >= _TRILL_NOTES else "mordent" if extra > 0 else ""
    return Chord(tones, 0, 0, lyric=symbol.lyric, ornament=ornament)


def _cues(voice: InputVoice) -> Iterator[_Given]:
    for chord in voice.chords:
        end_ms = chord.onset_ms + chord.duration_ms
        tones = [Tone(Note(chord.onset_ms, end_ms, note.key, 0, 0, 0, -1, 0, None, 1)) for note in chord.notes]
        yield _Given(chord.onset_ms, end_ms, Chord(tones, 0, 0, chord.event_id))


def _placed(given: list[_Given], grid: Grid) -> list[Chord]:
    """A chord that is left no room becomes a grace note of the next, and such a rest is not drawn."""
    lengths_ms = {each.end_ms: _LONG_MS for each in given} | {g.onset_ms: g.end_ms - g.onset_ms for g in given}
    rounding = Rounding(grid, lengths_ms)
    last_place = last_place_of(grid, rounding)
    chords: list[Chord] = []
    for onset_ms, end_ms, chord in given:
        chord.start = min(rounding.places[onset_ms], last_place)
        chord.stop = rounding.places[end_ms]
        if chord.stop <= chord.start:
            chord.stop = rounding.place_after(chord.start, SIXTEENTH)
        for tone in chord.tones:
            tone.start, tone.stop = chord.start, chord.stop
        if chords and chords[-1].start == chord.start:
            if chords[-1].tones and not chord.tones:
                chords[-1].stop = chord.stop
                continue
            if (crowded := chords.pop()).tones:
                chord.graces, crowded.graces = [*crowded.graces, crowded], []
        if chords:
            chords[-1].stop = min(chords[-1].stop, chord.start)
        chords.append(chord)
    return chords
