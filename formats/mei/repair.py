"""What hand-made MEI leaves out or puts loosely, and Verovio needs."""

from ...model.errors import Warn
from ...model.limits import MAX_EVENTS, require_at_most
from ..xml import XML_ID, Element, local_name, text_of
from .tree import MEI, PREFIXES, add, children, count_in, enclosing, find_all, new, place_of, remove, unwrap, wrap

_PICTURES = ("{*}svg", MEI + "fig", MEI + "graphic")
_MOST_LINES = 100
_CLEF_LINES = {"G": "2", "F": "4", "C": "3"}
_BEAT_SIGNS = {"1": "\ueca2", "2": "\ueca3", "4": "\ueca5", "8": "\ueca7", "16": "\ueca9"}
_DOT_SIGN = "\uecb7"
_PHRASES = ("title", "name", "persName", "corpName", "geogName", "date", "ref", "q", "seg", "term", "stack")
_MARKS = ("dynam", "dir", "tempo", "hairpin", "fermata", "breath", "pedal", "harm", "trill", "mordent", "turn")


def number_streams(root: Element) -> None:
    """A staff or layer without a number has that of its place."""
    for name in ("staff", "layer"):
        for stream in root.xpath(f".//m:{name}[not(@n)]", namespaces=PREFIXES):
            stream.set("n", str(1 + len(list(stream.itersiblings(MEI + name, preceding=True)))))
    for definition in find_all(root, "scoreDef"):
        for place, staff in enumerate(find_all(definition, "staffDef"), 1):
            staff.set("n", staff.get("n", str(place)))


def repair(score: Element, warn: Warn) -> None:
    _bar_unbarred_music(score)
    _number_bars(score)
    _remove_strays(score, warn)
    _define_staves(score)
    for staff in find_all(score, "staffDef"):
        require_at_most(count_in(staff, "lines"), _MOST_LINES, "lines in a staff", staff.sourceline)
    _gather_into_section(score)
    _separate_streams(score, warn)
    _supply_staves(score)
    _house_staff_changes(score)
    _plain_words(score)
    for chord in score.xpath(".//m:chord[not(m:note)]", namespaces=PREFIXES):
        chord.tag = MEI + "space"
    for sign in score.xpath(".//m:note[@accid or @accid.ges]/m:accid", namespaces=PREFIXES):
        _join_accidentals(sign)
    for measure in find_all(score, "measure"):
        _anchor_marks(measure)
    for tempo in find_all(score, "tempo"):
        _letter_tempo(tempo)


def _number_bars(score: Element) -> None:
    measures = find_all(score, "measure")
    if not any(measure.get("n") for measure in measures):
        for number, measure in enumerate(measures, 1):
            measure.set("n", str(number))


def _remove_strays(score: Element, warn: Warn) -> None:
    """Verovio would copy a picture to the page, with any script or link that it holds. We make our own breaks."""
    for picture in list(score.iter(*_PICTURES)):
        if enclosing(picture, "score") is not None:
            warn(f"{place_of(picture)}: a picture is left out")
            remove(picture)
    for note in score.findall(f".//{MEI}note/{MEI}note"):
        warn(f"{place_of(note)}: a note within a note is left out")
        remove(note)
    for line_break in find_all(score, "pb", "sb"):
        remove(line_break)


def _plain_words(score: Element) -> None:
    """Verovio drops words that are marked up as a name, a title or the like."""
    for words in find_all(score, *_PHRASES):
        unwrap(words)


def _bar_unbarred_music(score: Element) -> None:
    for holder in find_all(score, "score", "section", "ending"):
        if staves := children(holder, "staff"):
            wrap([*staves, *children(holder, *_MARKS, "slur", "tie")], "measure", {"metcon": "false"})


def _define_staves(score: Element) -> None:
    """The score opens with a definition of every staff that it uses, and of the first key and metre."""
    opening_run = []
    for element in score.iter(MEI + "scoreDef", MEI + "staffDef", MEI + "measure"):
        if element.tag == MEI + "measure":
            break
        if enclosing(element, "scoreDef") is None:
            opening_run.append(element)
    opening = opening_run.pop(0) if opening_run and local_name(opening_run[0]) == "scoreDef" else new("scoreDef")
    score.insert(0, opening)
    groups = children(opening, "staffGrp")
    group = groups[0] if len(groups) == 1 else add(opening, "staffGrp")
    group.extend([loose for loose in children(opening, "staffGrp", "staffDef") if loose is not group])
    for later in opening_run:
        _merge(later, opening, group)
    defined = {definition.get("n") for definition in find_all(opening, "staffDef")}
    for number in dict.fromkeys(staff.get("n", "") for staff in score.iter(MEI + "staff")):
        if number not in defined:
            add(group, "staffDef", {"n": number, "clef.shape": "G"})
    for definition in find_all(opening, "staffDef"):
        definition.set("lines", definition.get("lines", "5"))
        if line := _CLEF_LINES.get(definition.get("clef.shape", "")):
            definition.set("clef.line", definition.get("clef.line", line))


