"""Separately encoded parts, set one under another as a score."""

from ...model.errors import Warn
from ...model.limits import MAX_BARS, require_at_most
from ..xml import Element, local_name
from .tree import MEI, add, children, count_in, find_all, new, remove

_STAFF_SETTINGS = ("key", "meter.", "clef.", "trans.", "ppq", "dur.default", "oct.default")


def score_from_parts(parts: Element, warn: Warn) -> Element:
    """The longest part gives the sections, repeats and endings. The others join it bar by bar."""
    members = [part for part in children(parts, "part") if part.find(f".//{MEI}measure") is not None]
    score = new("score")
    if len(members) < 2:
        score.extend(members[0] if members else parts[0])
        return score
    staff_count = 0
    for part in members:
        _write_out_rests(part)
        staff_count = _renumber_staves(part, staff_count)
    definition = add(score, "scoreDef", dict(next(members[0].iter(MEI + "scoreDef"), score).items()))
    group = add(definition, "staffGrp")
    group.extend([_take_staff_group(part) for part in members])
    frame = max(members, key=lambda part: len(find_all(part, "measure")))
    bars = find_all(frame, "measure")
    for part in members:
        if part is not frame:
            if len(find_all(part, "measure")) != len(bars):
                warn(f"part {members.index(part) + 1} has fewer bars than the longest part; it starts with the others")
            _join(part, bars)
    score.extend(frame)
    return score


def _write_out_rests(part: Element) -> None:
    """A multi-bar rest becomes single bars, since other parts play during it."""
    added = 0
    for measure in find_all(part, "measure"):
        rests = find_all(measure, "multiRest")
        count = count_in(rests[0], "num") if rests else 0
        if not count:
            continue
        added += count
        require_at_most(added, MAX_BARS, "bars of rest", measure.sourceline)
        for rest in rests:
            rest.tag = MEI + "mRest"
            rest.attrib.pop("num", None)
        for _ in range(count - 1):
            bar = new("measure", {"right": measure.attrib.pop("right")} if "right" in measure.attrib else {})
            for staff in children(measure, "staff"):
                add(add(add(bar, "staff", {"n": staff.get("n", "1")}), "layer", {"n": "1"}), "mRest")
            measure.addnext(bar)


def _renumber_staves(part: Element, staves_above: int) -> int:
    numbers: dict[str, str] = {}
    for element in find_all(part, "staffDef", "staff"):
        element.set("n", numbers.setdefault(element.get("n", "1"), str(staves_above + len(numbers) + 1)))
    for element in part.iterfind(".//*[@staff]"):
        element.set("staff", " ".join(numbers.get(name, name) for name in element.get("staff", "").split()))
    for definition in find_all(part, "scoreDef"):
        _hand_down(definition, list(numbers.values()))
    return staves_above + len(numbers)


def _hand_down(definition: Element, staves: list[str]) -> None:
    """Move what a part's scoreDef says to its own staves, so that it does not reach the other parts."""
    if not find_all(definition, "staffDef"):
        add(definition, "staffGrp").extend([new("staffDef", {"n": staff}) for staff in staves])
    for name, value in definition.items():
        if name.startswith(_STAFF_SETTINGS):
            for staff in find_all(definition, "staffDef"):
                staff.set(name, staff.get(name, value))
            if not name.startswith("meter."):
                del definition.attrib[name]


def _take_staff_group(part: Element) -> Element:
    group = new("staffGrp")
    for opening in children(part, "scoreDef", "staffDef")[:1]:
        group.extend([opening] if local_name(opening) == "staffDef" else children(opening, "staffGrp"))
        if local_name(opening) == "scoreDef":
            remove(opening)
    if len(group) == 1 and local_name(group[0]) == "staffGrp":
        group = group[0]
    if part.get("label") and not find_all(group, "label"):
        group.insert(0, new("label", text=part.get("label")))
    return group


def _join(part: Element, bars: list[Element]) -> None:
    changes: list[Element] = []
    remaining = iter(bars)
    for element in find_all(part, "staffDef", "measure"):
        if local_name(element) == "staffDef":
            changes.append(element)
            continue
        bar = next(remaining, bars[-1])
        for change in changes:
            bar.addprevious(change)
        changes.clear()
        bar.extend([child for child in element if local_name(child) not in ("tempo", "reh") or _lacks(bar, child)])
        bar[:] = sorted(bar, key=lambda child: (0, count_in(child, "n")) if child.tag == MEI + "staff" else (1, 0))


def _lacks(bar: Element, mark: Element) -> bool:
    return not children(bar, local_name(mark))
