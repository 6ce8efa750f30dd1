"""Dividing a keyboard's notes between two hands, by a beam search for the fingering with least strain."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from .written import Tone

_BEAM = 6
_REACH, _WIDEST = 12, 16
_FINGERS = 5
_HOMES = (50.0, 70.0)
_LEFT_CEILING, _RIGHT_FLOOR = 62, 58
_TOGETHER_MS = 50
_OVERLAP_MS = 80


class _Hand(NamedTuple):
    centre: float
    last_ms: int = -(10**9)
    held: tuple[Tone, ...] = ()


class _Way(NamedTuple):
    """`cut` is how many of the latest tones, from the lowest, the left hand took."""

    cost: float
    left: _Hand
    right: _Hand
    cut: int = 0
    before: "_Way | None" = None


def split_hands(tones: Sequence[Tone]) -> tuple[list[Tone], list[Tone]]:
    """The right hand's tones and the left's."""
    chords = _struck_together(tones)
    ways = [_Way(0, _Hand(_HOMES[0]), _Hand(_HOMES[1]))]
    for chord in chords:
        options = sorted((_go_on(way, chord, cut) for way in ways for cut in _cuts(chord)), key=attrgetter("cost"))
        distinct = {(round(way.left.centre), round(way.right.centre), way.cut): way for way in reversed(options)}
        ways = sorted(distinct.values(), key=attrgetter("cost"))[:_BEAM]
    cuts = []
    way: _Way | None = ways[0]
    while way is not None and way.before is not None:
        cuts.append(way.cut)
        way = way.before
    divided = list(zip(chords, reversed(cuts), strict=True))
    return [t for chord, cut in divided for t in chord[cut:]], [t for chord, cut in divided for t in chord[:cut]]


def _struck_together(tones: Sequence[Tone]) -> list[list[Tone]]:
    chords: list[list[Tone]] = []
    for onset_ms, group in groupby(sorted(tones, key=_onset_ms), key=_onset_ms):
        if not chords or onset_ms - _onset_ms(chords[-1][0]) > _TOGETHER_MS:
            chords.append([])
        chords[-1].extend(group)
    return [sorted(chord, key=attrgetter("key")) for chord in chords]


def _onset_ms(tone: Tone) -> int:
    return tone.note.onset_ms


def _cuts(chord: list[Tone]) -> Sequence[int]:
    """A cluster that no two hands could play is simply cut at middle C."""
    return range(len(chord) + 1) if len(chord) <= 3 * _FINGERS else [sum(tone.key < 60 for tone in chord)]


def _go_on(way: _Way, chord: list[Tone], cut: int) -> _Way:
    left_cost, left = _play(way.left, chord[:cut])
    right_cost, right = _play(way.right, chord[cut:])
    cost = way.cost + left_cost + right_cost
    cost += 0.22 * sum(max(tone.key - _LEFT_CEILING, 0) for tone in chord[:cut])
    cost += 0.22 * sum(max(_RIGHT_FLOOR - tone.key, 0) for tone in chord[cut:])
    now_ms = _onset_ms(chord[0])
    low, high = _still_held(left, now_ms), _still_held(right, now_ms)
    if low and high and max(tone.key for tone in low) > min(tone.key for tone in high):
        cost += 5
    if 0 < cut < len(chord):
        cost += 0.4 * max(5 - (chord[cut].key - chord[cut - 1].key), 0)
    return _Way(cost, left, right, cut, way)


def _play(hand: _Hand, tones: list[Tone]) -> tuple[float, _Hand]:
    if not tones:
        return 0, hand
    now_ms = _onset_ms(tones[0])
    kept = _still_held(hand, now_ms)
    keys = [tone.key for tone in (*kept, *tones)]
    centre = (tones[0].key + tones[-1].key) / 2
    haste = min(400 / max(now_ms - hand.last_ms, 1), 2) + 0.3
    cost = 0.12 * haste * max(abs(centre - hand.centre) - 2, 0)
    cost += 2 * _strain(tones[-1].key - tones[0].key) + 0.5 * min(_strain(max(keys) - min(keys)), 10)
    cost += 3 * max(len(tones) - _FINGERS + 1, 0) + 0.15 * (len(tones) - 1) ** 2
    # Notes of different lengths in one hand need two voices on its staff.
    ends_ms = [tone.note.end_ms for tone in tones]
    cost += 1.2 * bool(kept) + 1.2 * (max(ends_ms) - now_ms > 1.7 * (min(ends_ms) - now_ms) + _OVERLAP_MS)
    return cost, _Hand((hand.centre + 2 * centre) / 3, now_ms, (*kept, *tones)[-_FINGERS:])


def _still_held(hand: _Hand, now_ms: int) -> list[Tone]:
    return [tone for tone in hand.held if tone.note.end_ms > now_ms + _OVERLAP_MS]


def _strain(span: int) -> float:
    return 0.7 * max(span - _REACH, 0) + 2 * max(span - _WIDEST, 0)
