"""Places and voices as users write them, found in a layer. An error lists what is there."""

import re
from collections.abc import Iterable, Sequence

from ..model.errors import IctusError
from ..model.text import clock_time, one_line
from .engine.compiled import CompiledLayer

MAX_LISTED = 40

_TIME = re.compile(r"(\d{1,12}(?:\.\d*)?|\.\d+)\s*(ms|s)", re.IGNORECASE)
_PASS = re.compile(r"(.+):(\d{1,9})")
_IN_MOVEMENT = re.compile(r"(\d{1,9})/(.+)")
_NUMBER = re.compile(r"\d{1,9}")


def find_place(layer: CompiledLayer, text: str, after_ms: int = -1) -> int:
    """The score time of a place. Where the music passes it more than once, the first after `after_ms` is preferred.

    A place is a time (`90s`, `1500ms`), a bar (`17`, or `2/17` in movement 2), a rehearsal mark (`B`, or `mark:17`
    if it looks like a bar), an event id, a movement's title, `start` or `end`. `:2` after it picks a pass.
    """
    text = text.strip()
    if timed := _TIME.fullmatch(text):
        time_ms = round(float(timed[1]) * (1 if timed[2].lower() == "ms" else 1000))
        if time_ms > layer.duration_ms and after_ms < 0:
            length = f"{clock_time(layer.duration_ms)} ({layer.duration_ms / 1000:g}s)"
            raise IctusError(f"{text} is past the end of the layer", f"It lasts {length}.")
        return min(time_ms, layer.duration_ms)
    passes = _passes(layer, text)
    if not passes and after_ms >= 0 and _follows_last_bar(layer, text):
        return layer.duration_ms
    if not passes and (numbered := _PASS.fullmatch(text)) and (passes := _passes(layer, numbered[1])):
        count = max(number for number, _ in passes)
        passes = [(number, time_ms) for number, time_ms in passes if number == int(numbered[2])]
        if not passes:
            played = "only once" if count == 1 else f"{count} times"
            raise IctusError(
                f"there is no pass {numbered[2]} of {numbered[1]!r}",
                f"It is played {played}. A time is written like 90s.",
            )
    if not passes:
        raise IctusError(f"there is no place {text!r} in the score", _places(layer))
    times = [layer.steps.snap(time_ms) for _, time_ms in passes]
    return next((time_ms for time_ms in times if time_ms > after_ms), times[0])


def find_span(layer: CompiledLayer, start: str | None, end: str | None) -> tuple[int, int]:
    """The times from one place up to another. None is the layer's own start or end."""
    start_ms = 0 if start is None else find_place(layer, start)
    end_ms = layer.duration_ms if end is None else find_place(layer, end, start_ms)
    if end is not None and (end_ms <= start_ms or end == start):
        raise IctusError(
            f"{end!r} does not come after {'the start' if start is None else repr(start)}",
            "A span stops on reaching its second place, so name a later one: 17 to 18 is bar 17 alone.",
        )
    return start_ms, end_ms


def find_voices(layer: CompiledLayer, text: str) -> tuple[int, ...]:
    """The tracks, from 0, that a list of names, numbers from 1 and `staff:N` stands for. Part of a name will do."""
    found = set(_named(layer, text.strip().casefold()) if "," in text else ())
    for voice in [] if found else map(str.strip, text.split(",")):
        tracks = _voice(layer, voice.casefold())
        if not tracks:
            raise IctusError(f"there is no voice {voice!r} in the score", _voices(layer))
        found.update(tracks)
    return tuple(sorted(found))


