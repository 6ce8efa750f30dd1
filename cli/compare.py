"""`ictus compare`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..formats.files import write_bytes
from ..formats.svg.reader import open_score_file
from ..model.errors import IctusError
from ..render.compare.curves import compare
from ..render.compare.plot import plot
from .console import say


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("score", type=Path, metavar="SCORE")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.svg", help="where the plot goes")
    parser.add_argument(
        "--layer", dest="layers", action="append", metavar="NAME", help="a layer to plot; may repeat (default: all)"
    )
    parser.epilog = """examples:
  ictus compare score.svg -o plot.svg
  ictus compare score.svg -o plot.svg --layer tuesday --layer concert"""


def run(arguments: Namespace) -> int:
    output: Path = arguments.output
    if output.suffix.lower() != ".svg":
        arguments.usage_error("the name after -o must end in .svg")
    file = open_score_file(arguments.score)
    if _is_score(output):
        raise IctusError("the plot would be written over a score", "Give another name with -o.", output)
    layers = [file.layer(name) for name in arguments.layers] if arguments.layers else file.score().layers
    try:
        comparison = compare(layers)
    except IctusError as error:
        raise error.within(file.path) from None
    write_bytes(output, plot(comparison, file.title))
    say(f"wrote {output}")
    return 0


def _is_score(path: Path) -> bool:
    try:
        return path.is_file() and bool(open_score_file(path).layer_names)
    except IctusError:
        return False
