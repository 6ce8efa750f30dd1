"""The drawing itself, which gains timing and is otherwise left as it is."""

from collections import Counter
from difflib import get_close_matches
from pathlib import Path

from lxml import etree

from ...model.errors import IctusError, Warn
from ...model.score import Score
from ..svg.extents import XLINK_HREF
from ..svg.names import SCORE_NAMESPACES
from ..svg.reader import read_svg
from ..svg.writer import elements_with_ids, first_passes
from ..xml import Element, local_name

_NEVER_DRAWN = ("defs", "symbol", "clipPath", "mask", "marker", "pattern", "metadata")


def read_graphics(path: Path, score: Score, warn: Warn) -> Element:
    """The drawing's root, without any timing that it had, so that a score can itself be drawn on and timed again."""
    root = read_svg(path)
    for namespace in SCORE_NAMESPACES:
        # Words may follow a symbol's timing, since a symbol may be a text.
        etree.strip_elements(root, f"{{{namespace}}}midi", with_tail=False)
        etree.strip_elements(root, f"{{{namespace}}}temporal-information")
    elements = elements_with_ids(root)
    counts = Counter(element.attrib["id"] for element in elements)
    wanted = {*first_passes(score.layers[0]), *score.symbols}
    for event_id in sorted(wanted):
        if counts[event_id] > 1:
            raise IctusError(
                f'{path.name} has {counts[event_id]} elements with the id "{event_id}"', "Rename all but one."
            )
        if not counts[event_id]:
            raise IctusError(f'{path.name} has no element with the id "{event_id}"', _remedy(event_id, elements))
    for element in elements:
        if element.get("id") in wanted and any(local_name(each) in _NEVER_DRAWN for each in element.iterancestors()):
            warn(f'"{element.get("id")}" is a definition in {path.name}, so the cursor cannot show it; name its clone')
    _warn_of_outside_content(root, path, warn)
    return root


def _remedy(event_id: str, elements: list[Element]) -> str:
    for element in elements:
        if element.get("{http://www.inkscape.org/namespaces/inkscape}label") == event_id:
            return f'That is the label of the element whose id is "{element.get("id")}". Use its id.'
    close = get_close_matches(event_id, [element.attrib["id"] for element in elements], 1)
    return f'Did you mean "{close[0]}"?' if close else "In Inkscape, set the id under Object Properties."


def _warn_of_outside_content(root: Element, path: Path, warn: Warn) -> None:
    if next(root.iter("{*}script"), None) is not None:
        warn(f"{path.name} has a script, which a score should not have; Ictus never runs it")
    links = (element.get("href") or element.get(XLINK_HREF) or "#" for element in root.iter("{*}image", "{*}use"))
    if outside := [link for link in links if not link.lstrip().startswith(("#", "data:"))]:
        warn(f'{path.name} links to "{outside[0]:.80}", which is not read; embed it to make the score self-contained')
