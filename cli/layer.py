"""`ictus layer`: add, list, rename and remove a score's performances."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from ..formats.files import write_bytes
from ..formats.smf import read_timed_messages
from ..formats.svg.editing import add_layer, remove_layer, rename_layer, require_free_name, save
from ..formats.svg.reader import open_score_file
from ..model.errors import IctusError
from ..model.text import clock_time
from ..model.timeline import notes_of
from .console import say, warn
from .performing.takes import recover

_EXAMPLES = {
    "add": "ictus layer add score.svg played.mid --name tuesday --report notes.tsv",
    "list": "ictus layer list score.svg",
    "rename": "ictus layer rename score.svg tuesday concert",
    "remove": "ictus layer remove score.svg concert",
}


def configure(parser: ArgumentParser) -> None:
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, action: Callable[[Namespace], None], summary: str) -> ArgumentParser:
        each = commands.add_parser(name, help=summary, description=summary)
        each.epilog = f"examples:\n  {_EXAMPLES[name]}"
        each.add_argument("score", type=Path, metavar="SCORE")
        each.set_defaults(action=action)
        return each

    add = command("add", _add, "match a recording to the score, note by note, and keep it as a layer")
    add.add_argument("recording", type=Path, metavar="PLAYED.mid")
    add.add_argument("--name", required=True, help="the new layer's name")
    add.add_argument("--report", type=Path, metavar="FILE.tsv", help="list each played note with its id in the score")
    add.add_argument("--replace", action="store_true", help="take the place of a layer that has this name")
    command("list", _list, "show each layer's name, length and number of notes")
    rename = command("rename", _rename, "give a layer another name")
    remove = command("remove", _remove, "take a layer out of the score")
    for each in (rename, remove):
        each.add_argument("layer", metavar="NAME", help="the layer's name, or its number from 1")
    rename.add_argument("new_name", metavar="NEW_NAME")
    for each in (add, rename, remove):
        each.add_argument("-o", "--output", type=Path, metavar="OUT", help="write here, and leave SCORE as it is")
    parser.epilog = "\n  ".join(["examples:", *_EXAMPLES.values()])


def run(arguments: Namespace) -> int:
    try:
        arguments.action(arguments)
    except IctusError as error:
        raise error.within(arguments.score) from None
    return 0


def _add(arguments: Namespace) -> None:
    from ..render.align.aligner import align
    from ..render.align.layer import layer_of
    from ..render.align.report import note_table, summary

    target: Path = arguments.output or arguments.score
    _require_apart(target, arguments.recording)
    if arguments.report:
        _require_apart(arguments.report, arguments.score, arguments.recording, target)
    file = open_score_file(arguments.score)
    replaces = arguments.name in file.layer_names
    if replaces and not arguments.replace:
        raise IctusError(f'there is already a layer "{arguments.name}"', "Choose another name, or add --replace.")
    if not replaces:
        require_free_name(file, arguments.name)
    messages = read_timed_messages(arguments.recording, lambda text: warn(f"{arguments.recording}: {text}"))
    try:
        alignment = align(file, messages)
    except IctusError as error:
        raise error.within(arguments.recording) from None
    layer = layer_of(alignment, arguments.name)
    file = add_layer(file, layer, replace=replaces)
    # The score is written last, so that it is unchanged whenever the command fails.
    if arguments.report:
        write_bytes(arguments.report, note_table(alignment))
    save(file, target)
    say("\n".join(summary(alignment, layer.bars)))
    say(f'{"replaced" if replaces else "added"} the layer "{layer.name}" in {target}')


def _list(arguments: Namespace) -> None:
    recover([arguments.score], None)
    from ..perform.recording.saving import recover_takes

    recover_takes([arguments.score], warn)
    layers = open_score_file(arguments.score).score().layers
    width = max(len(layer.name) for layer in layers)
    for number, layer in enumerate(layers, 1):
        say(f"{number}. {layer.name:<{width}}  {clock_time(layer.duration_ms):>6}  {len(notes_of(layer)):,} notes")


def _rename(arguments: Namespace) -> None:
    file = open_score_file(arguments.score)
    name = file.layer_names[file.layer_index(arguments.layer)]
    save(rename_layer(file, name, arguments.new_name), arguments.output)
    say(f'renamed the layer "{name}" to "{arguments.new_name}" in {arguments.output or file.path}')


def _remove(arguments: Namespace) -> None:
    file = open_score_file(arguments.score)
    name = file.layer_names[file.layer_index(arguments.layer)]
    save(remove_layer(file, name), arguments.output)
    say(f'removed the layer "{name}" from {arguments.output or file.path}')


def _require_apart(output: Path, *others: Path) -> None:
    for other in others:
        if output.resolve() == other.resolve() or (output.exists() and other.exists() and output.samefile(other)):
            raise IctusError("two of the command's files have this name", "Give each a name of its own.", output)
