"""From symbols and messages at absolute times to the entries of a track."""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from . import midi
from .definition import Definition, Moment
from .envelope import Envelope, Point, value_at, vertices_between
from .limits import require_playable_length
from .score import Entry

RING_MS = 1000
"""How long a layer goes on after its last noteOff, so that the closing All Sound Off does not cut the release."""

_Instant = tuple[list[bytes], list[bytes], list[bytes]]


class _Span(NamedTuple):
    onset_ms: int
    end_ms: int
    event_id: str | None = None
    rest: bool = False


class TrackBuilder:
    """Collects one voice in any order. Absolute times are rounded first and subtracted afterwards, so nothing drifts.

    A message is stored in whichever entry covers its time, so a note's noteOff usually opens the next symbol.
    """

    def __init__(self) -> None:
        self._symbols: list[_Span] = []
        self._messages: list[tuple[int, bytes]] = []
        self._curves: defaultdict[tuple[int, int | None], list[list[Point]]] = defaultdict(list)

    def symbol(self, event_id: str, onset_ms: float, end_ms: float, *, rest: bool = False) -> None:
        """One pass through a symbol. It is cut short by the next one, but keeps at least 1 ms."""
        self._symbols.append(_Span(round(onset_ms), round(end_ms), event_id, rest))

    def message(self, time_ms: float, message: bytes) -> None:
        self._messages.append((max(round(time_ms), 0), message))

    def note(self, onset_ms: float, end_ms: float, channel: int, key: int, velocity: int) -> None:
        self.message(onset_ms, midi.note_on(channel, key, velocity))
        self.message(max(round(end_ms), round(onset_ms) + 1), midi.note_off(channel, key))

    def curve(self, status: int, number: int | None, points: Sequence[tuple[float, int]]) -> None:
        """A controller's path through `(time_ms, value)` points, to be cut into one envelope per entry that it crosses.

        An envelope fills its entry, so a curve that begins inside one holds its first value from the entry's onset.
        """
        self._curves[status, number].append([(round(time_ms), value) for time_ms, value in points])

    def entries(self, end_ms: float = 0) -> tuple[Entry, ...]:
        """The voice as entries, padded with silence to `end_ms` if it stops earlier."""
        instants = self._instants()
        times = sorted(instants)
        last_point_ms = max((curve[-1][0] for curves in self._curves.values() for curve in curves), default=0)
        last_symbol_ms = max((symbol.end_ms for symbol in self._symbols), default=0)
        last_message_ms = times[-1] + 1 if times else 0
        spans = list(self._spans(times, max(round(end_ms), last_message_ms, last_point_ms, last_symbol_ms)))
        require_playable_length(spans[-1].end_ms if spans else 0)
        envelopes = self._envelopes(spans)
        # A symphony has a million moments, so each step here is taken once, in a single sweep.
        changes = sorted({*times, *(span.end_ms for span in spans), 0})
        moments = [Moment(end - start, *map(tuple, instants.get(start, ()))) for start, end in pairwise(changes)]
        entries = []
        first = 0
        for index, span in enumerate(spans):
            last = bisect_left(changes, span.end_ms, first)
            entries.append(Entry(span.event_id, Definition(tuple(moments[first:last]), envelopes.get(index, ()))))
            first = last
        return tuple(entries)

    def _instants(self) -> dict[int, _Instant]:
        instants: defaultdict[int, _Instant] = defaultdict(lambda: ([], [], []))
        sounding: defaultdict[tuple[int, int], deque[int]] = defaultdict(deque)
        for time_ms, message in sorted(self._messages, key=itemgetter(0)):
            kind = message[0] & 0xF0
            if kind == midi.NOTE_ON and message[2]:
                sounding[message[0] & 0x0F, message[1]].append(time_ms)
                instants[time_ms][2].append(message)
            elif kind in (midi.NOTE_OFF, midi.NOTE_ON):
                onsets = sounding[message[0] & 0x0F, message[1]]
                # A moment sends its noteOffs first, which would leave a note of no length stuck.
                instants[time_ms + 1 if onsets and onsets.popleft() == time_ms else time_ms][0].append(message)
            else:
                instants[time_ms][1].append(message)
        return instants

    def _spans(self, message_times: list[int], end_ms: int) -> Iterator[_Span]:
        """The symbols, with spans that have no id in every gap from 0 to `end_ms`."""
        symbols = sorted(self._symbols, key=itemgetter(0))
        now_ms = 0
        for index, symbol in enumerate(symbols, 1):
            if symbol.onset_ms > now_ms:
                yield _Span(now_ms, symbol.onset_ms)
                now_ms = symbol.onset_ms
            stop_ms = min(symbol.end_ms, symbols[index].onset_ms) if index < len(symbols) else symbol.end_ms
            if symbol.rest and (later := bisect_right(message_times, now_ms)) < len(message_times):
                # A rest has a single moment: whatever happens during it goes in the gap that follows.
                stop_ms = min(stop_ms, message_times[later])
            stop_ms = max(stop_ms, now_ms + 1)
            yield _Span(now_ms, stop_ms, symbol.event_id)
            now_ms = stop_ms
        if end_ms > now_ms:
            yield _Span(now_ms, end_ms)

    def _envelopes(self, spans: list[_Span]) -> dict[int, tuple[Envelope, ...]]:
        onsets = [span.onset_ms for span in spans]
        envelopes: defaultdict[int, tuple[Envelope, ...]] = defaultdict(tuple)
        for (status, number), curves in self._curves.items():
            path = _joined(curves)
            crossed: set[int] = set()
            for curve in curves:
                first = max(bisect_right(onsets, curve[0][0]) - 1, 0)
                # The entry at the curve's very end is included, to send the value that the others only aim at.
                crossed.update(range(first, bisect_right(onsets, curve[-1][0])))
            for index in crossed:
                vertices = vertices_between(path, spans[index].onset_ms, spans[index].end_ms)
                envelopes[index] += (Envelope(status, number, vertices),)
        return envelopes


def _joined(curves: list[list[Point]]) -> list[Point]:
    """One path with strictly rising times. Each curve holds its last value until the next begins and takes over."""
    path: list[Point] = []
    for curve in sorted(curves, key=lambda curve: curve[0][0]):
        if path:
            path_end = curve[0][0] - 1, value_at(path, curve[0][0] - 1)
            curve = [path_end, *curve]
        for point in curve:
            del path[bisect_left(path, point[0], key=itemgetter(0)) :]
            path.append(point)
    return path
