"""`ictus check`."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

from ..formats.svg.check import check_score
from ..formats.svg.reader import open_score_file
from ..model.errors import IctusError
from .console import note, report, say

_MOST_SHOWN = 50


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("scores", nargs="+", type=Path, metavar="SCORE")
    live = parser.add_argument_group("before a show")
    live.add_argument(
        "--live", action="store_true", help="also check ports, this machine's timing and passages too dense for a cable"
    )
    live.add_argument("--in", dest="inputs", action="append", default=[], metavar="PORT", help="an input to check")
    live.add_argument("--out", dest="outputs", action="append", default=[], metavar="PORT", help="an output to check")
    live.add_argument("--api", help="the MIDI back end, such as alsa or jack")
    parser.epilog = """examples:
  ictus check score.svg
  ictus check --live show.toml --in pad --out synth"""


def run(arguments: Namespace) -> int:
    if arguments.live:
        from . import live_check

        return live_check.run(arguments)
    if arguments.inputs or arguments.outputs or arguments.api:
        arguments.usage_error("--in, --out and --api go with --live")
    passed = [_check(path) for path in arguments.scores]
    return 0 if all(passed) else 1


def _check(path: Path) -> bool:
    try:
        faults = check_score(open_score_file(path))
    except IctusError as error:
        faults = [_show_file(path) or error]
    for fault in faults[:_MOST_SHOWN]:
        report(fault)
    if len(faults) > _MOST_SHOWN:
        note(f"{path}: and {len(faults) - _MOST_SHOWN} more faults")
    if not faults:
        say(f"{path}: ok")
    return not faults


def _show_file(path: Path) -> IctusError | None:
    from .performing.set_list import is_show

    with suppress(IctusError):
        if is_show(path):
            return IctusError("this is a show file", "Check it with --live.", path)
    return None
