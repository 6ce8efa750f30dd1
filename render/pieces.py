"""What reading a source gives."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from ..formats.xml import Element
from ..model.score import Score

_ID = re.compile(r"""id\s*=\s*["']([^"'<>]+)""")


@dataclass(frozen=True, slots=True)
class Notated:
    """Normalised MEI, to be engraved. It is interpreted too, unless it comes with a `score` whose ids point into it.

    `source_ids` are the ids that the source's author gave, which are kept on the page.
    """

    mei: Element
    source_ids: Collection[str] = ()
    score: Score | None = None


@dataclass(frozen=True, slots=True)
class Drawn:
    """Finished graphics without timing, and the score whose ids point into them."""

    svg: Element
    score: Score


Piece = Notated | Drawn | Score
"""A bare `Score` has no graphics of its own, and is drawn in proportional notation."""


def ids_in(xml: str) -> set[str]:
    return set(_ID.findall(xml))
