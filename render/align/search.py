"""Which written chord each played chord stands for: the cheapest path through the score, by Viterbi's method.

Every written chord keeps the cheapest path that ends on it, with that path's own tempo. At each played chord a path
stays (a spread chord, an ornament, an extra note), steps on by a few chords, or jumps. Where the music forks, as at
the end of a repeat, it may also cross over to another pass through the same chord.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import isqrt
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...model.limits import require_at_most
from .chords import Chord

Floats = NDArray[np.float32]
Indexes = NDArray[np.intp]

# Costs. Only their proportions matter.
_RIGHT_NOTE = -1.5
_EXTRA_NOTE = 1.0
_FREE_NOTE = -0.3
_MISSING_NOTE = 0.4
_MISSING_CHORD = 0.8
_OFF_TEMPO = 1.5
_MOST_OFF_TEMPO = 1.8
_LINGERING = 1.0
_CROSSING = 0.5
_JUMP = 14.0
_WITHIN_BAR = 4.0
_STOPPING_EARLY = 2.0
_LATER_PLACE = 0.002
"""Settles a tie between places that sound alike in favour of the first."""

_USUAL_CHORD_KEYS = 2.5
_LONGEST_STEP = 6
_FORK_CHORDS = 3
_SLACK_MS = 60
"""Added to every interval before it is compared, since a short one says little about the tempo."""
_TEMPO_MEMORY_MS = 1200
_STAY, _JUMPED = 0, _LONGEST_STEP + 1
_MOST_MOVES_KEPT = 200_000_000
_MOST_COMPARISONS = 4_000_000_000
"""About three hours of fast music, against its recording."""


class Step(NamedTuple):
    """The written chord that a played one reached, how, and the twin that the path then crossed over to, if any."""

    chord: int
    stayed: bool
    jumped: bool
    crossed_to: int | None


class _Paths(NamedTuple):
    """By written chord: the cost, the log of played over written time, the time of arrival, the keys still to come."""

    cost: Floats
    slowness: Floats
    arrival_ms: Floats
    unheard: Floats


class _Moves(NamedTuple):
    """How each path took one played chord. `crossings` gives a path's origin by its twin."""

    kinds: NDArray[np.uint8]
    jump_origin: int
    crossings: dict[int, int]


