"""What the controllers of a part do, as lanes of curves."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import NamedTuple

from ...model import midi
from ...model.composing.envelopes import CONTROLLERS, KINDS
from ...model.envelope import ENVELOPE_KINDS, NUMBERED_KINDS, Point, value_at
from ...model.score import Track
from .folding import Folding

_NAMES = {number: name.replace("_", " ") for name, number in CONTROLLERS.items()}
_KIND_NAMES = {kind: name.replace("_", " ") for name, kind in KINDS.items()}
_STREAM_MS = 30
"""Values that follow one another this closely are a gesture, and are joined without steps."""
_HELD = ("pedal", "sostenuto", "bend")
_NOT_CURVES = frozenset({midi.BANK, midi.DATA_ENTRY, *range(32, 64), *range(96, 102), *range(120, 128)})
_AT_REST = {"bend": midi.BEND_CENTRE, "pan": 64, "balance": 64, "volume": 100, "expression": 127}

_Controller = tuple[int, int | None]


class Lane(NamedTuple):
    """One kind of controller, with a path in page time for each channel or key. Areas are shaded from `base`."""

    name: str
    paths: list[list[Point]]
    low: int
    base: int
    high: int

    def between(self, from_ms: int, to_ms: int) -> list[list[Point]]:
        """The parts of the paths that are worth drawing in a span: those that move, or that hold something down."""
        excerpts = [_excerpt(path, from_ms, to_ms) for path in self.paths]
        held = self.name in _HELD
        return [path for path in excerpts if any(value != (self.base if held else path[0][1]) for _, value in path)]


def lanes_of(tracks: Iterable[Track], folding: Folding) -> list[Lane]:
    moves: defaultdict[_Controller, list[tuple[int, int, bool]]] = defaultdict(list)
    for track in tracks:
        for controller, time_ms, value, glides in _moves(track):
            moves[controller].append((folding.page_ms(time_ms), value, glides))
    paths: defaultdict[str, list[list[Point]]] = defaultdict(list)
    for (status, number), each in sorted(moves.items()):
        if status & 0xF0 != midi.CONTROL or number not in _NOT_CURVES:
            name = _KIND_NAMES.get(status & 0xF0) or _NAMES.get(number or 0, f"CC {number}")
            each.sort(key=itemgetter(0))
            # Before an envelope's first value, nothing is gained by showing the one that the synthesizer starts with.
            shaped = name not in _HELD and any(glides for _, _, glides in each[1:2])
            path = _path(each, each[0][1] if shaped else _AT_REST.get(name, 0))
            moving = len({value for _, value in path}) > 1 or (name in _HELD and path[0][1] != _AT_REST.get(name, 0))
            if moving and path not in paths[name][-1:]:
                paths[name].append(path)
    return [_lane(name, each) for name, each in paths.items()]


def _moves(track: Track) -> Iterator[tuple[_Controller, int, int, bool]]:
    """Each value that a controller takes, with its time and whether it is reached by a glide."""
    for onset_ms, (_, definition) in track.timed_entries():
        for time_ms, moment in definition.timed_moments(onset_ms):
            for message in moment.switches:
                if (kind := message[0] & 0xF0) in ENVELOPE_KINDS:
                    value = message[2] << 7 | message[1] if kind == midi.BEND else message[-1]
                    yield (message[0], message[1] if kind in NUMBERED_KINDS else None), time_ms, value, False
        for envelope in definition.envelopes:
            for index, (offset_ms, value) in enumerate(envelope.path()):
                yield (envelope.status, envelope.number), onset_ms + offset_ms, value, index > 0


def _path(moves: list[tuple[int, int, bool]], at_rest: int) -> list[Point]:
    """A jump is two points at one time. Of more than two, as a fold makes, only the outer ones count."""
    path = [(0, at_rest)]
    for time_ms, value, glides in moves:
        if time_ms == 0:
            path = [(0, value)]
            continue
        streams = time_ms - path[-1][0] <= _STREAM_MS
        if not (glides or streams):
            path.append((time_ms, path[-1][1]))
        if len(path) > 1 and path[-2][0] == time_ms:
            path.pop()
        path.append((time_ms, value))
    return path


def _lane(name: str, paths: list[list[Point]]) -> Lane:
    if name == "bend":
        reach = max(abs(value - midi.BEND_CENTRE) for path in paths for _, value in path)
        return Lane(name, paths, midi.BEND_CENTRE - reach, midi.BEND_CENTRE, midi.BEND_CENTRE + reach)
    return Lane(name, paths, 0, 64 if name in ("pan", "balance") else 0, 127)


def _excerpt(path: list[Point], from_ms: int, to_ms: int) -> list[Point]:
    first, last = bisect_right(path, from_ms, key=itemgetter(0)), bisect_left(path, to_ms, key=itemgetter(0))
    return [(from_ms, value_at(path, from_ms)), *path[first:last], (to_ms, value_at(path[last - 1 : last + 1], to_ms))]
