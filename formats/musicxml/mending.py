"""Changes to a score that keep its meaning, and spare Verovio what it misreads or crashes on."""

import re
from collections.abc import Iterator
from itertools import count

from lxml import etree

from ...model.errors import Warn
from ...model.limits import MAX_BARS, MAX_EVENTS, require_at_most
from ..xml import Element
from .numbers import whole

_MAX_STAVES_IN_PART = 64
_VALID_ID = re.compile(r"[^\W\d][\w.-]*")
_JUMP_ATTRIBUTES = ("dacapo", "dalsegno", "tocoda", "fine", "segno", "coda", "forward-repeat")
_SYMBOLS = {
    "segno": "\ue047",
    "coda": "\ue048",
    "metNoteHalfUp": "\ueca3",
    "metNoteQuarterUp": "\ueca5",
    "metNote8thUp": "\ueca7",
    "metAugmentationDot": "\uecb7",
}


def mend(root: Element, warn: Warn) -> None:
    """Leave every part listed and of one length, and every note and measure with an id of its own."""
    require_at_most(root.xpath("count(part/measure/note)"), MAX_EVENTS, "notes and rests")
    etree.strip_elements(root, "image", "credit-image", "link", "part-link", with_tail=False)
    _match_part_list(root, warn)
    parts = root.findall("part")
    _pad_parts(parts)
    for part in parts:
        _declare_staves(part)
        _drop_visual_tempo_offsets(part)
        _free_stray_chord_notes(part)
        _merge_notations(part)
        _respell_signs(part)
    _keep_true_multiple_rests(parts)
    _give_ids(root)


def withhold_form(root: Element) -> None:
    """Remove endings, repeat counts and jumps, once they have been read.

    Verovio would unfold them as it imports, without a limit, and it loses bars in endings that are not closed.
    """
    etree.strip_elements(root, "ending", with_tail=False)
    for element in root.iter("repeat", "sound", "barline"):
        for name in ("times", *_JUMP_ATTRIBUTES):
            element.attrib.pop(name, "")


def _match_part_list(root: Element, warn: Warn) -> None:
    listing = root.find("part-list")
    if listing is None:
        listing = etree.Element("part-list")
        root.findall("part")[0].addprevious(listing)
    for extra in root.findall("part-list")[1:]:
        listing.extend(list(extra))
        root.remove(extra)
    parts = root.findall("part")
    used = {part.get("id") for part in parts}
    waiting = {entry.get("id"): entry for entry in reversed(listing.findall("score-part"))}
    part_of: dict[Element, Element] = {}
    for part in parts:
        key = part.get("id")
        if key not in waiting:
            key = next((other for other in reversed(waiting) if other not in used), key)
        if key not in waiting:
            warn(f'part "{part.get("id", "")}" is not in the list of parts, so it has no name or instrument')
            waiting[key] = etree.SubElement(listing, "score-part")
        part_of[waiting.pop(key)] = part
    for number, entry in enumerate(listing.findall("score-part"), 1):
        if entry in part_of:
            entry.set("id", f"P{number}")
            part_of[entry].set("id", f"P{number}")
        else:
            listing.remove(entry)
    ordered = [part_of[entry] for entry in listing.findall("score-part")]
    if ordered != parts:
        root.extend(ordered)


def _pad_parts(parts: list[Element]) -> None:
    longest = max((part.findall("measure") for part in parts), key=len)
    require_at_most(len(longest), MAX_BARS, "bars")
    require_at_most(len(longest) * len(parts), MAX_EVENTS, "bars in all parts together")
    for part in parts:
        measures = part.findall("measure")
        measures += [etree.SubElement(part, "measure") for _ in longest[len(measures) :]]
        for number, (measure, model) in enumerate(zip(measures, longest, strict=True), 1):
            measure.set("number", model.get("number", str(number)))


def _declare_staves(part: Element) -> None:
    """Verovio counts a part's staves once, in its first attributes."""
    staves = max((whole(text) for text in {element.text for element in part.iter("staves", "staff")}), default=1)
    require_at_most(staves, _MAX_STAVES_IN_PART, "staves in one part", part.sourceline)
    etree.strip_elements(part, "staves", with_tail=False)
    measure = part.findall("measure")[0]
    first = next(measure.iterchildren("attributes", "note"), None)
    if first is None or first.tag == "note":
        first = etree.Element("attributes")
        measure.insert(0, first)
    declaration = etree.Element("staves")
    declaration.text = str(max(staves, 1))
    first.insert(sum(child.tag in ("divisions", "key", "time") for child in first), declaration)


