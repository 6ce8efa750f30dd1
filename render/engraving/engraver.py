"""Normalised MEI to a score file. Verovio lays the music out while the caller makes the layers."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from lxml import etree

from ...formats.mei.header import credits_of
from ...formats.mei.tree import MEI, SPACES, SYMBOLS, find_all
from ...formats.svg.names import SCORE, SVG
from ...formats.svg.writer import TimingWriter
from ...formats.xml import XML_ID, Element
from ...model.errors import Warn
from ...model.score import Score
from ...model.text import one_line
from ..options import RenderOptions
from .lettering import Lettering
from .page import MARGIN, Page
from .process import Job, verovio_job
from .shapes import Shapes
from .systems import SystemReader

_STAFF_HEIGHT = 720
_UNITS_PER_OPTION_UNIT = 10
_PAGE_WIDTHS_MM = {8: 210, 16: 297}
_WIDEST_PAGE_MM = 420
_IGNORED = re.compile(r"(?:Element|Unsupported) '?<(?!lb>)(\w+)>'? within <(?!pgHead|pgFoot|rend)")
_OPTIONS = {
    # The importers use another seed, so the ids that Verovio makes now are not those in the MEI.
    "xmlIdSeed": 2,
    "mdivAll": True,
    "expandNever": True,
    "condense": "none",
    "header": "none",
    "footer": "none",
    "systemMaxPerPage": 1,
    "pageHeight": 60_000,
    "adjustPageHeight": True,
    "pageMarginTop": 25,
    "pageMarginBottom": 25,
    "pageMarginLeft": MARGIN // _UNITS_PER_OPTION_UNIT,
    "pageMarginRight": MARGIN // _UNITS_PER_OPTION_UNIT,
    "minLastJustification": 0.5,
    "svgFormatRaw": True,
    "smuflTextFont": "none",
}


class Engraving:
    """A document that Verovio is at work on."""

    def __init__(self, job: Job, mei: Element, source_ids: Collection[str], width: int, width_mm: float) -> None:
        self._job = job
        self._credits = credits_of(mei)
        self._small_print = _small_print(mei)
        self._headings = _movement_headings(mei, self._credits.title)
        named = mei.iter(*[MEI + name for name in (*SYMBOLS, *SPACES, "measure", "mdiv")])
        self._kept_ids = {element.get(XML_ID, "") for element in named}.union(source_ids)
        self._shapes = Shapes(self._kept_ids)
        self._lettering = Lettering(self._shapes)
        self._page = Page(width, width_mm, self._shapes, self._lettering)

    def write(self, stream: BinaryIO, score: Score, warn: Warn, progress: Callable[[int, int], None]) -> None:
        """Join the systems as they arrive, each symbol with its timing. `progress` is told how many of how many."""
        page, timing = self._page, TimingWriter(score)
        reader = SystemReader(self._shapes, self._lettering, self._kept_ids | timing.unattached)
        page.add_credits(self._credits._replace(title=score.title, composer=score.composer))
        for done, (drawn, count) in enumerate(self._job.results(), 1):
            system = reader.read(drawn.decode(errors="replace"))
            for name in system.ids:
                if name in self._headings:
                    page.add_movement_heading(self._headings[name])
            timing.attach_symbols(system.element)
            page.add_system(system)
            progress(done, count)
        for name in dict.fromkeys(match[1] for match in map(_IGNORED.match, self._job.complaints()) if match):
            warn(f"<{name}> is not drawn")
        page.add_small_print(self._small_print)
        if timing.unattached:
            undrawn = _undrawn(timing.unattached)
            timing.attach_symbols(undrawn)
            page.add_element(undrawn)
        page.write(stream, one_line(score.title), timing.element())


@contextmanager
def engraving(mei: Element, source_ids: Collection[str], options: RenderOptions) -> Iterator[Engraving]:
    """Start on a document. Bars and symbols keep their ids on the page, and so does all that is in `source_ids`."""
    width_mm = options.page_width_mm or _usual_width_mm(mei)
    page_width = round(width_mm / options.staff_size_mm * _STAFF_HEIGHT / _UNITS_PER_OPTION_UNIT)
    settings = {**_OPTIONS, "pageWidth": page_width}
    with verovio_job(etree.tostring(mei, encoding="UTF-8"), "mei", "svg", settings) as job:
        yield Engraving(job, mei, source_ids, page_width * _UNITS_PER_OPTION_UNIT, width_mm)


def _usual_width_mm(mei: Element) -> float:
    """A4 for chamber music, and wider paper for a conductor's score."""
    staves = len({definition.get("n") for definition in mei.iter(MEI + "staffDef")})
    return next((width for most, width in _PAGE_WIDTHS_MM.items() if staves <= most), _WIDEST_PAGE_MM)


def _movement_headings(mei: Element, title: str) -> dict[str, str]:
    movements = {movement.get(XML_ID, ""): one_line(movement.get("label", "")) for movement in find_all(mei, "mdiv")}
    return {name: label for name, label in movements.items() if len(movements) > 1 or label not in ("", title)}


def _small_print(mei: Element) -> str:
    """The source's first footer, which is where a copyright notice stands."""
    footer = next(mei.iter(MEI + "pgFoot"), None)
    return "" if footer is None else one_line(" ".join(footer.itertext()))


def _undrawn(ids: Collection[str]) -> Element:
    """Empty groups for the symbols that are played but hidden, since every id in a layer must be in the file."""
    group = etree.Element(f"{{{SVG}}}g", {"class": "undrawn"}, nsmap={None: SVG, "score": SCORE})
    for name in sorted(ids):
        etree.SubElement(group, f"{{{SVG}}}g", id=name).tail = "\n"
    return group
