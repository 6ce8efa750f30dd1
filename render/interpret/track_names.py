"""Names by which a performer can tell the tracks apart, and give them to `--lead`."""

from collections import Counter, defaultdict

from .course import Course
from .written import Part, Voice

_HANDS = ("upper", "lower")


def track_names(course: Course) -> dict[Voice, str]:
    """`Flute`; `Violin 1` and `Violin 2` for like parts; `Piano upper`, and `Piano upper voice 2` below it."""
    part_names = _part_names(course.parts)
    voices_above: Counter[int] = Counter()
    names: dict[Voice, str] = {}
    taken: set[str] = set()
    for voice in course.voices:
        part = course.part_of[voice.staff]
        words = [part_names[part]]
        if len(part.staves) > 1:
            place = part.staves.index(voice.staff)
            words.append(_HANDS[place] if len(part.staves) == 2 else f"staff {place + 1}")
        voices_above[voice.staff] += 1
        if voices_above[voice.staff] > 1:
            words.append(f"voice {voices_above[voice.staff]}")
        name = " ".join(words)
        while name.casefold() in taken:
            name += "′"
        taken.add(name.casefold())
        names[voice] = name
    return names


def _part_names(parts: list[Part]) -> dict[Part, str]:
    """Commas would part a list of tracks, and a bare number would be taken for a track's place."""
    alike: defaultdict[str, list[Part]] = defaultdict(list)
    for number, part in enumerate(parts, 1):
        name = " ".join(part.name.replace(",", " ").split())
        alike[f"Part {name or number}" if not name or name.isdecimal() else name].append(part)
    return {
        part: f"{name} {number}" if len(group) > 1 else name
        for name, group in alike.items()
        for number, part in enumerate(group, 1)
    }