def _drop_visual_tempo_offsets(part: Element) -> None:
    """An offset moves only the print unless it says otherwise, but Verovio moves the tempo with it."""
    for offset in part.findall("measure/direction/offset"):
        direction = offset.getparent()
        assert direction is not None
        if offset.get("sound") != "yes" and direction.xpath("sound/@tempo | direction-type/metronome"):
            direction.remove(offset)


def _free_stray_chord_notes(part: Element) -> None:
    """Verovio loses a chord note that follows a backup, a forward or a rest, or opens a bar."""
    for sign in part.findall("measure/note/chord"):
        note = sign.getparent()
        assert note is not None
        previous = next(note.itersiblings("note", "backup", "forward", preceding=True), None)
        if previous is None or previous.tag != "note":
            note.remove(sign)
        elif previous.find("rest") is not None:
            backup = etree.Element("backup")
            etree.SubElement(backup, "duration").text = previous.findtext("duration")
            note.addprevious(backup)
            note.remove(sign)


def _merge_notations(part: Element) -> None:
    """Verovio reads only the first of a note's `notations` that is printed."""
    for note in part.xpath("measure/note[notations[2]]"):
        printed = [notations for notations in note.iterchildren("notations") if notations.get("print-object") != "no"]
        for extra in printed[1:]:
            printed[0].extend(list(extra))
            note.remove(extra)


def _respell_signs(part: Element) -> None:
    """Verovio drops shakes, symbols, a line break that ends a run of words, and a mid-bar repeat with no style."""
    for barline in part.xpath("measure/barline[@location='middle'][repeat]"):
        etree.strip_elements(barline, "bar-style")
        forward = barline.find("repeat[@direction='forward']") is not None
        etree.SubElement(barline, "bar-style").text = "heavy-light" if forward else "light-heavy"
    for sign in part.iter("shake", "symbol", "words"):
        text, following = sign.text or "", sign.getnext()
        if sign.tag == "shake":
            sign.tag = "inverted-mordent"
            sign.set("long", "yes")
        elif sign.tag == "symbol" and text in _SYMBOLS:
            sign.tag, sign.text = "words", _SYMBOLS[text]
        elif text.endswith("\n") and following is not None and following.tag == "words" and following.text:
            sign.text, following.text = text[:-1], f"\n{following.text}"


def _keep_true_multiple_rests(parts: list[Element]) -> None:
    """Verovio drops the bars under a multi-bar rest, so it stays only where nothing happens in them in any part."""
    columns = list(zip(*(part.findall("measure") for part in parts), strict=True))
    for index, column in enumerate(columns):
        rests = [rest for measure in column for rest in measure.findall("attributes/measure-style/multiple-rest")]
        if not rests:
            continue
        bars = whole(rests[0].text)
        agreed = all(whole(measure.findtext("attributes/measure-style/multiple-rest")) == bars for measure in column)
        if not (agreed and 1 < bars <= len(columns) - index and _only_rest(columns[index : index + bars])):
            for measure in column:
                etree.strip_elements(measure, "multiple-rest", with_tail=False)


def _only_rest(columns: list[tuple[Element, ...]]) -> bool:
    sounds = "note[not(rest)] | note/notations/fermata"
    changes = f"{sounds} | direction | sound | attributes[key or time or clef] | barline[repeat or ending]"
    return not any(measure.xpath(f"{sounds} | barline/ending") for measure in columns[0]) and not any(
        measure.xpath(changes) for column in columns[1:] for measure in column
    )


def _give_ids(root: Element) -> None:
    taken = set(map(str, root.xpath("//@id")))
    seen: set[str] = set()
    for tag in ("note", "measure"):
        fresh = _unused_ids(tag[0], taken)
        for element in root.iter(tag):
            own = element.get("id", "")
            if not own or own in seen or not _VALID_ID.fullmatch(own):
                element.set("id", next(fresh))
            else:
                seen.add(own)


def _unused_ids(prefix: str, taken: set[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{prefix}-{number}") not in taken)
