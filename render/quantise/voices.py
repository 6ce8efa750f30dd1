"""The rounded tones of one staff, made into chords and shared between at most two voices."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from operator import attrgetter

from .drums import is_played_by_foot
from .grid import Grid
from .written import EIGHTH, QUARTER, Chord, Tone

_BEFORE_MS = 25
_STACCATO_SHARE = 0.55
_start = attrgetter("start")


def one_voice(tones: Sequence[Tone], grid: Grid) -> list[Chord]:
    """Each chord is cut short by the next."""
    chords = []
    for main, graces in _by_place(tones):
        chords.append(Chord(main, main[0].start, max(tone.stop for tone in main), graces=graces))
    for chord, following in pairwise(chords):
        chord.stop = min(chord.stop, following.start)
    _mark_staccato(chords, grid)
    return chords


def two_voices(tones: Sequence[Tone], grid: Grid) -> list[list[Chord]]:
    """The upper voice, and the lower if any note is held while another moves."""
    starts = sorted({tone.start for tone in tones})
    if not grid.exact:
        _release_inner_tones(tones, starts)
    chords = [chord for main, graces in _by_place(tones) for chord in _chords(main, graces, starts)]
    voices: tuple[list[Chord], list[Chord]] = ([], [])
    for index, chord in enumerate(chords):
        voice = voices[_choose(chord, chords[index + 1 : index + 9], voices)]
        if voice:
            voice[-1].stop = min(voice[-1].stop, chord.start)
        voice.append(chord)
    _continue_lower_voice(*voices, grid)
    _mark_staccato(chords, grid)
    return [voice for voice in voices if voice]


def drum_voices(tones: Sequence[Tone], grid: Grid) -> list[list[Chord]]:
    """Hands above and feet below. A drum has no length, so each stroke is written up to the next or the beat's end."""
    for tone in tones:
        cell = grid.cell_at(tone.start)
        tone.stop = cell.start + cell.length
    limbs = ([tone for tone in tones if is_played_by_foot(tone.key) == foot] for foot in (False, True))
    voices = [one_voice(limb, grid) for limb in limbs if limb]
    for chord in (chord for voice in voices for chord in voice):
        chord.staccato = False
    return voices


def _by_place(tones: Sequence[Tone]) -> Iterator[tuple[list[Tone], list[Chord]]]:
    """The tones at each place, apart from the grace notes: those that were over when the last was struck."""
    for start, group in groupby(sorted(tones, key=lambda tone: (tone.start, tone.note)), key=_start):
        together = list(group)
        last_ms = together[-1].note.onset_ms
        graces: defaultdict[int, list[Tone]] = defaultdict(list)
        main: list[Tone] = []
        for tone in together:
            over = tone.note.onset_ms < last_ms - _BEFORE_MS and tone.note.end_ms <= last_ms + _BEFORE_MS
            (graces[tone.note.onset_ms] if over else main).append(tone)
        yield main, [Chord(grace, start, start) for grace in graces.values()]


def _release_inner_tones(tones: Sequence[Tone], starts: list[int]) -> None:
    """A player holds down many keys for their sound alone. Only one that stays outermost is a voice of its own."""
    keys_at: defaultdict[int, list[int]] = defaultdict(list)
    for tone in tones:
        keys_at[tone.start].append(tone.key)
    for tone in tones:
        first, last = bisect_left(starts, tone.start), bisect_left(starts, tone.stop)
        if last - first > 1:
            keys = [key for start in starts[first : min(last, first + 32)] for key in keys_at[start]]
            if min(keys) < tone.key < max(keys) or tone.stop - tone.start < QUARTER:
                tone.stop = starts[first + 1]


def _chords(tones: list[Tone], graces: list[Chord], starts: list[int]) -> list[Chord]:
    """One chord or, where some tones outlast a later onset and others do not, two: the higher first."""
    by_reach: defaultdict[int, list[Tone]] = defaultdict(list)
    for tone in tones:
        by_reach[bisect_left(starts, tone.stop)].append(tone)
    short, *longer = (by_reach[reach] for reach in sorted(by_reach))
    chords = [Chord(short, tones[0].start, max(tone.stop for tone in short))]
    if longer:
        held = [tone for group in longer for tone in group]
        chords.append(Chord(held, tones[0].start, max(tone.stop for tone in longer[0])))
    chords.sort(key=attrgetter("height"), reverse=True)
    if graces:
        min(chords, key=lambda chord: abs(chord.height - graces[-1].height)).graces = graces
    return chords


def _choose(chord: Chord, later: list[Chord], voices: tuple[list[Chord], list[Chord]]) -> int:
    """0 for the upper voice and 1 for the lower. Choosing one that still sounds cuts its chord short."""
    upper, lower = (voice[-1] if voice and voice[-1].stop > chord.start else None for voice in voices)
    if upper and upper.start == chord.start:
        return 1
    if later and later[0].start == chord.start:
        return 0
    if upper and lower:
        return int(abs(chord.height - lower.height) < abs(chord.height - upper.height))
    if upper:
        return int(chord.height < upper.height)
    if lower:
        return int(chord.height <= lower.height)
    overlapped = [other.height for other in later if other.start < chord.stop]
    return int(bool(overlapped) and chord.height < sum(overlapped) / len(overlapped))


def _continue_lower_voice(upper: list[Chord], lower: list[Chord], grid: Grid) -> None:
    """A chord that sounds alone went to the upper voice, but may plainly go on with the lower one within its bar."""
    ends = {chord.stop: chord for chord in lower}
    starts = [chord.start for chord in lower]
    kept: list[Chord] = []
    for chord in upper:
        before = ends.get(chord.start)
        after = bisect_left(starts, chord.start)
        if (
            before
            and kept
            and grid.measure_at(before.start) == grid.measure_at(chord.start)
            and (after == len(starts) or starts[after] >= chord.stop)
            and abs(chord.height - before.height) < abs(chord.height - kept[-1].height)
        ):
            lower.append(chord)
            ends[chord.stop] = chord
        else:
            kept.append(chord)
    upper[:] = kept
    lower.sort(key=_start)


def _mark_staccato(chords: list[Chord], grid: Grid) -> None:
    for chord in chords:
        sounding_ms = max(tone.note.end_ms - tone.note.onset_ms for tone in chord.tones)
        share = sounding_ms / max(grid.time_ms(chord.stop) - grid.time_ms(chord.start), 1)
        short = EIGHTH <= chord.stop - chord.start <= QUARTER
        chord.staccato = short and share < (_STACCATO_SHARE if grid.exact else _STACCATO_SHARE / 2)
