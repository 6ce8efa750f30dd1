"""A layer cut again into a track for each written voice. Every message keeps its time."""

from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from ...model import midi
from ...model.score import Layer, Track
from ...model.timeline import Note, messages_of, notes_of
from ...model.track_builder import TrackBuilder
from ...model.warp import Warp
from .grid import Grid
from .written import Chord, Sign, Staff, Voice


def warp_between(first: Layer, other: Layer) -> Warp:
    """From the time of the first layer to that of another, by the symbols that both pass through."""
    theirs = {} if other is first else _onsets(other)
    return Warp((onset_ms, theirs[visit]) for visit, onset_ms in _onsets(first).items() if visit in theirs)


def _onsets(layer: Layer) -> dict[tuple[str, int], int]:
    passes: Counter[str] = Counter()
    onsets = {}
    for track in layer.tracks:
        for onset_ms, (event_id, _) in track.timed_entries():
            if event_id is not None:
                passes[event_id] += 1
                onsets[event_id, passes[event_id]] = onset_ms
    return onsets


class Recutter:
    """What is not a note stays with the first voice of its track, so that it is still sent before the notes."""

    def __init__(self, first: Layer, staves: Sequence[Staff], grid: Grid) -> None:
        self._first = first
        self._grid = grid
        self._tracks: dict[Voice, Track] = {}
        self._homes: dict[int, Voice] = {}
        written: defaultdict[int, list[tuple[Voice, Staff, int]]] = defaultdict(list)
        for number, staff in enumerate(staves, 1):
            for voice in staff.voices:
                written[voice.track].append((voice, staff, number))
        for index, track in enumerate(first.tracks):
            for voice, name, staff_number in _named(track.name, written[index]) or [
                (Voice(index, []), track.name, None)
            ]:
                self._homes.setdefault(index, voice)
                self._tracks[voice] = replace(track, name=name, entries=(), staff=staff_number)
        self._chords: dict[object, tuple[Voice, Chord]] = {}
        for voice in self._tracks:
            for chord in (each for main in voice.chords for each in (*main.graces, main)):
                for note in (tone.note for tone in chord.tones):
                    for identity in _identities(note, True):
                        self._chords.setdefault(identity, (voice, chord))

    def recut(self, layer: Layer, warp: Warp) -> Layer:
        builders = {voice: TrackBuilder() for voice in self._tracks}
        struck: defaultdict[Chord, list[int]] = defaultdict(list)
        onsets_ms: defaultdict[Voice, set[int]] = defaultdict(set)
        owners: defaultdict[tuple[bool, int, int, int, int], deque[Voice]] = defaultdict(deque)
        for note in notes_of(layer):
            found = (self._chords[each] for each in _identities(note, layer is self._first) if each in self._chords)
            voice, chord = next(found, (self._homes[note.track], None))
            if chord is not None:
                struck[chord].append(note.onset_ms)
            onsets_ms[voice].add(note.onset_ms)
            for is_on, time_ms in ((True, note.onset_ms), (False, note.end_ms)):
                owners[is_on, time_ms, note.port, note.channel, note.key].append(voice)
        end_ms = layer.duration_ms
        for time_ms, _, message, track, port, _ in messages_of(layer):
            is_note = message[0] & 0xF0 in (midi.NOTE_ON, midi.NOTE_OFF)
            own = (
                owners.get((midi.is_note_on(message), time_ms, port, message[0] & 0x0F, message[1]))
                if is_note
                else None
            )
            if time_ms < end_ms:
                builders[own.popleft() if own else self._homes[track]].message(time_ms, message)
        for voice, builder in builders.items():
            timed = list(self._timed_signs(voice, struck, sorted(onsets_ms[voice]), warp, end_ms))
            for (onset_ms, sign), (next_ms, _) in zip(timed, [*timed[1:], (end_ms, None)], strict=False):
                if not sign.hidden:
                    stop_ms = next_ms if sign is not timed[-1][1] else min(warp(self._grid.time_ms(sign.stop)), end_ms)
                    builder.symbol(sign.event_id, onset_ms, stop_ms, rest=not sign.tones)
        index_of = {voice: index for index, voice in enumerate(self._tracks)}
        new_index = {old: index_of[voice] for old, voice in self._homes.items()}
        return replace(
            layer,
            tracks=tuple(
                replace(self._tracks[voice], entries=each.entries(end_ms)) for voice, each in builders.items()
            ),
            texts=tuple(text._replace(track=new_index.get(text.track, 0)) for text in layer.texts),
        )

    def _timed_signs(
        self, voice: Voice, struck: dict[Chord, list[int]], onsets_ms: list[int], warp: Warp, end_ms: int
    ) -> Iterator[tuple[int, Sign]]:
        """A chord begins with its first note. A rest or tied note begins at its place, if that is between chords."""
        signs = [sign for bar in voice.signs for sign in bar]
        starts = [struck[sign.chord][0] if sign.opens and sign.chord in struck else end_ms for sign in signs]
        next_chords_ms = list(accumulate(reversed(starts), min))[::-1]
        latest_ms = -1
        for sign, next_chord_ms in zip(signs, next_chords_ms, strict=True):
            if sign.opens and sign.chord in struck:
                latest_ms = max(latest_ms, struck[sign.chord][-1])
                yield struck[sign.chord][0], sign
            elif latest_ms < (onset_ms := warp(self._grid.time_ms(sign.start))) < next_chord_ms:
                at = bisect_left(onsets_ms, onset_ms)
                if onsets_ms[at : at + 1] != [onset_ms]:
                    latest_ms = onset_ms
                    yield onset_ms, sign


def _identities(note: Note, in_first_layer: bool) -> Iterator[object]:
    """Ways to find the chord that a note is written in, the surest first."""
    if in_first_layer:
        yield note.track, note.onset_ms, note.channel, note.key
    if note.event_id is not None:
        yield note.track, note.event_id, note.pass_number, note.key
        yield note.track, note.event_id, note.pass_number


def _named(name: str, voices: list[tuple[Voice, Staff, int]]) -> list[tuple[Voice, str, int | None]]:
    """`Piano upper`, `Piano upper voice 2` and `Piano lower`, as the tracks of notated sources are called."""
    counts: Counter[int] = Counter()
    named: list[tuple[Voice, str, int | None]] = []
    for voice, staff, number in voices:
        counts[number] += 1
        words = (name, staff.hand, f"voice {counts[number]}" if counts[number] > 1 else "")
        named.append((voice, " ".join(filter(None, words)), number))
    return named
