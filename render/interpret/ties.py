"""Ties, resolved in playing order, so that each pass holds only what is tied on the way that it takes."""

from collections import defaultdict

from .course import Course, Played, Tone
from .written import Note, Part

_ROUNDING_QUARTERS = 0.03


def strike_notes(course: Course) -> None:
    """Give each played event its tones."""
    waiting: defaultdict[tuple[Part, int, float], list[Tone]] = defaultdict(list)
    for played in course.played:
        event = played.event
        for note in event.notes:
            candidates = waiting[course.part_of[event.voice.staff], note.key, note.cents]
            tone = _take_tied(candidates, played, note) if candidates else None
            if tone is None:
                tone = Tone(note, played, played.start + note.quarters)
                if not note.silent and (not note.passes or played.visit.pass_number in note.passes):
                    played.tones.append(tone)
            else:
                tone.last, tone.end = played, played.start + note.quarters
                if note.ornament and not tone.note.ornament and not tone.later_ornament:
                    tone.later_ornament = played, note.ornament
            # Each note of a tremolo is struck, whether it is tied or not.
            if note.tie_start and event.tremolo is None:
                candidates.append(tone)


def _take_tied(candidates: list[Tone], played: Played, note: Note) -> Tone | None:
    candidates[:] = [tone for tone in candidates if _within_reach(tone, played)]
    if played.event.tremolo is not None:
        return None
    joined = [tone for tone in candidates if tone.last is not played and _joins(tone, played, note)]
    tone = min(joined, key=lambda tone: tone.last.event.voice != played.event.voice, default=None)
    if tone is not None:
        candidates.remove(tone)
    return tone


def _within_reach(tone: Tone, played: Played) -> bool:
    """The notes of a broken chord are tied across a gap to the chord that follows, but not across a jump."""
    visit = played.visit
    if tone.end > played.start - _ROUNDING_QUARTERS or tone.last.visit is visit:
        return not visit.opens or tone.last.visit is visit
    return tone.last.visit.end == visit.start and not visit.jumped and not visit.opens and not played.event.onset


def _joins(tone: Tone, played: Played, note: Note) -> bool:
    # What is tied from a cue note stays silent, but only within the cue's own voice.
    if (tone.note.silent or note.silent) and tone.last.event.voice != played.event.voice:
        return False
    if tone.end > played.start + _ROUNDING_QUARTERS:
        return False
    if note.tie_stop:
        return True
    # A tie whose end is not marked goes to the next note on the page, unless it could be meant for another pass.
    before, visit = tone.last.visit, played.visit
    forks = before is not visit and (
        visit.jumped or before.bar.signs.repeat_end or visit.bar.signs.ending is not before.bar.signs.ending
    )
    return not forks and tone.last.event.voice == played.event.voice and tone.end > played.start - _ROUNDING_QUARTERS
