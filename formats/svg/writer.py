"""Putting a score's layers into its graphics."""

from collections.abc import Iterable

from lxml import etree

from ...model.definition import Definition, silence
from ...model.errors import IctusError
from ...model.limits import MAX_LAYERS, require_at_most
from ...model.score import Layer, Score
from ..xml import Element, local_name
from .definitions import definition_markup
from .input_voices import input_voices_markup
from .markup import block, parse_block, parse_markup
from .names import FORMAT_VERSION, SCORE, child
from .performances import performance_markup
from .symbols import symbols_markup

_NOT_PLAYED = silence(1)
_WITH_ID = etree.XPath("descendant-or-self::*[@id]")


class TimingWriter:
    """Writes a score's timing piece by piece, so that a long one never has to be in memory as a single tree."""

    def __init__(self, score: Score) -> None:
        require_at_most(len(score.layers), MAX_LAYERS, "layers")
        self._score = score
        self._first_passes = [first_passes(layer) for layer in score.layers]
        self.unattached = set(score.symbols).union(*self._first_passes)
        """The ids of the symbols that have not been found in the graphics so far."""

    def attach_symbols(self, graphics: Element) -> None:
        """Give each symbol within `graphics` its `score:midi` elements. The prefix `score` should be in scope."""
        symbols = []
        for element in elements_with_ids(graphics):
            if (event_id := element.attrib["id"]) in self.unattached:
                self.unattached.remove(event_id)
                symbols.append(element)
        for index, definitions in enumerate(self._first_passes):
            elements = inline_elements((symbol.attrib["id"] for symbol in symbols), definitions)
            for symbol, element in zip(symbols, elements, strict=True):
                symbol.insert(index, element)

    def element(self) -> Element:
        """The `score:temporal-information` element."""
        performances = map(performance_markup, self._score.layers, self._first_passes)
        return temporal_information(self._score, list(performances))


def attach_timing(root: Element, score: Score) -> Element:
    """Make an SVG that has no timing yet into a score, in place."""
    bind_prefix(root)
    writer = TimingWriter(score)
    writer.attach_symbols(root)
    if writer.unattached:
        raise IctusError(
            f'the graphics have no element with the id "{min(writer.unattached)}"', "Give that id to its symbol."
        )
    insert_after_defs(root, writer.element())
    return root


def serialize(root: Element) -> bytes:
    return etree.tostring(root.getroottree(), encoding="UTF-8", xml_declaration=True) + b"\n"


def elements_with_ids(graphics: Element) -> list[Element]:
    elements: list[Element] = _WITH_ID(graphics)
    return elements


def first_passes(layer: Layer) -> dict[str, Definition]:
    """The definition that each symbol holds for this layer. Later passes that differ carry their own."""
    definitions: dict[str, Definition] = {}
    for track in layer.tracks:
        for event_id, definition in track.entries:
            if event_id is not None:
                definitions.setdefault(event_id, definition)
    return definitions


def inline_elements(
    event_ids: Iterable[str], definitions: dict[str, Definition], namespace: str = SCORE
) -> list[Element]:
    """A `score:midi` for each id. A symbol that the layer never plays still needs one, and gets a silent one."""
    contents = (definition_markup(definitions.get(event_id, _NOT_PLAYED)) for event_id in event_ids)
    return parse_markup("".join(f"<score:midi>{content}</score:midi>" for content in contents), namespace)


def temporal_information(score: Score, performances: list[str], namespace: str = SCORE) -> Element:
    attributes: dict[str, object] = {
        "version": FORMAT_VERSION,
        "title": score.title or None,
        "composer": score.composer or None,
    }
    content = performances + input_voices_markup(score.input_voices) + symbols_markup(score.symbols)
    return parse_block(block("score:temporal-information", attributes, content), namespace)


def insert_after_defs(root: Element, element: Element) -> None:
    defs = child(root, "defs")
    if defs is None:
        root.insert(sum(local_name(each) in ("title", "desc") for each in root[:2]), element)
    else:
        defs.addnext(element)


def bind_prefix(root: Element) -> None:
    """Declare `score` on the root, so that it is not declared again on every symbol."""
    if "score" not in root.nsmap:
        in_use = {binding[0] for _, binding in etree.iterwalk(root, events=("start-ns",)) if binding and binding[0]}
        etree.cleanup_namespaces(root, top_nsmap={"score": SCORE}, keep_ns_prefixes=["score", *in_use])
