"""Placing the heads and accidentals of one part in one system, so that none touches another."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, floor
from typing import NamedTuple

from .parts import Head
from .signs import ACCIDENTALS, HEAD, NATURAL, Extent
from .staves import Place, Staff

LEDGER_REACH = 0.3

_FULL_SIZE, _SMALL_SIZE = 0.92, 0.62
_ACCIDENTAL_SIZE = 0.82
_CHORD_WIDTH = 0.9
_ALIGNED_WITHIN = 0.45
_CLEARANCE = 0.16
_COURTESY_REACH = 24


class Span(NamedTuple):
    """The page time that a system shows, from `left` to `right`."""

    from_ms: int
    to_ms: int
    left: float
    spaces_per_ms: float

    def x(self, time_ms: float) -> float:
        return self.left + (time_ms - self.from_ms) * self.spaces_per_ms

    @property
    def right(self) -> float:
        return self.x(self.to_ms)


@dataclass(slots=True)
class Sign:
    """A head or an accidental, with its left edge at `x`."""

    character: str
    staff: int
    row: int
    x: float
    size: float

    @property
    def extent(self) -> Extent:
        return ACCIDENTALS.get(self.character, HEAD)

    @property
    def right(self) -> float:
        return self.x + self.extent.width * self.size

    def bands(self) -> list[tuple[int, int]]:
        """The half spaces that it reaches into, each known by its staff and the row below it."""
        _, below, above = self.extent
        low, high = floor(self.row - 2 * below * self.size), ceil(self.row + 2 * above * self.size)
        return [(self.staff, band) for band in range(low, high)]


class Placed(NamedTuple):
    """Heads in unison share their signs."""

    head: Head
    sign: Sign
    accidental: Sign | None


def space(
    heads: Sequence[Head], staves: Sequence[Staff], span: Span, limits: tuple[float, float], most_crowding: float
) -> list[Placed] | None:
    """None if a chord would stand more than `most_crowding` to the right of its time, or pass the right limit."""
    left_limit, right_limit = limits
    placed: list[Placed] = []
    skyline: dict[tuple[int, int], float] = {}
    altered: dict[tuple[int, int], Sign | None] = {}
    shift = 0.0
    for chord in _chords(heads, span):
        own = _heads(chord, span)
        accidentals = _accidentals(own, staves, altered)
        signs = [*own.values(), *accidentals.values()]
        boxes = [box for sign in signs for box in _boxes(sign, staves)]
        # No chord may stand to the left of an earlier one.
        gap = span.x(chord[0].onset_ms) - span.x(placed[-1].head.onset_ms) if placed else 0
        shift = max(0, shift - gap, *(skyline.get(band, left_limit) + _CLEARANCE - left for band, left, _ in boxes))
        # More room for time would not help the first chord, nor one that is struck with the one before.
        if gap and shift > most_crowding:
            return None
        if placed and max(right for _, _, right in boxes) + shift > right_limit:
            return None
        for band, _, right in boxes:
            skyline[band] = max(skyline.get(band, left_limit), right + shift)
        for sign in signs:
            sign.x += shift
        placed += [Placed(head, own[head.place], accidentals.get(head.place)) for head in chord]
    return placed


def _chords(heads: Sequence[Head], span: Span) -> Iterator[list[Head]]:
    """Heads that stand too close to be read one after the other. A row holds one note, or a unison."""
    chord: list[Head] = []
    rows: dict[tuple[int, int], Head] = {}
    for head in _rivals_last(heads):
        rival = rows.get(head.place[:2], head)
        distance = span.x(head.onset_ms) - span.x(chord[0].onset_ms) if chord else 0
        in_turn = chord and head.small and head.onset_ms > chord[-1].onset_ms
        if distance > _CHORD_WIDTH or in_turn or (rival.place, rival.onset_ms) != (head.place, head.onset_ms):
            yield chord
            chord, rows = [], {}
        chord.append(head)
        rows[head.place[:2]] = head
    if chord:
        yield chord


def _rivals_last(heads: Sequence[Head]) -> list[Head]:
    """Of notes struck together on one row, such as F and F sharp, the later ones make a second chord between them."""
    rivals: defaultdict[tuple[int, int, int], dict[Place, int]] = defaultdict(dict)

    def rank(head: Head) -> tuple[int, int]:
        places = rivals[head.onset_ms, head.place.staff, head.place.row]
        return head.onset_ms, places.setdefault(head.place, len(places))

    return sorted(heads, key=rank)


def _heads(chord: list[Head], span: Span) -> dict[Place, Sign]:
    """From the bottom up. Of two heads a second apart, the upper one moves right."""
    heads: dict[Place, Sign] = {}
    first_x = span.x(chord[0].onset_ms)
    for head in sorted(chord, key=lambda head: head.place.row):
        if head.place not in heads:
            staff, row, _, shape = head.place
            x = span.x(head.onset_ms)
            sign = Sign(shape, staff, row, first_x if x - first_x < _ALIGNED_WITHIN else x, _size_of(head))
            for below in heads.values():
                if (
                    (below.staff, below.row) == (staff, row - 1)
                    and sign.x < below.right
                    and below.x < sign.right - 1e-6
                ):
                    sign.x = below.right
            heads[head.place] = sign
    return heads


def _accidentals(
    heads: dict[Place, Sign], staves: Sequence[Staff], altered: dict[tuple[int, int], Sign | None]
) -> dict[Place, Sign]:
    """From the top down, each as far right as it fits. `altered` has each row's last head, if it had an accidental."""
    edges: dict[tuple[int, int], float] = {}
    for sign in heads.values():
        for band, left, _ in _boxes(sign, staves):
            edges[band] = min(edges.get(band, left), left)
    accidentals = {}
    for place, sign in reversed(heads.items()):
        before = altered.get(place[:2])
        character = place.accidental or (NATURAL if before and sign.x - before.x < _COURTESY_REACH else "")
        altered[place[:2]] = sign if place.accidental else None
        if character:
            accidental = accidentals[place] = Sign(character, sign.staff, sign.row, 0, sign.size * _ACCIDENTAL_SIZE)
            bands = accidental.bands()
            accidental.x = min(edges.get(band, sign.x) for band in bands) - _CLEARANCE - accidental.right
            edges.update(dict.fromkeys(bands, accidental.x))
    return accidentals


def _size_of(head: Head) -> float:
    return _SMALL_SIZE if head.small else _FULL_SIZE


def _boxes(sign: Sign, staves: Sequence[Staff]) -> Iterator[tuple[tuple[int, int], float, float]]:
    """The room that a sign takes in each band, with a head's ledger lines."""
    left, right = sign.x, sign.right
    for band in sign.bands():
        yield band, left, right
    if sign.character not in ACCIDENTALS:
        for row in staves[sign.staff].ledger_rows(sign.row):
            yield (sign.staff, row), left - LEDGER_REACH, right + LEDGER_REACH
