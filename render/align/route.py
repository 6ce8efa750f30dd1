"""The way that the player took through the score, and the score laid out in that order."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple, Protocol, Self, TypeVar

from ...model.bars import Bar
from ...model.score import Layer
from .chords import Chord
from .search import Step
from .written import Written

_ONSET = attrgetter("onset_ms")


class Stretch(NamedTuple):
    """A part of the score that was played straight through. `shift_ms` moves it to its place in the route."""

    from_ms: int
    to_ms: int
    shift_ms: int


class Route(NamedTuple):
    """`anchors` pair a time along the route with the time at which it was played."""

    stretches: list[Stretch]
    anchors: list[tuple[float, float]]


class _Timed(Protocol):
    @property
    def onset_ms(self) -> int: ...

    def _replace(self, *, onset_ms: int) -> Self: ...


_Landmark = TypeVar("_Landmark", bound=_Timed)


class _Seams:
    """Where to cut the score at a jump: at the barline if there is one beside the chord, else at the chord itself."""

    def __init__(self, written: Sequence[Chord], layer: Layer) -> None:
        self.onsets = [round(chord.onset_ms) for chord in written]
        self._barlines = sorted({0, *(bar.onset_ms for bar in layer.bars), layer.duration_ms})
        self._has_bars = bool(layer.bars)

    def before(self, chord: int) -> int:
        if chord == 0:
            return 0
        barline_ms = self._barline_before(self.onsets[chord])
        return barline_ms if barline_ms > self.onsets[chord - 1] else self.onsets[chord]

    def after(self, chord: int) -> int:
        if chord + 1 == len(self.onsets):
            return self._barlines[-1]
        return min(self._barline_after(self.onsets[chord] + 1), self.onsets[chord + 1])

    def opening(self, chord: int) -> int:
        """The route begins and ends with a whole bar, since its outer notes may simply have been missed."""
        return self._barline_before(self.before(chord)) if self._has_bars else self.before(chord)

    def close(self, chord: int) -> int:
        return self._barline_after(self.after(chord)) if self._has_bars else self.after(chord)

    def _barline_before(self, time_ms: int) -> int:
        return self._barlines[bisect_right(self._barlines, time_ms) - 1]

    def _barline_after(self, time_ms: int) -> int:
        return self._barlines[bisect_left(self._barlines, time_ms)]


def route_of(steps: Sequence[Step], written: Sequence[Chord], played: Sequence[Chord], layer: Layer) -> Route:
    seams = _Seams(written, layer)
    at = steps[0].chord
    stretches, anchors = [Stretch(seams.opening(at), 0, -seams.opening(at))], []

    def turn(to_ms: int, next_ms: int) -> None:
        stretches[-1] = left = stretches[-1]._replace(to_ms=to_ms)
        stretches.append(Stretch(next_ms, 0, left.shift_ms + to_ms - next_ms))

    for row, (step, chord) in enumerate(zip(steps, played, strict=True)):
        if step.jumped and row:
            turn(seams.after(at), seams.before(step.chord))
        at = step.chord
        if not row or (not step.stayed and chord.keys & written[at].keys):
            anchors.append((float(seams.onsets[at] + stretches[-1].shift_ms), chord.onset_ms))
        if step.crossed_to is not None:
            turn(seams.onsets[at], seams.onsets[step.crossed_to])
            at = step.crossed_to
    stretches[-1] = stretches[-1]._replace(to_ms=seams.close(at))
    return Route([stretch for stretch in stretches if stretch.from_ms < stretch.to_ms], anchors)


def written_along(stretches: Sequence[Stretch], written: Written) -> Written:
    """The notes and symbols in the order of the route, with the passes counted anew."""
    along = Written([], [], [])
    passes: Counter[tuple[int, str]] = Counter()
    for stretch in stretches:
        notes = written.notes[_within(stretch, written.notes)]
        begun = _within(stretch, written.visits)
        renumbered = {}
        for index in sorted({*range(begun.start, begun.stop), *(note.visit for note in notes)}):
            visit = written.visits[index]
            passes[visit.track, visit.event_id] += 1
            renumbered[index] = len(along.visits)
            along.visits.append(
                visit._replace(
                    onset_ms=max(visit.onset_ms, stretch.from_ms) + stretch.shift_ms,
                    end_ms=visit.end_ms + stretch.shift_ms,
                    pass_number=passes[visit.track, visit.event_id],
                )
            )
        shift_ms = stretch.shift_ms
        along.notes.extend(
            note._replace(
                onset_ms=note.onset_ms + shift_ms, end_ms=note.end_ms + shift_ms, visit=renumbered[note.visit]
            )
            for note in notes
        )
        along.ornaments.extend(
            ornament._replace(onset_ms=ornament.onset_ms + shift_ms, end_ms=ornament.end_ms + shift_ms)
            for ornament in written.ornaments[_within(stretch, written.ornaments)]
        )
    return along


def landmarks_along(stretches: Sequence[Stretch], layer: Layer) -> Layer:
    """A layer without tracks that has the bars, marks, movements and texts in the order of the route."""
    return Layer(
        layer.name,
        (),
        _bars_along(stretches, layer.bars),
        tuple(_carried(stretches, layer.marks)),
        tuple(_carried(stretches, layer.movements)),
        tuple(_carried(stretches, layer.texts)),
    )


def _bars_along(stretches: Sequence[Stretch], bars: Sequence[Bar]) -> tuple[Bar, ...]:
    along: list[Bar] = []
    passes: Counter[int] = Counter()
    left_at_ms = 0
    for stretch in stretches:
        first = max(bisect_right(bars, stretch.from_ms, key=_ONSET) - 1, 0)
        for bar in bars[first : bisect_left(bars, stretch.to_ms, key=_ONSET)]:
            from_ms, to_ms = max(bar.onset_ms, stretch.from_ms), min(bar.end_ms, stretch.to_ms)
            if from_ms >= to_ms:
                continue
            onset_ms, beats = from_ms + stretch.shift_ms, tuple(_carried([stretch], bar.beats))
            entered_at_ms = from_ms - bar.onset_ms
            if along and along[-1].index == bar.index and entered_at_ms > left_at_ms / 2:
                # The route crossed to another pass in the middle of this bar.
                begun = along.pop()
                onset_ms, beats = begun.onset_ms, begun.beats + beats
            else:
                passes[bar.index] += 1
            duration_ms = to_ms + stretch.shift_ms - onset_ms
            along.append(
                replace(bar, pass_number=passes[bar.index], onset_ms=onset_ms, duration_ms=duration_ms, beats=beats)
            )
            left_at_ms = to_ms - bar.onset_ms
    return tuple(along)


def _carried(stretches: Sequence[Stretch], landmarks: Sequence[_Landmark]) -> Iterator[_Landmark]:
    for from_ms, to_ms, shift_ms in stretches:
        for landmark in landmarks:
            if from_ms <= landmark.onset_ms < to_ms:
                yield landmark._replace(onset_ms=landmark.onset_ms + shift_ms)


def _within(stretch: Stretch, timed: Sequence[_Timed]) -> slice:
    return slice(bisect_left(timed, stretch.from_ms, key=_ONSET), bisect_left(timed, stretch.to_ms, key=_ONSET))
