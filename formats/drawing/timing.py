"""The TOML file that names a drawing and says what its elements play."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ...model.composing import arguments
from ...model.composing.composition import Composition, plan_of
from ...model.composing.events import Chord, Event, Ornament, Rest, checked_duration
from ...model.composing.plan import Plan, Step, VoicePlan
from ...model.composing.scoring import score_of
from ...model.errors import IctusError, Warn
from ...model.limits import MAX_EVENTS
from ...model.score import Score, Symbol
from ..files import beside
from ..toml import Table, parse_toml

VERSION = 1

_VOICE_KEYS = ("program", "channel", "port")
_REST_KEYS = ("duration", "envelopes", "program", "sysex")
_CHORD_KEYS = ("notes", "velocity", "hold", *_REST_KEYS)
_SYMBOL_KEYS = (*_CHORD_KEYS, "ornament", "layers")

_Values = dict[str, Any]


def read_timing(data: bytes, path: Path, warn: Warn) -> tuple[Path, Score]:
    """The path of the drawing, and the score whose ids point into it."""
    table = parse_toml(data, path)
    table.require_version(VERSION)
    table.allow("version", "drawing", "title", "composer", "tempo", "metre", "layer", "layers", "voice", "symbols")
    drawing = beside(path, table.text("drawing"))
    symbols = table.table("symbols")
    if not symbols.values:
        table.fail("symbols", "is missing", "Give each element that plays a table [symbols.ID], with its duration.")
    composition = _composition(table)
    plan = plan_of(composition)
    steps = {event_id: _step(plan, event_id, symbols.table(event_id), None) for event_id in symbols}
    voices = table.tables("voice") or [Table({}, path, "voice")]
    for number, voice in enumerate(voices, 1):
        voice.allow("name", "order", *_VOICE_KEYS)
        with _placed(voice):
            composition.add_voice(voice.text("name", f"Voice {number}"), **_given(voice.values, *_VOICE_KEYS))
        if "order" not in voice and len(voices) > 1:
            voice.fail("order", "is missing", "With several voices, list the ids that each one plays.")
        _follow(plan, plan.voices[-1], voice, symbols, steps)
    if unplayed := [event_id for event_id in steps if event_id not in plan.symbols]:
        warn(f"these symbols are in no voice's order, and are not played: {', '.join(unplayed)}")
    score = score_of(plan)
    return drawing, replace(score, symbols=dict.fromkeys(unplayed, Symbol()))


def _composition(table: Table) -> Composition:
    composition = Composition(**_given(table.values, "title", "composer", "tempo", "metre", "layer"))
    layers = table.table("layers")
    for name in layers:
        layer = layers.table(name)
        layer.allow("speed", "loudness")
        with _placed(layer):
            composition.add_layer(name, **_given(layer.values, "speed", "loudness"))
    return composition


def _follow(plan: Plan, own: VoicePlan, voice: Table, symbols: Table, steps: Mapping[str, Step]) -> None:
    """An order holds ids, numbers for silences, and tables that change a symbol for one pass."""
    for number, item in enumerate(voice.array("order") if "order" in voice else list(steps), 1):
        entry = Table(item if isinstance(item, dict) else {"id": item}, voice.path, f"{voice.place}.order[{number}]")
        if isinstance(item, int | float):
            with _placed(entry):
                plan.append(own, Step(None, Rest(item), {}))
            continue
        entry.allow("id", "times", *_SYMBOL_KEYS)
        event_id = entry.text("id")
        if event_id not in steps:
            close = get_close_matches(event_id, steps, 1)
            remedy = f'Did you mean "{close[0]}"?' if close else f"Add [symbols.{event_id}]."
            raise IctusError(f'{entry.place} is "{event_id}", which is not among the symbols', remedy, voice.path)
        step = steps[event_id]
        if changes := _given(entry.values, *_SYMBOL_KEYS):
            changed = Table(_merged(symbols.table(event_id).values, changes), voice.path, entry.place)
            step = _step(plan, event_id, changed, step.event)
        plan.append(own, step, entry.integer("times", 1, MAX_EVENTS, default=1))


def _step(plan: Plan, event_id: str, symbol: Table, written: Event | None) -> Step:
    symbol.allow(*_SYMBOL_KEYS)
    event = _event(symbol)
    layers = {}
    for name in symbol.table("layers"):
        layer = symbol.table("layers").table(name)
        layer.allow(*_CHORD_KEYS, "ornament")
        layers[name] = _event(Table(_merged(symbol.values, layer.values), symbol.path, layer.place))
    with _placed(symbol):
        plan.check(event, layers, written or event)
    return Step(event_id, event, layers)


def _merged(values: _Values, changes: _Values) -> _Values:
    """Notes and an ornament take each other's place."""
    dropped = {"notes": "ornament", "ornament": "notes"}
    return {key: value for key, value in values.items() if dropped.get(key) not in changes} | changes


