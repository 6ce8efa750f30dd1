"""Every rule of the score file, applied to the whole file. The reader stops at the first fault; this lists them all."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from lxml import etree

from ...model import midi
from ...model.definition import Definition
from ...model.errors import IctusError
from ..xml import Element, local_name
from .definitions import read_definition, read_message
from .moritz.inline_score import alternatives_by_symbol
from .names import SCORE, SVG, children, fault, has_class
from .reader import ScoreFile
from .writer import elements_with_ids

SCHEMA_PATH = Path(__file__).with_name("schema") / "score.xsd"

_MOST_SCHEMA_FAULTS = 100


def check_score(file: ScoreFile) -> list[IctusError]:
    """The faults of a score, by line."""
    symbols = alternatives_by_symbol(file.root)
    faults = [
        *_layer_count_faults(file, symbols),
        *_definition_faults(file, symbols),
        *_id_faults(file),
        *_name_faults(file),
        *(each for index in range(len(file.layer_names)) for each in _raised_by(partial(file.layer_at, index))),
        *_raised_by(lambda: (file.symbols, file.input_voices)),
    ]
    faults = file.placed(faults)
    if file.temporal is not None:
        explained = {each.line for each in faults}
        faults += [each for each in file.placed(list(_schema_faults(file.temporal))) if each.line not in explained]
    distinct = {(each.line or 0, each.problem): each for each in faults}
    return [distinct[key] for key in sorted(distinct)]


def _raised_by(read: Callable[[], object]) -> list[IctusError]:
    try:
        read()
    except IctusError as error:
        return [error]
    return []


def _layer_count_faults(file: ScoreFile, symbols: dict[Element, list[Element]]) -> Iterator[IctusError]:
    usual = Counter(map(len, symbols.values())).most_common(1)
    expected = len(file.performances) or usual[0][0]
    for symbol, own in symbols.items():
        if len(own) != expected:
            yield fault(
                symbol,
                f'the symbol "{symbol.get("id", "")}" has {len(own)} layers, but the score has {expected}',
                "Give every symbol one score:midi for each layer.",
            )


def _definition_faults(file: ScoreFile, symbols: dict[Element, list[Element]]) -> Iterator[IctusError]:
    elements = [
        (element, has_class(symbol, "rest", "outputRest"))
        for symbol, own in symbols.items()
        for element in own
        if local_name(element) == "midi"
    ]
    elements += [(entry, False) for entry in _entries(file) if next(entry.iterchildren("*"), None) is not None]
    sound: set[tuple[bytes, bool]] = set()
    for element, rest in elements:
        key = etree.tostring(element, with_tail=False), rest
        if key not in sound:
            faults = _raised_by(partial(read_definition, element)) or list(_content_faults(element, rest))
            yield from faults
            if not faults:
                sound.add(key)


def _content_faults(element: Element, rest: bool) -> Iterator[IctusError]:
    definition = read_definition(element)
    if local_name(element) == "midi":
        yield from _schema_faults(element)
    for group in element.iter("{*}noteOffs", "{*}noteOns"):
        for message in children(group, "msg"):
            data = read_message(message)
            if not (midi.is_note_off(data) if local_name(group) == "noteOffs" else data[0] & 0xF0 == midi.NOTE_ON):
                problem = f'"{message.get("m")}" does not belong in <{local_name(group)}>'
                yield fault(message, problem, "Move it to the group for its kind of message.")
    if _has_twin_envelopes(definition):
        yield fault(element, "two envelopes move the same controller", "Merge them into one.")
    if rest and any(moment.note_ons for moment in definition.moments):
        yield fault(element, "a rest has noteOns", "Move them to a note or a chord.")
    elif rest and len(definition.moments) > 1:
        yield fault(element, "a rest has more than one moment", "Give the later ones a <midi-msgs> of their own.")


def _has_twin_envelopes(definition: Definition) -> bool:
    return len({(envelope.status, envelope.number) for envelope in definition.envelopes}) < len(definition.envelopes)


def _id_faults(file: ScoreFile) -> Iterator[IctusError]:
    entries = list(_entries(file))
    used = {entry.get("event-id") for entry in entries}
    present: set[str] = set()
    for element in elements_with_ids(file.root):
        event_id = element.attrib["id"]
        if event_id in present and event_id in used:
            yield fault(element, f'the id "{event_id}" is used twice', "Give each symbol an id of its own.")
        present.add(event_id)
    for entry in entries:
        target = entry.get("event-id")
        if target is not None and target not in present:
            yield fault(entry, f'no element has the id "{target}"', "Correct the event-id, or restore the symbol.")


def _name_faults(file: ScoreFile) -> Iterator[IctusError]:
    for index, (performance, name) in enumerate(zip(file.performances, file.layer_names, strict=False)):
        if name in file.layer_names[:index]:
            yield fault(performance, f'two layers are called "{name}"', "Rename one.")


def _entries(file: ScoreFile) -> Iterator[Element]:
    for performance in file.performances:
        for track in children(performance, "track"):
            yield from children(track, "midi-msgs")


def _schema_faults(element: Element) -> Iterator[IctusError]:
    schema = _schema()
    if schema.validate(element) or schema.validate(copy := _in_usual_namespaces(element)):
        return
    originals = dict(zip(copy.iter("*"), element.iter("*"), strict=True))
    for entry in list(schema.error_log)[:_MOST_SCHEMA_FAULTS]:
        found = copy.getroottree().xpath(entry.path or ".", namespaces={"score": SCORE})
        problem = entry.message.replace(f"{{{SVG}}}", "").replace(f"{{{SCORE}}}", "score:").rstrip(".")
        yield fault(originals[found[0]] if found else element, problem, "The schema gives the allowed content.")


def _in_usual_namespaces(element: Element) -> Element:
    """A copy as we would write it. Readers take inner elements in any namespace, and pass over editors' attributes."""
    copy = etree.Element(f"{{{SCORE}}}{local_name(element)}", nsmap={None: SVG, "score": SCORE})
    copies = {element: copy}
    for each in element.iter("*"):
        if (parent := each.getparent()) is not None and each is not element:
            copies[each] = etree.SubElement(copies[parent], f"{{{SVG}}}{local_name(each)}")
        copies[each].attrib.update({name: text for name, text in each.items() if name != "id" and "{" not in name})
    return copy


@cache
def _schema() -> etree.XMLSchema:
    return etree.XMLSchema(file=str(SCHEMA_PATH))
