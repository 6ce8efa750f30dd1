# PYTHON_ARGCOMPLETE_OK
"""The entry points. Each command is a module with `configure(parser)` and `run(arguments) -> int`."""

import os
import sys
from argparse import Action, ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from ..model.errors import IctusError
from .console import report

COMMANDS = {
    "render": "turn a source into an SVG score",
    "perform": "play, step through, trigger, conduct or follow a score",
    "info": "show a score's title, tracks, layers, bars and length",
    "check": "check scores against the rules of the format",
    "export": "write a score as MIDI, audio, a picture, a PDF or a web page",
    "layer": "add a recorded performance to a score; list, rename or remove layers",
    "compare": "plot the tempo and loudness of a score's layers, bar by bar",
    "ports": "list the MIDI ports",
    "completion": "print the script that makes a shell complete both commands",
}

_EXAMPLES = """examples:
  ictus render song.mxl -o score.svg
  perform score.svg --in pad --out synth
  ictus render --help"""

_INTERRUPTED = 130


class _Parser(ArgumentParser):
    """Also the class of every command's parser. A shortened flag would change its meaning when another is added."""

    def __init__(self, prog: str, **options: Any) -> None:
        super().__init__(prog, formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False, **options)


class _ShowVersion(Action):
    """Looks the version up only when asked, because importlib.metadata is slow to load."""

    def __call__(self, parser: ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version

        print(f"ictus {version('ictus')}")
        parser.exit()


def ictus(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = _parser("ictus", "SVG scores that hold their own performances.")
    parser.epilog = _EXAMPLES
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, so that none pays for another's libraries.
        if name in words[:1] or _completing():
            _configure(command, name)
    if words[:1] == ["perform"]:
        return _run(commands.choices["perform"], words[1:], intermixed=True)
    return _run(parser, words)


def perform(argv: Sequence[str] | None = None) -> int:
    parser = _parser("perform", COMMANDS["perform"])
    _configure(parser, "perform")
    return _run(parser, argv, intermixed=True)


def _parser(program: str, description: str) -> ArgumentParser:
    parser = _Parser(program, description=description)
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    return parser


def _configure(parser: ArgumentParser, name: str) -> None:
    module = import_module(f".{name}", __package__)
    module.configure(parser)
    parser.set_defaults(run=module.run, usage_error=parser.error)


def _completing() -> bool:
    return "_ARGCOMPLETE" in os.environ


def _stand_in_for_closed_streams() -> None:
    """A launcher may start us without them. Left closed, their numbers would go to the next files that we open."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), mode))


def _run(parser: ArgumentParser, words: Sequence[str] | None, *, intermixed: bool = False) -> int:
    """`intermixed` lets flags stand between the files."""
    _stand_in_for_closed_streams()
    if _completing():
        from argcomplete import autocomplete

        autocomplete(parser)
    arguments = parser.parse_intermixed_args(words) if intermixed else parser.parse_args(words)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except IctusError as error:
        report(error)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has gone. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        # Even asking whether a file exists can fail, for a name that is too long or a folder that is closed to us.
        report(IctusError(error.strerror or str(error), "Check the name, its folder and the disk.", error.filename))
        return 1
    return status