def _event(table: Table) -> Event:
    """An ornament's moments take their duration, velocity and hold from it, unless they give their own."""
    if "ornament" not in table:
        return _moment(table)
    if "notes" in table:
        table.fail("notes", "cannot stand beside an ornament", "Put them into the ornament.")
    moments = []
    for number, item in enumerate(table.array("ornament"), 1):
        own = item if isinstance(item, dict) else {"notes": item}
        moment = Table(own, table.path, f"{table.place}.ornament[{number}]")
        moment.allow(*_CHORD_KEYS)
        inherited = _given(table.values, "velocity", "hold", *(("program", "sysex") if number == 1 else ()))
        moment.values = inherited | own
        moments.append(moment)
    _share_duration(table, moments)
    events = list(map(_moment, moments))
    with _placed(table):
        return Ornament(events, envelopes=_envelopes(table))


def _share_duration(table: Table, moments: list[Table]) -> None:
    """Moments without a duration share evenly what the others leave. If all have one, they are scaled to fit."""
    open_ones = [moment for moment in moments if "duration" not in moment]
    if not open_ones and "duration" not in table:
        return
    whole = _duration(table)
    taken = sum(_duration(moment) for moment in moments if "duration" in moment)
    if open_ones and taken >= whole:
        table.fail("duration", f"cannot be {whole:g}", f"Give more than the {taken:g} that its moments have.")
    for moment in open_ones or moments:
        moment.values["duration"] = (whole - taken) / len(open_ones) if open_ones else _duration(moment) * whole / taken


def _duration(table: Table) -> float:
    if "duration" not in table:
        table.fail("duration", "is missing", "Give it in milliseconds, or in quarter notes if there is a tempo.")
    with _placed(table):
        return checked_duration(table.values["duration"])


def _moment(table: Table) -> Chord | Rest:
    """Without notes, it is a rest."""
    duration, envelopes = _duration(table), _envelopes(table)
    values: _Values = table.values
    with _placed(table):
        sysex = list(map(_bytes, table.array("sysex")))
        shared: _Values = {"envelopes": envelopes, "program": values.get("program"), "sysex": sysex}
        if values.get("notes", "") in ("", []):
            return Rest(duration, **shared)
        return Chord(values["notes"], duration, **shared, **_given(values, "velocity", "hold"))


def _envelopes(table: Table) -> dict[str | int, Any]:
    """TOML's keys are always text, also where they are a controller's number."""
    envelopes = table.table("envelopes").values
    return {int(key) if key.isdecimal() and len(key) < 4 else key: values for key, values in envelopes.items()}


def _bytes(text: object) -> bytes:
    try:
        return bytes.fromhex(text if isinstance(text, str) else "?")
    except ValueError:
        arguments.refuse("sysex", text, 'hexadecimal bytes in quotes, such as "F0 7E 7F 09 01 F7"')


def _given(values: _Values, *keys: str) -> _Values:
    return {key: values[key] for key in keys if key in values}


@contextmanager
def _placed(table: Table) -> Iterator[None]:
    """The composition's own checks, with the place in the file."""
    try:
        yield
    except IctusError as error:
        raise IctusError(f"{table.place}: {error.problem}", error.remedy, table.path) from None
