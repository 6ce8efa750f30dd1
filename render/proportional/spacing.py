"""Placing the heads and accidentals of one part in one system, so that none touches another."""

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


class Spacing(NamedTuple):
    """`crowding` is the furthest that a chord had to stand to the right of its time."""

    placed: list[Placed]
    crowding: float


def space(heads: Sequence[Head], staves: Sequence[Staff], span: Span, left_limit: float) -> Spacing:
    placed: list[Placed] = []
    skyline: dict[tuple[int, int], float] = {}
    accidentals: dict[tuple[int, int], Sign | None] = {}
    crowding = shift = 0.0
    for chord in _chords(heads, span):
        members, signs = _arranged(chord, staves, span, accidentals)
        boxes = [box for sign in signs for box in _boxes(sign, staves)]
        # No chord may stand to the left of an earlier one.
        gap = span.x(chord[0].onset_ms) - span.x(placed[-1].head.onset_ms) if placed else 0
        shift = max(0, shift - gap, *(skyline.get(band, left_limit) + _CLEARANCE - left for band, left, _ in boxes))
        for band, _, right in boxes:
            skyline[band] = max(skyline.get(band, left_limit), right + shift)
        for sign in signs:
            sign.x += shift
        if gap:
            crowding = max(crowding, shift)
        placed += members
    return Spacing(placed, crowding)


def _chords(heads: Sequence[Head], span: Span) -> Iterator[list[Head]]:
    """Heads that stand too close to be read one after the other. A row holds one note, or a unison."""
    chord: list[Head] = []
    rows: dict[tuple[int, int], Head] = {}
    for head in heads:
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


def _arranged(
    chord: list[Head], staves: Sequence[Staff], span: Span, accidentals: dict[tuple[int, int], Sign | None]
) -> tuple[list[Placed], list[Sign]]:
    """A chord on its own: of two heads a second apart one moves right, and accidentals go left from the top down."""
    heads: dict[Place, Sign] = {}
    edges: dict[tuple[int, int], float] = {}
    for head in sorted(chord, key=lambda head: (head.onset_ms, head.place.row)):
        if head.place not in heads:
            staff, row, _, shape = head.place
            sign = heads[head.place] = Sign(shape, staff, row, span.x(head.onset_ms), _size_of(head))
            sign.x = max([sign.x, *(edges.get(band, sign.x) for band in sign.bands())])
            edges.update(dict.fromkeys(sign.bands(), sign.right))
    edges = {}
    for sign in heads.values():
        for band, left, _ in _boxes(sign, staves):
            edges[band] = min(edges.get(band, left), left)
    own: dict[Place, Sign] = {}
    for place, sign in sorted(heads.items(), key=lambda item: -item[0].row):
        before = accidentals.get(place[:2])
        character = place.accidental or (NATURAL if before and sign.x - before.x < _COURTESY_REACH else "")
        accidentals[place[:2]] = sign if place.accidental else None
        if character:
            accidental = own[place] = Sign(character, sign.staff, sign.row, 0, sign.size * _ACCIDENTAL_SIZE)
            bands = accidental.bands()
            accidental.x = min(edges.get(band, sign.x) for band in bands) - _CLEARANCE - accidental.right
            edges.update(dict.fromkeys(bands, accidental.x))
    members = [Placed(head, heads[head.place], own.get(head.place)) for head in chord]
    return members, [*heads.values(), *own.values()]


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
