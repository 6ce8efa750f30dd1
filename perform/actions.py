"""Every named action. Keys, MIDI bindings, the command palette and the help screen all read this one table."""

from typing import Literal, NamedTuple

from ..model.errors import IctusError

ArgumentKind = Literal[
    "place", "span", "bars", "factor", "semitones", "voices", "level", "mode", "layer", "unit", "piece", "command",
    "name",
]  # fmt: skip
"""How an argument is written.

place `17`, `17:2`, `B`, `90s` or an id; span `17..21`; bars `2`; factor `1.25`; semitones `-2`; voices as for `--lead`;
level `VOICES=0.8`; mode, layer and unit by name; piece by number from 1; command `ACTION` or `ACTION ARGUMENT`;
name is that of a new layer.
"""

Owner = Literal["engine", "session", "screen"]


class Command(NamedTuple):
    """An action's name, with its argument as a user would type it."""

    action: str
    argument: str | None = None

    def __str__(self) -> str:
        return self.action if self.argument is None else f"{self.action} {self.argument}"


class Action(NamedTuple):
    """`keys` are Textual's names. `optional` actions also work with no argument. `owner` carries the action out.

    A knob bound to a `continuous` action supplies its number.
    """

    name: str
    group: str
    label: str
    help: str
    keys: tuple[str, ...] = ()
    argument: ArgumentKind | None = None
    optional: bool = False
    continuous: bool = False
    owner: Owner = "engine"


