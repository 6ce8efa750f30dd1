"""What the engine's actions do to a performance. Each handler may return a notice for the player."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace

from ...model.errors import IctusError
from ..places import find_place, find_span, find_voices
from . import transport
from .performance import Performance
from .repeats import retaking_edge, skipping_edge
from .route import Edge
from .settings import MAX_SPEED, MAX_TRANSPOSITION, MAX_VOLUME, MIN_SPEED, UNITS, Mix, require_within

SPEED_STEP = 1.05
MAX_VAMP_BARS = 64
BAR_BACK_GRACE_MS = 400
"""So soon after a bar line, going back a bar means the bar before; otherwise repeated presses would get nowhere."""

Handler = Callable[[Performance, str], str | None]


def _number(text: str, what: str, low: float, high: float) -> float:
    try:
        value = float(text)
    except ValueError:
        raise IctusError(f"{text!r} is not a number", f"Give {what} from {low:g} to {high:g}.") from None
    require_within(value, what, low, high)
    return value


def _pause(performance: Performance, _: str) -> None:
    if performance.state == "running":
        transport.pause(performance)
    elif performance.state == "paused":
        transport.start(performance)


def _go_to(performance: Performance, place: str) -> None:
    score_ms = find_place(performance.layer, place)
    if score_ms > performance.route.ending.at_ms:
        raise IctusError(f"{place!r} lies beyond the end that was set, {performance.settings.end!r}")
    performance.route.last_start_ms = score_ms
    transport.relocate(performance, score_ms)


def _step_back(performance: Performance, _: str) -> None:
    transport.relocate(performance, performance.mode.step_before(performance.frontier_ms) or 0)


def _step_forward(performance: Performance, _: str) -> str | None:
    mode = performance.mode
    step_ms = mode.step_from(performance.frontier_ms)
    if step_ms is None or (step_ms := mode.step_from(step_ms + 1)) is None:
        return "This is the last step"
    transport.relocate(performance, step_ms)
    return None


def _bar_onsets(performance: Performance) -> list[int]:
    """Each bar's onset and then the last one's end, near the playhead moved so as not to split a spread chord."""
    grid = performance.layer.grid
    if not grid.bar_onsets:
        raise IctusError("this score has no bars", "Name places by time, such as 90s, or by event id.")
    onsets = [*grid.bar_onsets, grid.bar_ends[-1]]
    bar = grid.bar_at(performance.position_ms)
    for near in range(max(bar - MAX_VAMP_BARS, 0), min(bar + 3, len(onsets))):
        onsets[near] = performance.layer.steps.snap(onsets[near])
    return onsets


def _bar_back(performance: Performance, _: str) -> None:
    onsets = _bar_onsets(performance)
    moving = performance.state == "running" and not performance.waiting
    from_ms = performance.position_ms - (BAR_BACK_GRACE_MS * performance.playhead.rate if moving else 0)
    transport.relocate(performance, onsets[max(bisect_left(onsets, from_ms) - 1, 0)])


def _bar_forward(performance: Performance, _: str) -> str | None:
    onsets = _bar_onsets(performance)
    bar = bisect_right(onsets, performance.position_ms)
    if bar >= len(onsets) - 1:
        return "This is the last bar"
    transport.relocate(performance, onsets[bar])
    return None


def _bars_so_far(performance: Performance, count: int) -> tuple[int, int]:
    """The span of some bars, the last of them the one that was heard last, or is about to be after a jump."""
    onsets = _bar_onsets(performance)
    heard = performance.state == "running" and not performance.parked
    end = min(max(bisect_right(onsets, performance.frontier_ms - heard), 1), len(onsets) - 1)
    return onsets[max(end - count, 0)], onsets[end]


def _loop(performance: Performance, span: str) -> str:
    route = performance.route
    if not span and route.find("loop"):
        route.replace("loop")
        return "Loop off"
    if span:
        start, dots, end = span.partition("..")
        if not dots:
            raise IctusError(f"{span!r} is not a span", "Write two places with two dots between them: 17..21.")
        start_ms, end_ms = find_span(performance.layer, start.strip() or None, end.strip() or None)
    else:
        start_ms, end_ms = route.start_ms, route.ending.at_ms
        if performance.layer.grid.bar_onsets:
            start_ms, end_ms = _bars_so_far(performance, 1)
            start_ms = min(start_ms, route.last_start_ms)
    route.replace("loop", Edge("loop", min(end_ms, max(route.ending.at_ms, start_ms)), start_ms))
    if performance.frontier_ms > end_ms:
        transport.relocate(performance, start_ms)
    return "Loop on"


def _vamp(performance: Performance, bars: str) -> str:
    vamp = performance.route.vamp_at(performance.frontier_ms)
    if vamp and not bars and not vamp.leaving:
        return _leave_vamp(performance, "")
    if vamp and not bars and vamp.at_ms > performance.frontier_ms:
        vamp.leaving = False
        return "Staying in the vamp"
    count = round(_number(bars or "1", "a number of bars", 1, MAX_VAMP_BARS))
    start_ms, end_ms = _bars_so_far(performance, count)
    performance.route.replace("vamp", Edge("vamp", end_ms, start_ms))
    return "Vamping"


def _leave_vamp(performance: Performance, _: str) -> str:
    vamp = performance.route.vamp_at(performance.frontier_ms)
    if vamp is None:
        return "There is no vamp to leave"
    vamp.leaving = True
    return "Leaving the vamp at the end of this pass"


def _skip_repeat(performance: Performance, _: str) -> str:
    route = performance.route
    if route.find("repeat"):
        route.replace("repeat")
    elif edge := skipping_edge(performance.layer, performance.frontier_ms):
        route.replace("skip", edge)
    else:
        return "There is no repeat ahead"
    return "The repeat will be skipped"


def _take_repeat(performance: Performance, _: str) -> str:
    route, layer, frontier_ms = performance.route, performance.layer, performance.frontier_ms
    if route.find("skip"):
        route.replace("skip")
    elif edge := retaking_edge(layer, frontier_ms):
        route.replace("repeat", edge)
        return "The repeat will be taken once more"
    elif not skipping_edge(layer, frontier_ms):
        return "There is no repeat ahead"
    return "The repeat will be taken"


def _set_speed(performance: Performance, speed: float) -> None:
    speed = min(max(speed, MIN_SPEED), MAX_SPEED)
    factor = speed / performance.settings.speed
    performance.settings = replace(performance.settings, speed=speed)
    performance.set_rate(performance.playhead.rate * factor if performance.mode.follows_tempo else speed)
    performance.tempo.forget()
    for strand in performance.strands.running:
        strand.set_rate(strand.rate * factor, performance.now_ms)


def _unit(performance: Performance, unit: str) -> str:
    unit = unit or UNITS[(UNITS.index(performance.settings.unit) + 1) % len(UNITS)]
    performance.settings = replace(performance.settings, unit=unit)
    return f"A tap is now: {unit}"


def _count_in(performance: Performance, _: str) -> str:
    performance.settings = replace(performance.settings, count_in=not performance.settings.count_in)
    return f"Count-in {'on' if performance.settings.count_in else 'off'}"


def _click(performance: Performance, _: str) -> str:
    performance.settings = replace(performance.settings, click=not performance.settings.click)
    performance.click.skip_to(performance.frontier_ms)
    if performance.settings.click and not performance.layer.grid.beat_onsets:
        return "This score has no beats to click"
    return f"Click {'on' if performance.settings.click else 'off'}"


def _transpose(performance: Performance, semitones: float) -> None:
    performance.sound.transposition = min(max(round(semitones), -MAX_TRANSPOSITION), MAX_TRANSPOSITION)
    performance.settings = replace(performance.settings, transposition=performance.sound.transposition)


def _remix(performance: Performance, mix: Mix) -> None:
    sound = performance.sound
    old_gains = sound.mixer.gains
    sound.mixer.apply(mix)
    performance.settings = replace(performance.settings, mix=sound.mixer.as_mix())
    audible = {track for track, strip in enumerate(sound.mixer.strips) if strip.audible}
    sound.release([note for note in sound.notes if note.sent.track not in audible])
    if performance.state == "running":
        sound.refade(old_gains)


def _mute(performance: Performance, voices: str) -> None:
    strips = performance.sound.mixer.strips
    _remix(performance, Mix(voices, muted=not all(strips[t].muted for t in find_voices(performance.layer, voices))))


def _solo(performance: Performance, voices: str) -> None:
    strips = performance.sound.mixer.strips
    _remix(performance, Mix(voices, solo=not all(strips[t].solo for t in find_voices(performance.layer, voices))))


def _volume(performance: Performance, level: str) -> None:
    voices, equals, volume = level.rpartition("=")
    if not equals:
        raise IctusError(f"{level!r} is not a level", "Write the voices and a factor: Flute=0.8.")
    _remix(performance, Mix(voices, volume=_number(volume, "a volume", 0, MAX_VOLUME)))


def _cruise(performance: Performance, rate: float) -> str | None:
    if performance.state != "running" or not performance.mode.cruise():
        return "Cruise and resume are for conducting"
    performance.parked = False
    performance.set_rate(rate)
    return None


HANDLERS: dict[str, Handler] = {
    "start": lambda performance, _: transport.start(performance),
    "pause": _pause,
    "stop": lambda performance, _: transport.stop(performance),
    "panic": lambda performance, _: transport.panic(performance),
    "go_to": _go_to,
    "step_back": _step_back,
    "step_forward": _step_forward,
    "bar_back": _bar_back,
    "bar_forward": _bar_forward,
    "last_start": lambda performance, _: transport.relocate(performance, performance.route.last_start_ms),
    "loop": _loop,
    "vamp": _vamp,
    "leave_vamp": _leave_vamp,
    "take_repeat": _take_repeat,
    "skip_repeat": _skip_repeat,
    "speed": lambda performance, factor: _set_speed(performance, _number(factor, "a speed", MIN_SPEED, MAX_SPEED)),
    "faster": lambda performance, _: _set_speed(performance, performance.settings.speed * SPEED_STEP),
    "slower": lambda performance, _: _set_speed(performance, performance.settings.speed / SPEED_STEP),
    "written_speed": lambda performance, _: _set_speed(performance, 1.0),
    "cruise": lambda performance, _: _cruise(performance, performance.playhead.rate),
    "resume": lambda performance, _: _cruise(performance, performance.settings.speed),
    "unit": _unit,
    "count_in": _count_in,
    "click": _click,
    "transpose": lambda performance, semitones: _transpose(
        performance, _number(semitones, "a transposition", -MAX_TRANSPOSITION, MAX_TRANSPOSITION)
    ),
    "transpose_up": lambda performance, _: _transpose(performance, performance.settings.transposition + 1),
    "transpose_down": lambda performance, _: _transpose(performance, performance.settings.transposition - 1),
    "mute": _mute,
    "solo": _solo,
    "volume": _volume,
    "mode": lambda performance, mode: transport.switch_mode(performance, mode, performance.settings.lead),
    "lead": lambda performance, lead: transport.switch_mode(performance, performance.settings.mode, lead or None),
}
