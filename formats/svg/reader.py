"""Opening a score file. Layers are read when they are asked for, since a performance needs only one."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from ...model.errors import IctusError
from ...model.input_voice import InputVoice
from ...model.limits import MAX_LAYERS, MAX_SCORE_BYTES, require_at_most
from ...model.score import Layer, Score, Symbol
from ...model.text import one_line
from ..files import read_bytes
from ..xml import LAST_EXACT_LINE, Element, exact_lines, local_name, parse_xml, root_name, text_of
from .input_voices import read_input_voice
from .moritz.inline_score import InlineScore
from .names import FORMAT_VERSION, SCORE, ElementError, child, children, fault, has_class, integer, score_elements
from .performances import PerformanceReader
from .sizes import require_few_enough_messages, track_messages
from .symbols import read_symbols

_RENDER_IT = "If it is a source, make a score of it first: ictus render SOURCE -o score.svg"


class ScoreFile:
    """A score's tree, with its timing read from it. Symbols that have no id are given one in `root`."""

    def __init__(self, root: Element, path: Path) -> None:
        self.root = root
        self.path = path
        self._layers: dict[int, Layer] = {}
        with self._errors_placed():
            self.temporal = _temporal_information(root)
            self.performances = list(children(self.temporal, "performance"))
            self._inline_score = None if self.performances else InlineScore(root)
            count = self._inline_score.layer_count if self._inline_score else len(self.performances)
            require_at_most(count, MAX_LAYERS, "layers")
        names = [one_line(performance.get("name", "")) for performance in self.performances] or [""] * count
        self.layer_names = tuple(name or f"layer-{number}" for number, name in enumerate(names, 1))

    @cached_property
    def title(self) -> str:
        return self._heading("title", "mainTitle") or one_line(text_of(child(self.root, "title"))) or self.path.stem

    @cached_property
    def composer(self) -> str:
        return self._heading("composer", "author")

    @cached_property
    def inline(self) -> Mapping[str, list[Element]]:
        """Each symbol's `score:midi` elements, by the symbol's id."""
        found: dict[str, list[Element]] = {}
        for element in score_elements(self.root, "midi"):
            symbol = element.getparent()
            if symbol is not None and (event_id := symbol.get("id")) is not None:
                found.setdefault(event_id, []).append(element)
        return found

    @cached_property
    def symbols(self) -> Mapping[str, Symbol]:
        with self._errors_placed():
            return read_symbols(self.temporal)

    @cached_property
    def input_voices(self) -> tuple[InputVoice, ...]:
        with self._errors_placed():
            if self._inline_score:
                return self._inline_score.input_voices()
            track_count = len(list(children(self.performances[0], "track")))
            return tuple(read_input_voice(voice, track_count) for voice in children(self.temporal, "input-voice"))

    def layer_index(self, name: str | None) -> int:
        """Where a layer stands, from 0, given its name or its number from 1. None is the first."""
        names = self.layer_names
        for choices in (names, [each.casefold() for each in names], [str(n + 1) for n in range(len(names))]):
            for wanted in (name or names[0], (name or "").casefold()):
                if wanted in choices:
                    return choices.index(wanted)
        raise IctusError(f'there is no layer "{name}"', f"Choose one of: {', '.join(names)}.", self.path)

    def layer(self, name: str | None = None) -> Layer:
        return self.layer_at(self.layer_index(name))

    def layer_at(self, index: int) -> Layer:
        if index not in self._layers:
            name = self.layer_names[index]
            with self._errors_placed():
                layer = (
                    self._inline_score.layer(index, name)
                    if self._inline_score
                    else PerformanceReader(self.inline, index).layer(self.performances[index], name)
                )
                require_few_enough_messages(sum(sum(track_messages(track)) for track in layer.tracks))
            self._layers[index] = layer
        return self._layers[index]

    def score(self, only: Layer | None = None) -> Score:
        """The score with all of its layers, or with `only` that one."""
        layers = (only,) if only else tuple(map(self.layer_at, range(len(self.layer_names))))
        return Score(self.title, self.composer, layers, self.symbols, self.input_voices)

    def placed(self, errors: list[IctusError]) -> list[IctusError]:
        """The errors with this file's name and their exact lines."""
        far = [each for each in errors if isinstance(each, ElementError) and (each.line or 0) > LAST_EXACT_LINE]
        if far:
            lines = exact_lines(read_bytes(self.path, MAX_SCORE_BYTES), self.root, {each.element for each in far})
            for each in far:
                each.line = lines.get(each.element, each.line)
        return [each.within(self.path) for each in errors]

    def _heading(self, attribute: str, moritz_class: str) -> str:
        if self.temporal is not None:
            return one_line(self.temporal.get(attribute, ""))
        texts = (text for text in self.root.iter("{*}text") if has_class(text, moritz_class))
        return one_line(text_of(next(texts, None)))

    @contextmanager
    def _errors_placed(self) -> Iterator[None]:
        try:
            yield
        except IctusError as error:
            raise self.placed([error])[0] from None


def open_score_file(path: Path) -> ScoreFile:
    return ScoreFile(read_svg(path), path)


def read_svg(path: Path) -> Element:
    """The root of an SVG or gzipped SVG file, whether or not it has timing."""
    data = read_bytes(path, MAX_SCORE_BYTES)
    try:
        root = parse_xml(data, drawing=True)
    except IctusError as error:
        if not _may_be_svg(data):
            raise IctusError("this is not an SVG score", _RENDER_IT, path) from None
        raise error.within(path) from None
    if local_name(root) != "svg":
        raise IctusError(f"this is not an SVG score: its root is <{local_name(root)}>", _RENDER_IT, path)
    return root


def _may_be_svg(data: bytes) -> bool:
    try:
        return root_name(data) == "svg"
    except IctusError:
        return True


def _temporal_information(root: Element) -> Element | None:
    # Its usual place comes first: lxml's search looks ahead for a second match, through the whole drawing.
    temporal = root.find(f"{{{SCORE}}}temporal-information")
    if temporal is None:
        temporal = next(score_elements(root, "temporal-information"), None)
    if temporal is not None and (version := integer(temporal, "version", 1, default=1)) > FORMAT_VERSION:
        raise fault(
            temporal, f"this score is in version {version} of the format, newer than {FORMAT_VERSION}", "Upgrade Ictus."
        )
    return temporal