# fmt: off
_ACTIONS = (
    Action("hit", "Transport", "Hit", "Start or pause in play mode; a hit in the others.", ("space",)),
    Action("start", "Transport", "Start", "Start, or go on after a pause.", ("enter",)),
    Action("pause", "Transport", "Pause", "Fall silent and keep the place; again to go on.", ("p",)),
    Action("stop", "Transport", "Stop", "Fall silent and go back to the beginning.", ("s",)),
    Action("panic", "Transport", "Panic", "Pause, and silence every channel of every output.", ("escape",)),

    Action("go_to", "Place", "Go to", "Go to a bar, pass, mark, time or symbol.", ("g",), "place"),
    Action("step_back", "Place", "Back one step", "Go back one onset, or one beat when conducting.", ("left",)),
    Action("step_forward", "Place", "On one step", "Pass over the next onset or beat.", ("right",)),
    Action("bar_back", "Place", "Back one bar", "Go to the start of this bar, or the one before.", ("up",)),
    Action("bar_forward", "Place", "On one bar", "Go to the start of the next bar.", ("down",)),
    Action("last_start", "Place", "Back to the last start", "Go to where you last started.", ("backspace",)),
    Action("loop", "Place", "Loop", "Loop a span, or from the last start through this bar; again to end it.", ("l",),
           "span", optional=True),
    Action("vamp", "Place", "Vamp", "Repeat this bar, or the last few; again to leave at the end of a pass.", ("v",),
           "bars", optional=True),
    Action("leave_vamp", "Place", "Leave the vamp", "Go on at the end of this pass."),
    Action("take_repeat", "Place", "Take the repeat", "Take a repeat that was to be skipped, or this one again.",
           ("r",)),
    Action("skip_repeat", "Place", "Skip the repeat", "Leave out the next repeat.", ("R",)),

    Action("speed", "Tempo", "Set the speed", "Set the speed; 1 is as written.", (), "factor", continuous=True),
    Action("faster", "Tempo", "Faster", "Raise the speed by 5%.", ("plus", "equals_sign")),
    Action("slower", "Tempo", "Slower", "Lower the speed by 5%.", ("minus",)),
    Action("written_speed", "Tempo", "Written speed", "Set the speed back to 1.", ("0",)),
    Action("cruise", "Tempo", "Cruise", "When conducting, go on at the tapped tempo until the next tap.", ("c",)),
    Action("resume", "Tempo", "Resume", "When conducting, go on at the written tempo until the next tap.", ("C",)),
    Action("unit", "Tempo", "Beat unit", "Choose the note value of a tap, or take the next one.", ("u",), "unit",
           optional=True),
    Action("count_in", "Tempo", "Count-in", "Turn a bar of clicks before each start on or off.", ("K",)),
    Action("click", "Tempo", "Click", "Turn the click on or off.", ("k",)),

    Action("transpose", "Sound", "Transpose", "Set the transposition; drums stay.", (), "semitones", continuous=True),
    Action("transpose_up", "Sound", "Transpose up", "Go up a semitone.", ("right_square_bracket",)),
    Action("transpose_down", "Sound", "Transpose down", "Go down a semitone.", ("left_square_bracket",)),
    Action("mute", "Sound", "Mute", "Mute or unmute voices.", ("M",), "voices"),
    Action("solo", "Sound", "Solo", "Hear only these voices, or all again.", ("S",), "voices"),
    Action("volume", "Sound", "Volume", "Set the volume of voices; 1 is as written.", ("V",), "level", continuous=True),

    Action("mode", "Set-up", "Mode", "Switch mode and keep the place.", ("m",), "mode"),
    Action("lead", "Set-up", "Lead", "Choose the voices that your hits sound.", ("d",), "voices", optional=True),
    Action("layer", "Set-up", "Layer", "Switch layer and keep the place.", ("y",), "layer", owner="session"),
    Action("next_layer", "Set-up", "Next layer", "Switch to the next layer.", ("Y",), owner="session"),
    Action("learn", "Set-up", "MIDI learn", "Give a command to the next key, switch or knob that moves.", ("b",),
           "command"),
    Action("cancel_learn", "Set-up", "Cancel MIDI learn", "Stop waiting for a key, switch or knob."),
    Action("forget", "Set-up", "Forget a MIDI binding", "Take a command off its keys, switches and knobs.", (),
           "command"),

    Action("record", "Takes", "Record", "Keep each take from now on as a new layer; again to stop and save.", ("w",),
           "name", optional=True, owner="session"),
    Action("keep_take", "Takes", "Keep the take", "Keep what was just performed as a new layer, recorded or not.",
           ("W",), "name", optional=True, owner="session"),

    Action("next_piece", "Show", "Next piece", "Go to the next piece of the set list.", ("n",), owner="session"),
    Action("previous_piece", "Show", "Previous piece", "Go to the piece before.", ("N",), owner="session"),
    Action("piece", "Show", "Set list", "Go to a piece of the set list.", ("e",), "piece", owner="session"),
    Action("lock", "Show", "Lock", "Ignore every key and click that could spoil a show; again to unlock.",
           ("ctrl+l",), owner="screen"),

    Action("view", "Screen", "View", "Switch between the engraving and the text view.", ("t",), owner="screen"),
    Action("mixer", "Screen", "Mixer", "Show or hide the mixer.", ("x",), owner="screen"),
    Action("monitor", "Screen", "MIDI monitor", "Show or hide the MIDI messages.", ("o",), owner="screen"),
    Action("ports", "Screen", "Ports", "Choose the inputs and outputs.", ("i",), owner="screen"),
    Action("tracks_up", "Screen", "Higher tracks", "Scroll up, where not all tracks fit.", ("pageup",), owner="screen"),
    Action("tracks_down", "Screen", "Lower tracks", "Scroll down, where not all tracks fit.", ("pagedown",),
           owner="screen"),
    Action("theme", "Screen", "Light or dark", "Switch between the light and the dark theme.", ("T",), owner="screen"),
    Action("palette", "Screen", "Commands", "Find any command by its name.", ("ctrl+p", "colon"), owner="screen"),
    Action("help", "Screen", "Help", "List every command and its keys.", ("question_mark", "f1"), owner="screen"),
    Action("quit", "Screen", "Quit", "Fall silent and leave.", ("q", "ctrl+q", "ctrl+c"), owner="screen"),
)
# fmt: on

ACTIONS = {action.name: action for action in _ACTIONS}


def action_named(name: str) -> Action:
    if name not in ACTIONS:
        raise IctusError(f"there is no action {name!r}", f"The actions are: {', '.join(ACTIONS)}.")
    return ACTIONS[name]


def parse_command(text: str) -> Command:
    """The command that `str(command)` wrote, such as `go_to 17`."""
    name, _, argument = text.strip().partition(" ")
    action = action_named(name)
    argument = argument.strip()
    if argument and action.argument is None:
        raise IctusError(f"the action {name} takes no argument", f"Write just {name!r}.")
    if not argument and action.argument and not (action.optional or action.continuous):
        raise IctusError(f"the action {name} needs an argument", f"Write '{name} {action.argument.upper()}'.")
    return Command(name, argument or None)
