"""A name for each tone: near the key and its neighbours on the line of fifths, and a semitone from where it leads."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from ...model.pitch import LETTERS, alteration_of, letter_of
from .grid import Grid
from .written import QUARTER, Staff, Tone

_FLATTEST, _SHARPEST = -15, 19
_AROUND = 3 * QUARTER
_KEY_SHARE = 0.3
_LEADING_NOTE = 3.0
_DOUBLE_ACCIDENTAL = 1.0
_PASSES = 3


def step_of(tone: Tone) -> int:
    """Lines and spaces above middle C."""
    return 7 * ((tone.key - alteration_of(tone.spelling)) // 12 - 5) + LETTERS.index(letter_of(tone.spelling))


def pitch_at(step: int) -> tuple[str, int]:
    """The letter of a step as MEI writes it, and its octave."""
    return LETTERS[step % 7].lower(), step // 7 + 4


def spell(staves: Sequence[Staff], grid: Grid, signatures: Sequence[int]) -> None:
    tones = sorted((tone for staff in staves if not staff.drums for tone in staff.tones()), key=lambda t: t.start)
    starts = [tone.start for tone in tones]
    # The middle of a scale is two fifths above its signature, and the sharps of the minor pull it further.
    homes = [signatures[grid.measure_at(start)] + 2.4 for start in starts]
    leads_to = dict(pair for staff in staves for pair in _semitone_steps(staff))
    for tone, home in zip(tones, homes, strict=True):
        tone.spelling = _nearest(tone, home, None)
    for _ in range(_PASSES):
        sums = list(accumulate((tone.spelling for tone in tones), initial=0))
        for tone, home in zip(reversed(tones), reversed(homes), strict=True):
            first, last = bisect_left(starts, tone.start - _AROUND), bisect_right(starts, tone.start + _AROUND)
            local = (sums[last] - sums[first] - tone.spelling + home) / (last - first)
            tone.spelling = _nearest(tone, _KEY_SHARE * home + (1 - _KEY_SHARE) * local, leads_to.get(tone))


def _semitone_steps(staff: Staff) -> Iterator[tuple[Tone, Tone]]:
    for voice in staff.voices:
        chords = [each for chord in voice.chords for each in (*chord.graces, chord)]
        for chord, following in pairwise(chords):
            by_key = {tone.key: tone for tone in following.tones}
            for tone in chord.tones:
                if tone.key not in by_key and (goal := by_key.get(tone.key + 1) or by_key.get(tone.key - 1)):
                    yield tone, goal


def _nearest(tone: Tone, centre: float, goal: Tone | None) -> int:
    def cost(spelling: int) -> float:
        leads = goal is not None and abs(spelling - goal.spelling) == 5
        return abs(spelling - centre) - _LEADING_NOTE * leads + _DOUBLE_ACCIDENTAL * (abs(alteration_of(spelling)) > 1)

    return min(range(_FLATTEST + (7 * tone.key - _FLATTEST) % 12, _SHARPEST + 1, 12), key=cost)
