"""The tracks of a score set out on staves: either each as one voice, or divided into hands and voices."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from ...model import midi
from ...model.score import Layer, Score
from ...model.timeline import Note, TimedMessage
from .grid import Grid
from .hands import split_hands
from .rounding import round_tones
from .voices import drum_voices, one_voice, two_voices
from .written import Staff, Tone, Voice

_KEYBOARDS = frozenset({*range(9), *range(16, 22), 23, 46})
_ONE_HAND = re.compile(r"\b(upper|lower|left|right|[lr]\.?h|treble|bass|staff \d)\b\.?", re.IGNORECASE)
_BELOW_TREBLE, _ABOVE_BASS = 55, 65


def heard_notes(notes: Sequence[Note], messages: Sequence[TimedMessage], end_ms: int) -> list[Note]:
    """The notes, where one that is never released ends when its key is struck again or its channel is silenced."""
    stops: defaultdict[tuple[int, int, int | None], list[int]] = defaultdict(list)
    for timed in messages:
        message = timed.message
        if midi.is_note_on(message) or (message[0] & 0xF0 == midi.CONTROL and message[1] in midi.SILENCERS):
            key = message[1] if midi.is_note_on(message) else None
            stops[timed.port, message[0] & 0x0F, key].append(timed.time_ms)

    def heard(note: Note) -> Note:
        lists = (stops[note.port, note.channel, key] for key in (note.key, None))
        later = (times[at] for times in lists if (at := bisect_left(times, note.onset_ms + 1)) < len(times))
        return note._replace(end_ms=min(later, default=end_ms))

    return [heard(note) if note.end_ms >= end_ms else note for note in notes]


def empty_staves(layer: Layer, notes: Sequence[Note], messages: Sequence[TimedMessage]) -> list[Staff]:
    """A staff for each group of tracks that share one, with a voice for each track that has no chords yet."""
    programs: dict[tuple[int, int], int] = {}
    for timed in messages:
        if timed.message[0] & 0xF0 == midi.PROGRAM:
            programs.setdefault((timed.port, timed.message[0] & 0x0F), timed.message[1])
    channels = {note.track: (note.port, note.channel) for note in reversed(notes)}
    groups: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for index, track in enumerate(layer.tracks):
        groups[(0, index) if track.staff is None else (1, track.staff)].append(index)
    staves = []
    for group in groups.values():
        channel = next((channels[index] for index in group if index in channels), (0, -1))
        voices = [Voice(index, []) for index in group]
        drums = channel[1] == midi.DRUM_CHANNEL
        staves.append(Staff(layer.tracks[group[0]].name, voices, programs.get(channel, 0), drums))
    for upper, lower in pairwise(staves):
        upper.braced_with_next = _are_two_hands(upper, lower)
    return staves


def braces(staves: Sequence[Staff]) -> Iterator[tuple[int, list[Staff]]]:
    """The staves of each instrument, with the index of the first."""
    first = 0
    for index, staff in enumerate(staves):
        if not staff.braced_with_next or index == len(staves) - 1:
            yield first, list(staves[first : index + 1])
            first = index + 1


def shared_name(staves: Sequence[Staff]) -> str:
    """`Piano`, for `Piano upper` and `Piano lower`."""
    name = staves[0].name if staves[0].hand else _ONE_HAND.sub("", staves[0].name)
    return " ".join(re.sub(r"(?i)\bhand\b|\(\s*\)", "", name).split()).strip(" -:,")


def _are_two_hands(upper: Staff, lower: Staff) -> bool:
    named = all(_ONE_HAND.search(staff.name) and staff.program in _KEYBOARDS for staff in (upper, lower))
    return named and len({_ONE_HAND.sub("", staff.name).casefold() for staff in (upper, lower)}) == 1


def divide(staves: list[Staff], notes: Sequence[Note], grid: Grid) -> list[Staff]:
    """The staves with their music. A track without notes gets none, unless no track has any."""
    tones: defaultdict[int, list[Tone]] = defaultdict(list)
    for note in notes:
        tones[note.track].append(Tone(note))
    sharing = Counter((note.port, note.channel) for own in tones.values() for note in [own[0].note])
    lines: dict[Staff, dict[int, list[Tone]]] = {}
    for staff in staves:
        own = {voice.track: tones[voice.track] for voice in staff.voices if voice.track in tones}
        if len(own) == 1 and not _ONE_HAND.search(staff.name):
            ((track, played),) = own.items()
            if sharing[played[0].note.port, played[0].note.channel] == 1 and (hands := _hands(staff, played)):
                lines[replace(staff, hand="upper", braced_with_next=True)] = {track: hands[0]}
                staff, own = replace(staff, hand="lower"), {track: hands[1]}
        if own:
            lines[staff] = own
    for _, instrument in braces(list(lines)):
        round_tones([line for staff in instrument for line in lines[staff].values()], grid)
    for staff, own in lines.items():
        staff.voices = [voice for track in own for voice in _voices(staff, track, own[track], grid, len(own) > 1)]
    return list(lines) or staves[:1]


def _hands(staff: Staff, tones: list[Tone]) -> tuple[list[Tone], list[Tone]] | None:
    if staff.drums or not _needs_two_staves(tones, staff.program):
        return None
    hands = split_hands(tones)
    return hands if all(hands) else None


def _voices(staff: Staff, track: int, tones: list[Tone], grid: Grid, shared: bool) -> list[Voice]:
    """A track that shares its staff with others is one voice already."""
    voices = [one_voice(tones, grid)] if shared else (drum_voices if staff.drums else two_voices)(tones, grid)
    return [Voice(track, chords) for chords in voices]


def _needs_two_staves(tones: list[Tone], program: int) -> bool:
    keys = sorted(tone.key for tone in tones)
    low, high = keys[len(keys) // 20], keys[-1 - len(keys) // 20]
    spans = []
    for _, group in groupby(tones, key=lambda tone: tone.note.onset_ms // 50):
        together = [tone.key for tone in group]
        spans.append(max(together) - min(together))
    overlaps = sum(tone.note.end_ms > later.note.onset_ms + 50 for tone, later in pairwise(tones))
    if program in _KEYBOARDS:
        wide = low < _BELOW_TREBLE and high > _ABOVE_BASS
        return wide or (low < 60 < high and overlaps > len(tones) / 4 and max(spans) > 12)
    return low < _BELOW_TREBLE - 7 and high > _ABOVE_BASS + 4 and overlaps > len(tones) / 4 and not 24 <= program < 32


def attach_lyrics(score: Score, staves: list[Staff]) -> None:
    """A symbol's syllable goes to the chord that has its highest note."""
    placed = [
        (tone, chord)
        for staff in staves
        for voice in staff.voices
        for chord in voice.chords
        for each in (*chord.graces, chord)
        for tone in each.tones
    ]
    sung = {(tone.note.track, tone.note.entry): (tone, chord) for tone, chord in sorted(placed, key=lambda p: p[0].key)}
    for tone, chord in sung.values():
        if (symbol := score.symbols.get(tone.note.event_id or "")) and symbol.lyric:
            chord.lyric = f"{chord.lyric} {symbol.lyric}".strip()
