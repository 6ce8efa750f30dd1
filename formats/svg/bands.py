"""Stand-ins for systems, in a long drawing that has none."""

from collections.abc import Iterable
from operator import itemgetter

from .boxes import Box

_LONGEST = 1.5
"""A band is at most this many times as long as the drawing is broad, which takes in any sheet of paper."""
_MOST_BANDS = 2000
_SHORTEST_SHARE = 0.5


def bands(page: Box, symbols: Iterable[Box]) -> list[Box]:
    """The page in pieces along its longer side, cut between symbols wherever there is a gap."""
    if page.width > page.height:
        return [_flipped(band) for band in _bands_down(_flipped(page), map(_flipped, symbols))]
    return _bands_down(page, symbols)


def _bands_down(page: Box, symbols: Iterable[Box]) -> list[Box]:
    longest = max(page.width * _LONGEST, page.height / _MOST_BANDS)
    # What is longer than a band, such as a layer or a line that runs through, has to be cut anyway.
    gaps = _gaps(sorted((box for box in symbols if box.height < longest), key=itemgetter(1)), page)
    found, top = [], page.top
    while page.bottom - top > longest:
        earliest, latest = top + longest * _SHORTEST_SHARE, top + longest
        cuts = [
            (max(start, earliest) + min(end, latest)) / 2 for start, end in gaps if start < latest and end > earliest
        ]
        found.append(page._replace(top=top, bottom=max(cuts, default=latest)))
        top = found[-1].bottom
    return [*found, page._replace(top=top)]


def _gaps(symbols: list[Box], page: Box) -> list[tuple[float, float]]:
    gaps, reached = [], page.top
    for box in symbols:
        if box.top >= reached:
            gaps.append((reached, box.top))
        reached = max(reached, box.bottom)
    return [*gaps, (reached, page.bottom)]


def _flipped(box: Box) -> Box:
    return Box(box.top, box.left, box.bottom, box.right)