def search(written: Sequence[Chord], played: Sequence[Chord], bar_onsets: Sequence[int]) -> list[Step]:
    """A step for each played chord."""
    require_at_most(len(written) * len(played), _MOST_COMPARISONS, "pairs of a written and a played chord")
    lattice = _Lattice(written, played, bar_onsets)
    # A long piece is taken in blocks. Only the last block's moves are kept; the others are worked out again.
    block = max(_MOST_MOVES_KEPT // len(written), isqrt(len(played)))
    checkpoints, paths = [], lattice.start()
    moves: list[_Moves] = []
    for first in range(0, len(played), block):
        checkpoints.append((first, paths))
        moves.clear()
        paths = lattice.run(paths, range(first, min(first + block, len(played))), moves)
    chord, steps = int((paths.cost + lattice.stopping).argmin()), []
    for first, paths in reversed(checkpoints):
        if not moves:
            lattice.run(paths, range(first, first + block), moves)
        while moves:
            kinds, jump_origin, crossings = moves.pop()
            reached = crossings.get(chord, chord)
            kind = int(kinds[reached])
            steps.append(Step(reached, kind == _STAY, kind == _JUMPED, None if reached == chord else chord))
            chord = jump_origin if kind == _JUMPED else reached - kind
    return steps[::-1]


class _Lattice:
    def __init__(self, written: Sequence[Chord], played: Sequence[Chord], bar_onsets: Sequence[int]) -> None:
        self._played = played
        self._indexes = np.arange(len(written))
        self._has_key = _key_table([chord.keys for chord in written])
        self._has_free_key = _key_table([chord.free_keys for chord in written])
        self._has_either = np.maximum(self._has_key, self._has_free_key)
        self._sizes = self._has_key.sum(axis=0, dtype=np.float32)
        self._all_missing = np.minimum(self._sizes * _MISSING_NOTE, _MISSING_CHORD)
        self._per_right_note = _RIGHT_NOTE - self._all_missing / self._sizes
        self._place_cost = np.linspace(0, _LATER_PLACE, len(written), dtype=np.float32)
        self._patience = np.where(self._has_free_key.any(axis=0), 0.3, 1).astype(np.float32) * _LINGERING

        onsets = np.array([chord.onset_ms for chord in written], float)
        gaps_ms = onsets - _earlier(onsets, -np.inf)
        self._gaps_ms = np.minimum(gaps_ms, 1e6).astype(np.float32)
        self._log_gaps = np.log(self._gaps_ms + _SLACK_MS)
        self._log_next_gap = np.append(self._log_gaps[0, 1:], np.float32(np.log(4000)))
        passed = _earlier(self._all_missing, 0)
        self._skipping = passed.cumsum(axis=0) - passed

        opens_bar = np.diff(np.searchsorted(bar_onsets, onsets, side="right"), prepend=-1) > 0
        # Full chords earn more, so a jump must cost more if it is to need as many chords in its favour.
        self._jump = _JUMP * max(fmean(len(chord.keys) for chord in played) / _USUAL_CHORD_KEYS, 1)
        self._landing = np.where(opens_bar, self._jump, self._jump + _WITHIN_BAR).astype(np.float32)
        self._leaving = np.where(np.roll(opens_bar, -1), 0, _WITHIN_BAR).astype(np.float32)
        self._opening = np.minimum(self._all_missing.cumsum() - self._all_missing, self._landing + _WITHIN_BAR)
        self.stopping = np.minimum(self._all_missing.sum() - self._all_missing.cumsum(), _STOPPING_EARLY)
        self._origins, self._twins = _forks(written)

    def start(self) -> _Paths:
        nothing = np.zeros_like(self._sizes)
        return _Paths(nothing + np.inf, nothing, nothing, nothing)

    def run(self, paths: _Paths, rows: range, moves: list[_Moves]) -> _Paths:
        for row in rows:
            paths, kinds, jump_origin = self._advance(paths, row)
            moves.append(_Moves(kinds, jump_origin, self._cross(paths)))
        return paths

    def _advance(self, paths: _Paths, row: int) -> tuple[_Paths, NDArray[np.uint8], int]:
        time_ms, keys = self._played[row].onset_ms, list(self._played[row].keys)
        right = self._has_key[keys].sum(axis=0, dtype=np.float32)
        free = self._has_either[keys].sum(axis=0, dtype=np.float32) - right
        arriving = self._all_missing + self._note_costs(len(keys), right, free)
        waited = np.log(np.maximum(time_ms - paths.arrival_ms, 0) + _SLACK_MS) - paths.slowness

        lateness = _earlier(waited, 0) - self._log_gaps
        stepping = np.minimum(np.abs(lateness) * _OFF_TEMPO, _MOST_OFF_TEMPO)
        stepping += self._skipping
        stepping += _earlier(paths.cost, np.inf)
        lengths = stepping.argmin(axis=0)
        cost = stepping[lengths, self._indexes]
        weight = self._gaps_ms[lengths, self._indexes]
        slowness = paths.slowness.take(self._indexes - lengths - 1, mode="clip")
        slowness += lateness[lengths, self._indexes].clip(-0.7, 0.7) * weight / (weight + _TEMPO_MEMORY_MS)
        kinds = (lengths + 1).astype(np.uint8)

        leaving = paths.cost + self._leaving
        jump_origin = int(leaving.argmin())
        jumping = leaving[jump_origin] + self._landing if row else self._opening
        jumps = jumping < cost
        kinds[jumps], slowness[jumps] = _JUMPED, paths.slowness[jump_origin]
        cost = np.minimum(cost, jumping) + arriving

        staying, added = self._stay(paths, row, waited)
        stays = staying < cost
        kinds[stays] = _STAY
        cost = np.minimum(cost, staying) + self._place_cost
        advanced = _Paths(
            cost - cost.min(),
            np.where(stays, paths.slowness, slowness),
            np.where(stays, paths.arrival_ms, time_ms),
            np.where(stays, paths.unheard - added, self._sizes - right),
        )
        return advanced, kinds, jump_origin

    def _stay(self, paths: _Paths, row: int, waited: Floats) -> tuple[Floats, Floats]:
        """The cost of taking the played chord as more of the same written one, and how many of its keys that adds."""
        keys = self._played[row].keys
        fresh = list(keys - self._played[row - 1].keys)
        added = np.minimum(self._has_key[fresh].sum(axis=0, dtype=np.float32), paths.unheard)
        free = np.minimum(self._has_free_key[list(keys)].sum(axis=0, dtype=np.float32), len(keys) - added)
        lingering = np.exp(np.minimum(waited - self._log_next_gap, 0.5)) * self._patience
        return paths.cost + lingering + self._note_costs(len(keys), added, free), added

    def _note_costs(self, count: int, right: Floats, free: Floats) -> Floats:
        costs: Floats = right * self._per_right_note + free * _FREE_NOTE
        costs += (count - right - free) * _EXTRA_NOTE
        return costs

    def _cross(self, paths: _Paths) -> dict[int, int]:
        """Let each promising path take the place of a dearer one on a twin chord."""
        offered = paths.cost[self._origins] + _CROSSING
        better = np.flatnonzero(offered < np.minimum(paths.cost[self._twins], self._jump))
        if not better.size:
            return {}
        cheapest_last = better[np.argsort(-offered[better], kind="stable")]
        crossings = dict(zip(self._twins[cheapest_last].tolist(), self._origins[cheapest_last].tolist(), strict=True))
        twins = list(crossings)
        for values in paths:
            values[twins] = values[list(crossings.values())]
        paths.cost[twins] += _CROSSING
        return crossings


def _key_table(key_sets: Sequence[frozenset[int]]) -> NDArray[np.uint8]:
    """1 where a key, by row, is in a set, by column."""
    table = np.zeros((128, len(key_sets)), np.uint8)
    table[[key for keys in key_sets for key in keys], [at for at, keys in enumerate(key_sets) for _ in keys]] = 1
    return table


def _earlier(values: NDArray[np.floating], padding: float) -> Floats:
    """Row n has, for each chord, the value of the chord n + 1 before it."""
    padded = np.concatenate((np.full(_LONGEST_STEP, padding, values.dtype), values[:-1]))
    windows: Floats = sliding_window_view(padded, len(values))[::-1]
    return windows


def _forks(written: Sequence[Chord]) -> tuple[Indexes, Indexes]:
    """Pairs of passes through one chord after which the music soon goes different ways."""
    indexes = [index for index, chord in enumerate(written) if chord.identity]
    identities = [written[index].identity for index in indexes]
    sequels = [tuple(identities[at + 1 : at + 1 + _FORK_CHORDS]) for at in range(len(indexes))]
    firsts: defaultdict[object, dict[object, int]] = defaultdict(dict)
    for index, identity, sequel in zip(indexes, identities, sequels, strict=True):
        firsts[identity].setdefault(sequel, index)
    pairs = [
        (index, twin)
        for index, identity, own in zip(indexes, identities, sequels, strict=True)
        for sequel, twin in firsts[identity].items()
        if sequel != own
    ]
    origins, twins = np.array(pairs, np.intp).reshape(-1, 2).T
    return origins, twins