def _merge(later: Element, opening: Element, group: Element) -> None:
    """Fold a definition that comes before any music into the opening one, unless it says more than attributes can."""
    staves = {definition.get("n"): definition for definition in find_all(opening, "staffDef")}
    if not staves:
        group.extend([later] if local_name(later) == "staffDef" else children(later, "staffGrp"))
        if local_name(later) == "staffDef":
            return
    if local_name(later) == "scoreDef" and len(later) == 0:
        # What is only said again must not override a staff's own value, such as a clarinet's key.
        stated = {name: value for name, value in later.items() if name != XML_ID and value != opening.get(name)}
        opening.attrib.update(stated)
        for definition in staves.values():
            definition.attrib.update(
                {name: stated[name] for name in stated if name in definition.attrib and name != "n"}
            )
        remove(later)


def _separate_streams(score: Element, warn: Warn) -> None:
    """A staff or layer with the number of an earlier one in its bar would be played as part of the same voice."""
    defined = [definition.get("n", "") for definition in find_all(score[0], "staffDef")]
    for measure in find_all(score, "measure"):
        seen: dict[str, Element] = {}
        staves = children(measure, "staff")
        for staff in staves:
            number = staff.get("n", "")
            if seen.setdefault(number, staff) is staff:
                continue
            if missing := [each for each in defined if all(other.get("n") != each for other in staves)]:
                warn(f"{place_of(measure)}: staff {number} is given twice; the second is taken for staff {missing[0]}")
                staff.set("n", missing[0])
            else:
                seen[number].extend(staff)
                remove(staff)
    for layer in score.xpath(".//m:layer[@n = preceding-sibling::m:layer/@n]", namespaces=PREFIXES):
        layer.set("n", str(1 + max(count_in(other, "n") for other in layer.getparent())))


def _supply_staves(score: Element) -> None:
    """A bar that leaves a staff out would have a hole, and at the start of a system lose its names and brackets."""
    used = set(score.xpath(".//m:staff/@n", namespaces=PREFIXES))
    order = [number for definition in find_all(score[0], "staffDef") if (number := definition.get("n", "")) in used]
    short = score.xpath(".//m:measure[m:staff][count(m:staff) < $count]", namespaces=PREFIXES, count=len(order))
    require_at_most(len(short) * len(order), MAX_EVENTS, "bars of all staves together")
    for measure in short:
        given = {staff.get("n", ""): staff for staff in children(measure, "staff")}
        for place, number in enumerate(order):
            if number not in given:
                given[number] = new("staff", {"n": number})
                add(given[number], "layer", {"n": "1"})
            measure.insert(place, given[number])


def _gather_into_section(score: Element) -> None:
    if children(score, "measure", "expansion"):
        wrap(score[1:], "section")


def _anchor_marks(measure: Element) -> None:
    """A mark that says nothing of its place is at the start of the bar, on the top staff."""
    for mark in measure.iterchildren(*[MEI + name for name in _MARKS]):
        if "startid" not in mark.attrib:
            if not mark.get("tstamp", "").replace(".", "", 1).isdecimal():
                mark.set("tstamp", "1")
            if "staff" not in mark.attrib and (staves := children(measure, "staff")):
                mark.set("staff", staves[0].get("n", ""))


def _house_staff_changes(score: Element) -> None:
    """Verovio sees a change of clef or key between bars only within a scoreDef."""
    for change in score.xpath(".//m:section/m:staffDef | .//m:ending/m:staffDef", namespaces=PREFIXES):
        previous = change.getprevious()
        if previous is None or local_name(previous) != "scoreDef":
            previous = new("scoreDef")
            change.addprevious(previous)
        (children(previous, "staffGrp") or [add(previous, "staffGrp")])[0].append(change)


def _join_accidentals(sign: Element) -> None:
    """Verovio would draw two accidentals for a note that has one as an attribute and one as a child."""
    note = sign.getparent()
    for name in ("accid", "accid.ges"):
        if note is not None and name in note.attrib:
            sign.set(name, sign.get(name, note.attrib.pop(name)))


def _letter_tempo(tempo: Element) -> None:
    """Write out a metronome mark that has only numbers, and keep one in brackets apart from the words before it."""
    sign = _BEAT_SIGNS.get(tempo.get("mm.unit", ""))
    if sign and tempo.get("mm") and not text_of(tempo):
        dots = _DOT_SIGN * (tempo.get("mm.dots") == "1")
        add(tempo, "rend", {"glyph.auth": "smufl"}, sign + dots).tail = f" = {tempo.get('mm')}"
    for words in tempo:
        if (words.tail or "").startswith("(") and words.text:
            words.tail = f" {words.tail}"
