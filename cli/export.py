"""`ictus export`. The output's extension picks a line of `EXPORTS`, whose libraries load only when it is used."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from ..formats.files import write_bytes
from ..formats.svg.reader import ScoreFile, open_score_file
from ..model.errors import IctusError
from .console import say, warn


def _timed(module: str, file: ScoreFile, arguments: Namespace) -> None:
    writer = import_module(f"..formats.{module}.writer", __package__)
    write_bytes(arguments.output, writer.export(file.score(file.layer(arguments.layer)), warn))


def _wav(file: ScoreFile, arguments: Namespace) -> None:
    from ..perform.sound.wav import export_wav

    export_wav(file.layer(arguments.layer), arguments.output, arguments.soundfont, warn)


def _png(file: ScoreFile, arguments: Namespace) -> None:
    from ..render.pictures.png import export_png

    export_png(file, arguments.output)


def _pdf(file: ScoreFile, arguments: Namespace) -> None:
    from ..render.pictures.pdf import export_pdf

    export_pdf(file, arguments.output, arguments.paper)


def _html(file: ScoreFile, arguments: Namespace) -> None:
    from ..web.export import export_html

    export_html(file, arguments.output, arguments.layer)


EXPORTS: dict[str, Callable[[ScoreFile, Namespace], None]] = {
    ".mid": partial(_timed, "smf"),
    ".midi": partial(_timed, "smf"),
    ".mdml": partial(_timed, "mdml"),
    ".midixml": partial(_timed, "midixml"),
    ".wav": _wav,
    ".png": _png,
    ".pdf": _pdf,
    ".html": _html,
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("score", type=Path, metavar="SCORE")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help=f"ends in one of {' '.join(EXPORTS)}"
    )
    parser.add_argument("--layer", metavar="NAME", help="the layer to export (default: the first)")
    parser.add_argument(
        "--paper", type=str.lower, choices=("a4", "letter"), default="a4", help="for .pdf (default: a4)"
    )
    parser.add_argument(
        "--soundfont", type=Path, metavar="FILE", help="for .wav; `none` is the simple synth (default: the system's)"
    )
    parser.epilog = """examples:
  ictus export score.svg -o score.mid --layer expressive
  ictus export score.svg -o score.pdf --paper letter
  ictus export score.svg -o score.html"""


def run(arguments: Namespace) -> int:
    output: Path = arguments.output
    export = EXPORTS.get(output.suffix.lower())
    if export is None:
        arguments.usage_error(f"the name after -o must end in one of {' '.join(EXPORTS)}")
        return 2
    file = open_score_file(arguments.score)
    file.layer_index(arguments.layer)
    if output.exists() and output.samefile(file.path):
        raise IctusError("the export would be written over the score", "Give another name with -o.", output)
    try:
        export(file, arguments)
    except IctusError as error:
        raise error.within(file.path) from None
    if output.is_file():
        say(f"wrote {output}")
    return 0