def _passes(layer: CompiledLayer, name: str) -> list[tuple[int, int]]:
    """Each pass through the first kind of thing that has this name, as its number and time."""
    grid, folded = layer.grid, name.casefold()
    if bars := _bars(layer, name):
        return bars
    mark = name[len("mark:") :] if folded.startswith("mark:") else name
    times = (
        [each.onset_ms for each in grid.marks if each.name == mark]
        or _symbol_onsets(layer, name)
        or [each.onset_ms for each in grid.marks if each.name.casefold() == mark.casefold()]
        or [each.onset_ms for each in grid.movements if name and each.title.casefold() == folded]
        or {"start": [0], "end": [layer.duration_ms]}.get(folded, [])
    )
    return list(enumerate(times, 1))


def _follows_last_bar(layer: CompiledLayer, name: str) -> bool:
    """A span may end on reaching the bar after the last, though nothing can start there."""
    numbers = layer.grid.bar_numbers
    return bool(numbers and _NUMBER.fullmatch(name)) and str(int(name) - 1) == numbers[-1]


def _bars(layer: CompiledLayer, name: str) -> list[tuple[int, int]]:
    grid = layer.grid
    from_ms, to_ms = 0, layer.duration_ms
    if (within := _IN_MOVEMENT.fullmatch(name)) and 1 <= int(within[1]) <= len(grid.movements):
        bounds = [*(movement.onset_ms for movement in grid.movements), to_ms]
        from_ms, to_ms, name = bounds[int(within[1]) - 1], bounds[int(within[1])], within[2]
    return [
        (grid.bar_passes[bar], grid.bar_onsets[bar])
        for bar, number in enumerate(grid.bar_numbers)
        if number == name and from_ms <= grid.bar_onsets[bar] < to_ms
    ]


def _symbol_onsets(layer: CompiledLayer, event_id: str) -> list[int]:
    entries = layer.entries
    named = entries.named(event_id, range(len(entries.onsets))) if event_id else ()
    cued = [chord.onset_ms for chord in layer.cued_chords if event_id in chord.event_ids]
    return sorted({entries.onsets[entry] for entry in named}) or cued


def _places(layer: CompiledLayer) -> str:
    grid, choices = layer.grid, []
    if grid.bar_numbers:
        last = max(range(len(grid.bar_indexes)), key=grid.bar_indexes.__getitem__)
        choices.append(f"a bar from {one_line(grid.bar_numbers[0])} to {one_line(grid.bar_numbers[last])}")
    if grid.marks:
        choices.append(f"a mark ({_listed(dict.fromkeys(mark.name for mark in grid.marks))})")
    if len(grid.movements) > 1:
        choices.append(f"a movement from 1 to {len(grid.movements)} and its bar (2/1)")
    choices.append(f"a time from 0s to {layer.duration_ms / 1000:g}s")
    return f"Give {', '.join(choices)}, or an event id."


def _voice(layer: CompiledLayer, voice: str) -> Sequence[int]:
    tracks = layer.tracks
    if _NUMBER.fullmatch(voice):
        return [int(voice) - 1] if 1 <= int(voice) <= len(tracks) else _named(layer, voice)
    if voice.startswith("staff:"):
        staff = voice.removeprefix("staff:").strip()
        return [number for number, track in enumerate(tracks) if str(track.staff or number + 1) == staff]
    partly = [number for number, track in enumerate(tracks) if voice and voice in track.name.casefold()]
    whole_words = re.compile(rf"(?<!\w){re.escape(voice)}(?!\w)")
    return (
        _named(layer, voice) or [each for each in partly if whole_words.search(tracks[each].name.casefold())] or partly
    )


def _named(layer: CompiledLayer, name: str) -> list[int]:
    return [number for number, track in enumerate(layer.tracks) if name and track.name.casefold() == name]


def _voices(layer: CompiledLayer) -> str:
    voices = (
        f"{number} {track.name}" + (f" (staff:{track.staff})" if track.staff else "")
        for number, track in enumerate(layer.tracks, 1)
    )
    return f"The voices are: {_listed(voices)}."


def _listed(names: Iterable[str]) -> str:
    listed = [one_line(name) for name in names]
    return ", ".join(listed[:MAX_LISTED]) + (", …" if len(listed) > MAX_LISTED else "")
