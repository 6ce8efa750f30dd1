"""The route through a movement: its measures as they stand, or as an `expansion` lists them."""

from collections.abc import Iterator, Mapping
from itertools import islice

from ....formats import hints
from ....formats.mei.tree import MEI, children, targets
from ....formats.xml import XML_ID, Element, local_name
from ....model.errors import IctusError
from ....model.limits import MAX_BARS, MAX_EVENTS, MAX_NESTING, require_at_most
from ..omissions import Omissions
from ..written import Leg, WrittenBar

_HOLDERS = ("section", "ending", "measure")


def check_expansion(mei: Element, wanted: str) -> None:
    expansions = list(mei.iter(f"{MEI}expansion"))
    if not any(wanted in _names(expansion) for expansion in expansions):
        names = ", ".join(expansion.get("label") or expansion.get(XML_ID, "") for expansion in expansions)
        raise IctusError(f'there is no expansion "{wanted}"', f"Choose one of {names}." if names else "It has none.")


def _names(expansion: Element) -> tuple[str | None, ...]:
    return expansion.get(XML_ID), expansion.get("label"), expansion.get("n"), expansion.get("type")


class Router:
    def __init__(
        self, score: Element, bars: Mapping[Element, list[WrittenBar]], wanted: str | None, omissions: Omissions
    ) -> None:
        self._score = score
        self._bars = bars
        self._wanted = wanted
        self._omissions = omissions
        self._by_id = {part.get(XML_ID): part for part in score.iter([MEI + name for name in (*_HOLDERS, "expansion")])}
        self._steps = 0

    def route(self) -> list[Leg]:
        legs = list(islice(self._legs(self._score, (), expanded=False), MAX_BARS + 1))
        require_at_most(len(legs), MAX_BARS, "bars when the expansion is written out")
        return legs

    def _legs(self, element: Element, within: tuple[Element, ...], *, expanded: bool) -> Iterator[Leg]:
        self._steps += 1
        require_at_most(self._steps, MAX_EVENTS, "sections when the expansion is written out")
        require_at_most(len(within), MAX_NESTING, "levels of sections and expansions", element.sourceline)
        if element in self._bars:
            yield from (Leg(bar, expanded) for bar in self._bars[element])
            return
        # An expansion may list the section that holds it, and then means that section as it stands.
        expansion = element if local_name(element) == "expansion" else self._chosen(element)
        listed = [] if expansion is None or expansion in within else self._listed(expansion)
        inner = (*within, expansion if listed and expansion is not None else element)
        expanded |= expansion is not None and bool(listed) and expansion.get(hints.KEEPS_SIGNS) != "true"
        for part in listed or children(element, *_HOLDERS):
            yield from self._legs(part, inner, expanded=expanded)

    def _chosen(self, holder: Element) -> Element | None:
        expansions = children(holder, "expansion")
        asked_for = [expansion for expansion in expansions if self._wanted and self._wanted in _names(expansion)]
        # Humdrum's list without repeats is an extra for analysts, and Verovio may import it alone.
        usual = [expansion for expansion in expansions if expansion.get("type") != "norep"]
        return next(iter(asked_for or usual), None)

    def _listed(self, expansion: Element) -> list[Element]:
        names = list(targets(expansion, "plist"))
        for name in names:
            if name not in self._by_id:
                place = next(iter(self._bars.values()))[0].place
                self._omissions.add(f'an expansion lists "{name}", which is not a section of this movement', place)
        return [self._by_id[name] for name in names if name in self._by_id]
