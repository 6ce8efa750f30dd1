"""How each kind of argument in the action registry is asked for."""

from collections.abc import Callable
from functools import partial

from textual.screen import ModalScreen

from ...perform.actions import ACTIONS, Action, Command
from ...perform.engine.settings import MAX_VOLUME, UNITS, Binding
from ...perform.modes import MODES
from ...perform.session.session import Session
from .picker import Choice, Picker
from .prompt import Prompt

Answer = Callable[[str], Command]
"""Makes the command to give out of an argument."""

_HINTS = {
    "place": "A bar (17), a bar and pass (17:2), a mark (B) or a time (90s).",
    "span": "From a place up to another, such as 17..21.",
    "bars": "A number of bars.",
    "factor": "1 is as written, 0.5 is half as fast.",
    "semitones": "Semitones, such as 3 or -2.",
    "name": "A name for the new layer.",
}


def question_for(action: Action, session: Session, answer: Answer | None = None) -> ModalScreen[None]:
    """The dialog that finds an action's argument, and then gives the command."""
    give = answer or partial(Command, action.name)
    kind = action.argument or ""
    if kind in _HINTS:
        marks = ", ".join(dict.fromkeys(mark.name for mark in session.piece.layer.marks))
        return Prompt(action.label, _HINTS[kind] + f" Marks: {marks}" * bool(marks and kind == "place"), give)
    choices = _forgettable if action.name == "forget" else _CHOICES[kind]
    return Picker(action.label, partial(choices, action, session, give), several=kind == "voices" and not answer)


def control_name(binding: Binding) -> str:
    return f"{binding.kind} {binding.number}" + (
        "" if binding.channel is None else f" on channel {binding.channel + 1}"
    )


def _modes(_: Action, session: Session, give: Answer) -> list[Choice]:
    return [Choice(name, give(name), mode.summary, name == session.status.mode) for name, mode in MODES.items()]


def _layers(_: Action, session: Session, give: Answer) -> list[Choice]:
    return [Choice(name, give(name), "", name == session.status.layer) for name in session.piece.file.layer_names]


def _units(_: Action, session: Session, give: Answer) -> list[Choice]:
    return [Choice(name, give(name), "", name == session.status.settings.unit) for name in UNITS]


def _pieces(_: Action, session: Session, give: Answer) -> list[Choice]:
    return [
        Choice(f"{number:2}  {piece.name}", give(str(number)), piece.mode or "", number == session.piece.index + 1)
        for number, piece in enumerate(session.pieces, 1)
    ]


def _voices(action: Action, session: Session, give: Answer) -> list[Choice]:
    """Mute and solo switch the voices that they are given, whereas lead is given all its voices at once."""
    tracks = dict(enumerate(session.status.tracks, 1))
    flag = {"mute": "muted"}.get(action.name, action.name)
    chosen = {number for number, track in tracks.items() if getattr(track, flag)}
    choices = []
    for number, track in tracks.items():
        voices = (chosen ^ {number} if action.name == "lead" else None) or {number}
        command = give(",".join(map(str, sorted(voices))))
        choices.append(Choice(f"{number:2}  {track.name}", command, "", number in chosen))
    return choices


def _levels(action: Action, session: Session, give: Answer) -> list[Choice]:
    def ask(number: int) -> Prompt:
        return Prompt(action.label, f"From 0 to {MAX_VOLUME:g}; 1 is as written.", lambda to: give(f"{number}={to}"))

    return [
        Choice(f"{number:2}  {track.name}", partial(ask, number), f"{track.volume:g}")
        for number, track in enumerate(session.status.tracks, 1)
    ]


def _learnable(_: Action, session: Session, give: Answer) -> list[Choice]:
    bindings = session.status.settings.bindings
    choices = []
    for action in ACTIONS.values():
        if action.argument != "command" and action.name != "cancel_learn":
            bound = ", ".join(control_name(each) for each in bindings if each.command.action == action.name)
            choices.append(_to_learn(action, session, give)._replace(detail=bound or action.help, chosen=bool(bound)))
    return choices


def _to_learn(action: Action, session: Session, give: Answer) -> Choice:
    """A knob supplies a number by itself, so for a volume only the voice is asked."""
    if action.argument is None or action.optional or (action.continuous and action.argument != "level"):
        return Choice(action.label, give(action.name))

    def give_with(argument: str) -> Command:
        return give(f"{action.name} {argument}")

    def voices() -> list[Choice]:
        tracks = enumerate(session.status.tracks, 1)
        return [Choice(f"{number:2}  {track.name}", give_with(str(number))) for number, track in tracks]

    if action.argument == "level":
        return Choice(action.label, partial(Picker, action.label, voices))
    return Choice(action.label, partial(question_for, action, session, give_with))


def _forgettable(_: Action, session: Session, give: Answer) -> list[Choice]:
    bindings = session.status.settings.bindings
    choices = [Choice(str(each.command), give(str(each.command)), control_name(each)) for each in bindings]
    return choices or [Choice("Nothing has been learned yet.")]


_CHOICES = {
    "mode": _modes,
    "layer": _layers,
    "unit": _units,
    "piece": _pieces,
    "voices": _voices,
    "level": _levels,
    "command": _learnable,
}
