"""`perform`: its flags. The engine is started before anything else is loaded, so that the two processes overlap."""

import gc
from argparse import ArgumentParser, Namespace
from contextlib import closing
from pathlib import Path

from ..perform.link.process import EngineProcess

_EXAMPLES = """ports:
  PORT is part of a port's name, in any letter case, or its number in `ictus ports`; or one of
  virtual:NAME      a new port, for other programs to connect to
  raw:PATH          a plain MIDI byte stream: a device file, a serial line or a named pipe
  file:PLAYED.mid   (--in) a MIDI file, replayed as the controller
  builtin           (--out) the speakers, which is the default
  null              (--out) discard

modes:
  play       the score plays itself
  step       each hit sounds the next onset
  trigger    each hit sounds the next onset of the lead, and the other voices keep up
  conduct    each hit is a beat
  follow     you play the lead's own notes, and the other voices follow

places:
  a bar (17), a bar and pass (17:2), a rehearsal mark (B), a time (90s) or an event id

examples:
  perform score.svg --out synth                          listen
  perform score.svg --in pad --out synth                 each hit sounds the next onset
  perform score.svg --in pad --out synth --mode trigger --lead Violin
  perform score.svg --in piano --mode follow --lead staff:1 --no-thru --record rehearsal
  perform score.svg --out synth --from 17:2 --to C --speed 0.8
  perform score.svg --view-address 0.0.0.0:8765          the score on a tablet too
  perform concert.toml --resume                          a show, from where it broke off
  perform score.svg --clock virtual --log dry.jsonl      a dry run"""


def configure(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "scores", nargs="*", type=Path, metavar="SCORE", help="scores, show files or sources, in playing order"
    )

    ports = parser.add_argument_group("where").add_argument
    ports("--in", dest="inputs", action="append", default=[], metavar="PORT", help="a controller; may repeat")
    ports("--out", dest="outputs", action="append", default=[], metavar="PORT", help="a synth; may repeat")
    ports(
        "--soundfont", type=Path, metavar="FILE", help="for builtin; `none` is the simple synth (default: the system's)"
    )
    ports("--api", metavar="NAME", help="one MIDI back end, such as alsa or jack (default: all that work)")
    ports("--send-clock", action="store_true", help="send MIDI clock, start, stop and song position to every output")

    music = parser.add_argument_group("what").add_argument
    mode = music("--mode", help="default: play without --in; with it step, or trigger where there are input voices")
    vars(mode)["completer"] = _mode_names
    music("--layer", metavar="NAME", help="which of the score's performances (default: the first)")
    music("--lead", metavar="VOICES", help="the player's voices: track names, numbers from 1 or staff:N, with commas")
    music("--from", dest="start", metavar="PLACE", help="where the first piece starts")
    music("--to", dest="end", metavar="PLACE", help="the first piece stops on reaching this place")
    music("--resume", action="store_true", help="go on from where these scores were last left")
    music("--speed", type=float, metavar="FACTOR", help="1 is as written")
    music("--no-thru", action="store_true", help="keep the player's own notes from the output in follow mode")

    running = parser.add_argument_group("how").add_argument
    running("--headless", action="store_true", help="no screen: print `ready`, start at once and exit at the end")
    running("--clock", choices=("real", "virtual"), default="real", help="virtual does not wait: a dry run")
    running("--view", action="store_true", help="serve the score, with its cursor, to a browser on this machine")
    running("--view-address", metavar="[HOST][:PORT]", help="--view from there; 0.0.0.0 lets a tablet connect")
    running("--record", metavar="NAME", help="keep the performance as a new layer of the score")
    running("--log", type=Path, metavar="FILE", help="write a line of JSON for each message")


def _mode_names(**_: object) -> list[str]:
    """For the shell's completion. As `choices`, they would have the engine loaded before its process is started."""
    from ..perform.modes import MODES

    return list(MODES)


def run(arguments: Namespace) -> int:
    with closing(EngineProcess()) as process:
        # Modules leave no garbage, and the collector would search them some forty times while they load.
        gc.disable()
        from .performing.performance import give_performance

        gc.freeze()
        gc.enable()
        return give_performance(arguments, process)
