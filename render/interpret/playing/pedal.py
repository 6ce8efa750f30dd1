"""The pedals of one instrument."""

from collections.abc import Iterator

from ..course import Course, Visit
from ..written import Part, Pedal
from .clock import Clock
from .curve import Curve

_CHANGE_MS = 40
"""How long the pedal stays up in a change: time enough for the dampers to stop the old notes."""


def pedal_moves(
    course: Course, part: Part, pedals: list[tuple[float, Visit, Pedal]], clock: Clock
) -> Iterator[tuple[float, int, int]]:
    """The time, controller and value of each move. A pedal is lifted at the end of each movement."""
    own = [mark for mark in pedals if not mark[2].staves or not mark[2].staves.isdisjoint(part.staves)]
    for controller in sorted({pedal.controller for _, _, pedal in own}):
        wishes = _wishes(course, [mark for mark in own if mark[2].controller == controller])
        depth = 0
        for (position, (wanted, lifted)), following in zip(wishes.items(), [*wishes, None][1:], strict=True):
            onset_ms = clock.onset_ms(position)
            if depth and (lifted or not wanted):
                yield clock.end_ms(position), controller, 0
                room_ms = _CHANGE_MS if following is None else (clock.end_ms(following) - onset_ms) / 2
                onset_ms, depth = onset_ms + max(min(_CHANGE_MS, room_ms), 0), 0
            if wanted != depth:
                yield onset_ms, controller, wanted
            depth = wanted


def _wishes(course: Course, marks: list[tuple[float, Visit, Pedal]]) -> dict[float, tuple[int, bool]]:
    """By position: the depth to reach, and whether the pedal comes up first."""
    wishes: dict[float, tuple[int, bool]] = {}
    depths = Curve(0)
    written_down: tuple[float, Visit] | None = None
    for position, visit, pedal in course.with_restarts(marks):
        position = round(position, 7)
        if pedal is None:
            depth = 0 if visit.returns_to is None else round(depths.at(visit.returns_to))
        elif pedal.depth:
            depth, written_down = pedal.depth, (position, visit)
        elif written_down == (position, visit):
            continue  # A lift and a press at one place are a change, in whichever order they are written.
        else:
            depth = 0
        depths.step(position, depth)
        wishes[position] = depth, pedal is None or pedal.depth in (0, 127)
    wishes[round(course.end, 7)] = 0, True
    return wishes
