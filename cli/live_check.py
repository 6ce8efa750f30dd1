"""`ictus check --live`: the check before a show. It sends nothing to any port."""

from argparse import Namespace
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from ..formats.svg.check import check_score
from ..model.errors import IctusError
from ..model.score import Layer
from ..model.text import clock_time
from ..perform.density import dense_passages
from ..perform.engine.engine import Engine
from ..perform.link.process import ask_once
from ..perform.link.protocol import MeasureJitter, OpenPorts
from ..perform.pieces import OpenPiece, Piece, open_piece
from ..perform.ports.kinds import Direction
from ..perform.ports.port import PortOptions
from ..perform.session.monitor import percentile
from ..perform.stored.bindings import BindingStore
from .console import note, report, say, warn
from .performing.set_list import as_scores, read_set_list

_MOST_SHOWN = 5
_AUDIBLE_JITTER_MS = 1.0


def run(arguments: Namespace) -> int:
    """Exit status 1 means that something will not play. Jitter and density are warnings."""
    show = read_set_list(arguments.scores)
    inputs, outputs = arguments.inputs or show.inputs, arguments.outputs or show.outputs
    passed = [_check_piece(piece, bool(inputs), len(outputs)) for piece in show.pieces]
    passed += [_check_port("in", spec, arguments.api) for spec in inputs]
    passed += [_check_port("out", spec, arguments.api) for spec in outputs]
    if not outputs:
        note("no output was checked: name one with --out")
    _check_timing()
    return 0 if all(passed) else 1


def _check_piece(piece: Piece, has_input: bool, outputs: int) -> bool:
    try:
        with as_scores([piece]) as (score,):
            opened = open_piece(score, 0, has_input)
        faults = check_score(opened.file)
    except IctusError as error:
        faults = [error]
    for fault in faults[:_MOST_SHOWN]:
        report(fault)
    if faults:
        return False
    layer = opened.layer
    say(f"{piece.path}: ok ({layer.name}, {opened.settings.mode}, {clock_time(layer.duration_ms)})")
    if outputs and (shortage := opened.port_shortage(outputs)):
        warn(shortage)
    _check_density(piece, opened, outputs or opened.ports_used)
    return True


def _check_density(piece: Piece, opened: OpenPiece, outputs: int) -> None:
    tracks = Engine(opened.compiled, replace(opened.settings, outputs=outputs)).status(0).tracks
    ports = [track.port % outputs if track.audible else None for track in tracks]
    passages = dense_passages(opened.layer, ports, opened.settings.speed)
    worst = sorted(passages, key=lambda passage: -passage.delay_ms)[:_MOST_SHOWN]
    for port, start_ms, end_ms, delay_ms in sorted(worst):
        span = " to ".join(dict.fromkeys(_place(opened.layer, time_ms) for time_ms in (start_ms, end_ms)))
        warn(
            f"{piece.path}: {span}: too dense for a DIN cable on output {port + 1}: notes up to {delay_ms:.0f} ms late"
        )
    if len(passages) > _MOST_SHOWN:
        note(f"{piece.path}: and {len(passages) - _MOST_SHOWN} more dense passages")
    if passages:
        note(f"{piece.path}: over DIN, route some tracks to another output. USB and software synths are not affected.")


def _place(layer: Layer, time_ms: int) -> str:
    index = bisect_right(layer.bars, time_ms, key=lambda bar: bar.onset_ms)
    if not index:
        return clock_time(time_ms)
    bar = layer.bars[index - 1]
    return f"bar {bar.number}" + (f":{bar.pass_number}" if bar.pass_number > 1 else "")


def _check_port(direction: Direction, spec: str, api: str | None) -> bool:
    ports: Sequence[tuple[str, ...]] = ((spec,), ()) if direction == "in" else ((), (spec,))
    try:
        (state,) = ask_once(OpenPorts(ports[0], ports[1], PortOptions(api))).ports
    except IctusError as error:
        report(error)
        return False
    learnt = BindingStore(warn).load([state.name], ()) if direction == "in" else ()
    say(f'{direction}put "{state.name}": ok' + (f" (learnt bindings: {len(learnt)})" if learnt else ""))
    return True


def _check_timing() -> None:
    answer = ask_once(MeasureJitter())
    late_ms = sorted(answer.late_ms)
    median_ms, p90_ms, p99_ms = (percentile(late_ms, share) for share in (0.5, 0.9, 0.99))
    say(
        f"jitter: median {median_ms:.3f} ms, 90% {p90_ms:.3f} ms, 99% {p99_ms:.3f} ms, worst {late_ms[-1]:.3f} ms"
        f" ({'with' if answer.real_time else 'without'} real-time priority)"
    )
    if p99_ms > _AUDIBLE_JITTER_MS:
        remedy = "" if answer.real_time else " On Linux, allow real-time priority (rtprio in limits.conf)."
        warn(f"jitter above {_AUDIBLE_JITTER_MS:g} ms can be felt. Close other programs, and use mains power.{remedy}")
