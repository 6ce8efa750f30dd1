"""Adding, renaming and removing layers. Graphics, other layers and foreign content stay as they were.

Each edit changes the tree and returns a new view of it; the `ScoreFile` that was passed in is then out of date.
"""

from pathlib import Path

from lxml import etree

from ...model.errors import IctusError
from ...model.limits import MAX_LAYERS, require_at_most
from ...model.score import Layer
from ...model.text import one_line
from ..xml import Element
from .definitions import read_definition
from .markup import parse_block
from .names import SCORE, SCORE_NAMESPACES
from .output import write_score
from .performances import performance_markup
from .reader import ScoreFile
from .writer import first_passes, inline_elements, insert_after_defs, serialize, temporal_information


def add_layer(file: ScoreFile, layer: Layer, *, replace: bool = False) -> ScoreFile:
    """Add a layer after the others or, with `replace`, in the place of one that has its name."""
    replaced = file.layer_names.index(layer.name) if replace and layer.name in file.layer_names else None
    if replaced is None:
        require_free_name(file, layer.name)
        require_at_most(len(file.layer_names) + 1, MAX_LAYERS, "layers")
    file = _with_performances(file)
    namespace = _namespace_of(file.root)
    definitions = {event_id: each for event_id, each in first_passes(layer).items() if event_id in file.inline}
    _require_equal_counts(file)
    siblings = [*file.inline.values(), file.performances]
    additions = inline_elements(file.inline, definitions, namespace)
    additions.append(parse_block(performance_markup(layer, definitions), namespace))
    for existing, addition in zip(siblings, additions, strict=True):
        existing[-1 if replaced is None else replaced].addnext(addition)
        if replaced is not None:
            _detach(existing[replaced])
    return ScoreFile(file.root, file.path)


def rename_layer(file: ScoreFile, name: str, new_name: str) -> ScoreFile:
    index = file.layer_index(name)
    require_free_name(file, new_name)
    file = _with_performances(file)
    file.performances[index].set("name", new_name)
    return ScoreFile(file.root, file.path)


def remove_layer(file: ScoreFile, name: str) -> ScoreFile:
    index = file.layer_index(name)
    if len(file.layer_names) == 1:
        raise IctusError(f'"{name}" is the only layer', "Add another before removing it.", file.path)
    if index == 0 and file.input_voices:
        raise IctusError(f'the input voices are timed by "{name}"', "Keep this layer.", file.path)
    file = _with_performances(file)
    _require_equal_counts(file)
    for existing in [*file.inline.values(), file.performances]:
        _detach(existing[index])
    return ScoreFile(file.root, file.path)


def require_free_name(file: ScoreFile, name: str) -> None:
    if not name or name != one_line(name):
        raise IctusError(f"{name!r} cannot be a layer's name", "Use printable text on one line.", file.path)
    if name in file.layer_names:
        raise IctusError(f'there is already a layer "{name}"', "Choose another name, or remove that layer.", file.path)


def save(file: ScoreFile, path: Path | None = None) -> None:
    write_score(path or file.path, serialize(file.root))


def _with_performances(file: ScoreFile) -> ScoreFile:
    """A file with inline timing alone has nowhere to keep a name or an order, so it gains `temporal-information`."""
    if file.performances:
        return file
    score = file.score()
    performances = [
        performance_markup(layer, {event_id: read_definition(own[index]) for event_id, own in file.inline.items()})
        for index, layer in enumerate(score.layers)
    ]
    if file.temporal is not None:
        file.temporal[:0] = [parse_block(each, _namespace_of(file.root)) for each in performances]
    else:
        insert_after_defs(file.root, temporal_information(score, performances, _namespace_of(file.root)))
    return ScoreFile(file.root, file.path)


def _require_equal_counts(file: ScoreFile) -> None:
    for event_id, own in file.inline.items():
        if len(own) != len(file.performances):
            raise IctusError(
                f'the symbol "{event_id}" has {len(own)} score:midi for {len(file.performances)} layers',
                "Mend what `ictus check` lists first.",
                file.path,
                own[0].sourceline,
            )


def _namespace_of(root: Element) -> str:
    return next((namespace for namespace in root.nsmap.values() if namespace in SCORE_NAMESPACES), SCORE)


def _detach(element: Element) -> None:
    """Remove an element but keep any words that follow it: a symbol may be a `text`."""
    parent = element.getparent()
    if parent is not None:
        element.tag = "detached"
        etree.strip_elements(parent, "detached", with_tail=not (element.tail or "").strip())
