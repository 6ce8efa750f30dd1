"""From keys to commands: the registry's keys, the lock, and a way to the engine that does not wait for drawing."""

from collections.abc import Callable

from textual import events
from textual.keys import format_key
from textual.message import Message

from ..perform.actions import ACTIONS, Action, Command
from ..perform.engine.status import Status

KEYS = {key: action for action in ACTIONS.values() for key in action.keys}

_HARMLESS = {"lock", "panic", "start", "leave_vamp", "view", "mixer", "monitor", "theme", "tracks_up", "tracks_down"}
_KEY_LABELS = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", "enter": "Enter", "backspace": "Backspace"}


def key_label(key: str) -> str:
    """A key as it is printed on the keyboard."""
    if key.startswith("ctrl+"):
        return key.title()
    label = format_key(key)
    return _KEY_LABELS.get(key, label.capitalize() if len(label) > 1 else label)


def key_for(action: str) -> str:
    return key_label(ACTIONS[action].keys[0])


def needs_answer(action: Action, command: Command) -> bool:
    """Whether the user must be asked for an argument. Without one `lead` only resets, which nobody means by its key."""
    return command.argument is None and bool(action.argument) and (not action.optional or action.name == "lead")


def passes_lock(command: Command, status: Status) -> bool:
    """A locked screen takes what a show needs, and what cannot be heard."""
    at_rest = status.transport in ("stopped", "ended")
    match command.action:
        case "hit":
            return status.mode != "play" or status.transport not in ("playing", "counting")
        case "vamp":
            return status.vamp is not None
        case "next_piece":
            return at_rest
        case action:
            return action in _HARMLESS


class KeyQueue:
    """Offers each key to `take` on the thread that reads the terminal, and queues for the screen those that it leaves.

    No key overtakes another: while one is queued, such as the key that opens a prompt, those after it queue too.
    """

    def __init__(self, take: Callable[[str], bool]) -> None:
        self._take = take
        self._queued: list[events.Key] = []

    def intercept(self, message: Message) -> bool:
        """Whether this was a key, and has been taken."""
        if isinstance(message, events.Key):
            if not self._queued and self._take(message.key):
                return True
            self._queued.append(message)
        return False

    def done(self, key: events.Key) -> None:
        """The screen has dealt with this key, and so with all before it."""
        if key in self._queued:
            del self._queued[: self._queued.index(key) + 1]
