"""A choice of movements and parts."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...model.errors import IctusError
from .. import hints
from ..xml import XML_ID, Element, local_name, text_of
from .tree import MEI, children, enclosing, find_all, remove, targets

_RANGE = re.compile(r"(\d{1,6})(?:-(\d{1,6}))?")
_FOR_ALL_PARTS = ("tempo", "reh", "repeatMark", "mNum")
_ROAD_SIGN = re.compile(
    r"\b(d\.\s?[cs]\b|da capo|dal segno|segno|coda|fine|rit|riten\w*|ritard\w*|rall\w*|accel\w*|tempo|mosso)\b",
    re.IGNORECASE,
)


class _Part(NamedTuple):
    name: str
    staves: tuple[str, ...]


def select(mei: Element, parts: Sequence[str], movements: Sequence[str]) -> None:
    """Cut normalised MEI down. Each wish is a name or part of one, a number from 1, or a range such as `2-4`."""
    if movements:
        everything = find_all(mei, "mdiv")
        chosen = _chosen(movements, [movement.get("label", "") for movement in everything], "movement")
        for index, movement in enumerate(everything):
            if index not in chosen:
                remove(movement)
    if parts:
        _select_parts(mei, parts)


def _select_parts(mei: Element, wishes: Sequence[str]) -> None:
    """A part is known from movement to movement by its name and its rank among those of that name."""
    casts = {movement: _parts_of(movement) for movement in find_all(mei, "mdiv")}
    roles = list(dict.fromkeys(role for cast in casts.values() for role in cast))
    chosen = {roles[index] for index in _chosen(wishes, [name for name, _ in roles], "part")}
    for movement, cast in casts.items():
        if staves := [staff for role, part in cast.items() if role in chosen for staff in part.staves]:
            _keep_staves(movement, staves)
        else:
            remove(movement)


def _chosen(wishes: Sequence[str], names: list[str], what: str) -> set[int]:
    chosen: set[int] = set()
    folded = [name.casefold() for name in names]
    for wish in wishes:
        wanted = wish.strip().casefold()
        if span := _RANGE.fullmatch(wanted):
            first, last = int(span[1]), int(span[2] or span[1])
            found = list(range(first - 1, last)) if first >= 1 and last <= len(names) else []
        else:
            found = [index for index, name in enumerate(folded) if name == wanted]
            found = found or [index for index, name in enumerate(folded) if wanted and wanted in name]
        if not found:
            listed = ", ".join(f"{number} {name}".strip() for number, name in enumerate(names, 1))
            raise IctusError(f'there is no {what} "{wish}"', f"Choose from: {listed}.")
        chosen.update(found)
    return chosen


def _parts_of(movement: Element) -> dict[tuple[str, int], _Part]:
    opening = next(movement.iter(MEI + "scoreDef"), movement)
    staves: dict[Element, list[str]] = {}
    for definition in find_all(opening, "staffDef"):
        staves.setdefault(_owner(definition), []).append(definition.get("n", ""))
    parts: dict[tuple[str, int], _Part] = {}
    for owner, numbers in staves.items():
        name = _name(owner)
        parts[name, sum(other == name for other, _ in parts)] = _Part(name, tuple(numbers))
    return parts


def _owner(staff: Element) -> Element:
    """A staff without a name belongs to the named or braced group around it, such as a piano's."""
    group = enclosing(staff, "staffGrp")
    if _name(staff) or group is None or children(group, "staffGrp"):
        return staff
    braced = any(each.get("symbol") == "brace" for each in (group, *children(group, "grpSym")))
    return group if braced or _name(group) or children(group, "instrDef") else staff


def _name(owner: Element) -> str:
    unshown = [instrument.get(hints.PART_NAME, "") for instrument in children(owner, "instrDef")]
    return next(filter(None, [*map(text_of, children(owner, "label")), *unshown]), "")


def _keep_staves(movement: Element, staves: list[str]) -> None:
    gone: set[str | None] = set()
    for element in find_all(movement, "staff", "staffDef"):
        if element.get("n") not in staves:
            gone.update(inner.get(XML_ID) for inner in element.iter())
            remove(element)
    for group in reversed(find_all(movement, "staffGrp")):
        if not find_all(group, "staffDef"):
            remove(group)
    for measure in find_all(movement, "measure"):
        for mark in [child for child in measure if child.tag != MEI + "staff"]:
            _keep_mark(mark, staves, gone)
    for event in movement.iterfind(f".//{MEI}layer//*[@staff]"):
        if event.get("staff") not in staves:
            del event.attrib["staff"]


def _keep_mark(mark: Element, staves: list[str], gone: set[str | None]) -> None:
    """Tempo marks, rehearsal marks and jumps are written once but hold for everyone, so they move to the top staff."""
    own = [staff for staff in targets(mark, "staff") if staff in staves]
    adrift = [end for end in ("startid", "endid") if gone.intersection(targets(mark, end))]
    if not adrift and (own or "staff" not in mark.attrib):
        if own:
            mark.set("staff", " ".join(own))
    elif _holds_for_all(mark):
        for end in adrift:
            del mark.attrib[end]
        mark.set("staff", staves[0])
        mark.set("tstamp", mark.get("tstamp", "1"))
    else:
        remove(mark)


def _holds_for_all(mark: Element) -> bool:
    kind = local_name(mark)
    return kind in _FOR_ALL_PARTS or (kind == "dir" and _ROAD_SIGN.search(text_of(mark)) is not None)
