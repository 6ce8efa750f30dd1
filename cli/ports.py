"""`ictus ports`."""

from argparse import ArgumentParser, Namespace

from ..perform.link.process import list_ports
from .console import say

_EXAMPLES = """examples:
  ictus ports
  ictus ports --api jack
  perform score.svg --in 2 --out fluid      a number from the list, or part of a name"""


def configure(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "--api", metavar="NAME", help="one MIDI back end, such as alsa or jack (default: all that work)"
    )


def run(arguments: Namespace) -> int:
    ports = list_ports(arguments.api)
    for direction, heading in (("in", "Inputs (--in):"), ("out", "Outputs (--out):")):
        say("\n".join([heading, *([str(port) for port in ports if port.direction == direction] or ["     none"])]))
    return 0
