"""Which port and channels each part plays on. They are the same in every layer."""

from collections import defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush

from ...model import midi
from .course import Course, Tone
from .written import SAME_PLACE, Part, Pedal

_PITCHED = tuple(channel for channel in range(midi.CHANNELS) if channel != midi.DRUM_CHANNEL)


@dataclass(eq=False, slots=True)
class Desk:
    """The parts that play on some channels. There are several channels if notes are bent apart from one another.

    Parts share a desk only if they have one program throughout, and neither pedal nor bend.
    """

    parts: list[Part]
    program: int
    needs: int
    bends: bool
    shareable: bool
    port: int = 0
    channels: tuple[int, ...] = ()


def seat(course: Course) -> list[Desk]:
    """A desk for every part. One that plays only drums needs no channel but the drum channel."""
    tones: defaultdict[Part, list[tuple[float, Tone]]] = defaultdict(list)
    for played in course.played:
        tones[course.part_of[played.event.voice.staff]] += [(played.start, tone) for tone in played.tones]
    pedalled = {
        course.part_of[staff] for _, _, pedal in course.directions(Pedal) for staff in pedal.staves or course.part_of
    }
    desks = [_desk(part, tones[part], part in pedalled) for part in course.parts]
    _share(desks)
    _assign(desks)
    return desks


def _desk(part: Part, tones: list[tuple[float, Tone]], pedalled: bool) -> Desk:
    pitched = [(start, tone) for start, tone in tones if tone.note.program is not None]
    programs = [tone.note.program for _, tone in pitched if tone.note.program is not None] or [part.program]
    tunings = {(tone.note.program, tone.note.cents) for _, tone in pitched}
    bends = any(cents for _, cents in tunings)
    needs = int(bool(pitched) or not tones)
    if bends:
        # A spare channel lets a note die away before its channel is bent for another.
        needs = min(len(tunings), _most_tunings_at_once(pitched) + 1, len(_PITCHED))
    return Desk([part], programs[0], needs, bends, len(set(programs)) == 1 and not bends and not pedalled)


def _most_tunings_at_once(tones: list[tuple[float, Tone]]) -> int:
    sounding: list[tuple[float, float]] = []
    most = 1
    for start, tone in tones:
        while sounding and sounding[0][0] <= start + SAME_PLACE:
            heappop(sounding)
        heappush(sounding, (tone.end, tone.note.cents))
        most = max(most, len({cents for _, cents in sounding}))
    return most


def _share(desks: list[Desk]) -> None:
    """Most players have one synth, so like instruments share channels until all fit one port, if they can."""
    excess = sum(desk.needs for desk in desks) - len(_PITCHED)
    first_of: dict[int, Desk] = {}
    for desk in list(desks):
        if (
            excess > 0
            and desk.shareable
            and desk.needs
            and (host := first_of.setdefault(desk.program, desk)) is not desk
        ):
            host.parts += desk.parts
            desks.remove(desk)
            excess -= 1


def _assign(desks: list[Desk]) -> None:
    free = [list(_PITCHED)]
    if sum(desk.needs for desk in desks) <= len(_PITCHED):
        for desk in desks:
            if desk.needs == 1 and (wanted := desk.parts[0].channel) is not None and wanted in free[0]:
                desk.channels = (wanted,)
                free[0].remove(wanted)
    for desk in desks:
        if desk.channels or not desk.needs:
            continue
        if all(len(channels) < desk.needs for channels in free):
            free.append(list(_PITCHED))
        desk.port = next(port for port, channels in enumerate(free) if len(channels) >= desk.needs)
        desk.channels = tuple(free[desk.port][: desk.needs])
        del free[desk.port][: desk.needs]
