"""Sharing a score's systems among pages, none of them cut."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...formats.svg.boxes import Box, union
from ...formats.svg.geometry import Geometry, System


class Page(NamedTuple):
    box: Box
    systems: Sequence[System]


def paginate(geometry: Geometry, aspect: float) -> list[Page]:
    """Pages that are at most `aspect` times as high as wide, but for one whose single system is higher."""
    sheet, systems = geometry.page, geometry.systems
    if sheet.width / aspect <= sheet.height <= sheet.width * aspect or len(systems) == 1:
        return [Page(sheet, systems)]
    if all(below.box.top > above.box.top + above.box.height / 2 for above, below in pairwise(systems)):
        return list(_filled(_strips(sheet, systems), sheet.width, sheet.width * aspect))
    if sheet.height < sheet.width:
        upright = [Page(system.box._replace(top=sheet.top, bottom=sheet.bottom), [system]) for system in systems]
        return list(_filled(upright, sheet.height * aspect, sheet.height))
    across = [Page(system.box._replace(left=sheet.left, right=sheet.right), [system]) for system in systems]
    return list(_filled(across, sheet.width, sheet.width * aspect))


def _strips(sheet: Box, systems: Sequence[System]) -> Iterator[Page]:
    """Each system takes what stands above it, such as a movement's heading; the last also what stands below."""
    top = sheet.top
    for system in systems:
        bottom = max(sheet.bottom, system.box.bottom) if system is systems[-1] else system.box.bottom
        yield Page(sheet._replace(top=min(top, system.box.top), bottom=bottom), [system])
        top = bottom


def _filled(parts: Iterable[Page], width: float, height: float) -> Iterator[Page]:
    page, *rest = parts
    for part in rest:
        box = union([page.box, part.box])
        if box and box.width <= width and box.height <= height:
            page = Page(box, [*page.systems, *part.systems])
        else:
            yield page
            page = part
    yield page
