"""The performer's application: it turns keys, clicks and choices into commands, and keeps the frames coming."""

import gc
import sys
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from textual import events
from textual.app import App, SystemCommand
from textual.command import CommandPalette
from textual.screen import Screen

from ..perform.actions import ACTIONS, Action, Command
from ..perform.session.session import Session
from .canvas import FRAMES_PER_SECOND, Chosen
from .dialogs.file_picker import FilePicker
from .dialogs.help import Help
from .dialogs.ports import port_picker
from .dialogs.prompt import Prompt
from .dialogs.questions import question_for
from .keyboard import KEYS, KeyQueue, key_for, needs_answer, passes_lock
from .score.graphics import Graphics, terminal_graphics
from .stage import Stage
from .terminal import signals_deferred, stage_driver
from .themes import DARK, LIGHT

# How long the thread that reads keys may have to wait for one that draws. Python's own choice is 5 ms.
_SWITCH_INTERVAL_S = 0.0003
# A search for garbage through a whole symphony holds up every key.
_RARE_FULL_COLLECTIONS = 1000


class Themed(App[Path], inherit_bindings=False):
    CSS_PATH = "screen.tcss"
    TITLE = "Ictus"

    def __init__(self) -> None:
        super().__init__()
        self.register_theme(DARK)
        self.register_theme(LIGHT)
        self.theme = DARK.name


class Performer(Themed):
    """`failure` is the error that ended it, if one did."""

    def __init__(self, session: Session, graphics: Graphics | None = None, locked: bool = False) -> None:
        super().__init__()
        self.session = session
        self.failure: Exception | None = None
        self.stage = Stage(session, graphics, locked)
        self._keys = KeyQueue(self._play_key)
        self.driver_class = stage_driver(self.driver_class, self._keys.intercept)

    def get_default_screen(self) -> Stage:
        return self.stage

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for action in ACTIONS.values():
            keys = f"  ({key_for(action.name)})" if action.keys else ""
            if action.name != "palette":
                yield SystemCommand(action.label, action.help + keys, partial(self._choose, Command(action.name)))
            if action.argument and not needs_answer(action, Command(action.name)):
                yield SystemCommand(f"{action.label}…", f"Give the {action.argument}.", partial(self._ask, action))

    def on_mount(self) -> None:
        self.frames = self.set_interval(1 / FRAMES_PER_SECOND, self.show_frame)

    def show_frame(self) -> None:
        if self.session.over:
            self.exit()
        for command in self.session.take_screen_commands():
            self.call_later(self._carry_out, command)
        self.stage.follow()

    async def on_event(self, event: events.Event) -> None:
        if not isinstance(event, events.Key) or event.is_forwarded:
            await super().on_event(event)
            return
        action = KEYS.get(event.key)
        if self._play_key(event.key):
            pass
        elif action and (self._on_stage or (action.name == "quit" and not event.is_printable)):
            await self.on_chosen(Chosen(Command(action.name)))
        elif event.key == "enter" and isinstance(self.screen, Prompt):
            if command := await self.screen.submit():
                await self.on_chosen(Chosen(command))
        else:
            await super().on_event(event)
        self._keys.done(event)

    async def on_chosen(self, message: Chosen) -> None:
        if self._permits(message.command):
            await self._carry_out(message.command)
        else:
            self.stage.tell(f"The screen is locked. {key_for('lock')} unlocks it.")

    @property
    def _on_stage(self) -> bool:
        return len(self.screen_stack) == 1

    def _permits(self, command: Command) -> bool:
        return not self.stage.locked or passes_lock(command, self.session.status)

    def _play_key(self, key: str) -> bool:
        """Give the engine a key that is all its own, on any thread. Only typing takes Space from the player."""
        action = KEYS.get(key)
        if action is None or action.owner != "engine":
            return False
        command = Command(action.name)
        typing = any(isinstance(screen, Prompt | CommandPalette) for screen in self.screen_stack)
        heard = self._on_stage or (action.name == "hit" and not typing)
        if not heard or needs_answer(action, command) or not self._permits(command):
            return False
        # The key that ends everything also ends a wait for a MIDI binding, without costing the player the music.
        self.session.act("cancel_learn" if action.name == "panic" and self.session.status.learning else action.name)
        return True

    def _choose(self, command: Command) -> None:
        self.post_message(Chosen(command))

    async def _ask(self, action: Action) -> None:
        await self.push_screen(question_for(action, self.session))

    async def _carry_out(self, command: Command) -> None:
        action = ACTIONS[command.action]
        if needs_answer(action, command):
            await self._ask(action)
        elif action.owner != "screen":
            self.session.act(*command)
        elif action.name == "quit":
            self.exit()
        elif action.name == "theme":
            self.theme = LIGHT.name if self.current_theme.dark else DARK.name
        elif action.name == "palette":
            await self.push_screen(CommandPalette(placeholder="Type a command…"))
        elif action.name == "help":
            await self.push_screen(Help(self.session.status.settings.bindings, self.session.notices.after()))
        elif action.name == "ports":
            await self.push_screen(port_picker(self.session))
        else:
            await self.stage.run_action(action.name)

    def panic(self, *_: object) -> None:
        """Textual would print a traceback and return as if the user had quit, which would end the music."""
        self.failure = self.failure or OSError("the terminal sent something that could not be read")
        super().panic()

    def _handle_exception(self, error: Exception) -> None:
        self.failure = self.failure or error
        self.panic()


class Chooser(Themed):
    ENABLE_COMMAND_PALETTE = False

    def on_mount(self) -> None:
        self.push_screen(FilePicker(Path.cwd()), self.exit)


def run_screen(session: Session, locked: bool = False) -> None:
    """Show a session until the user quits or it is over. A fault of the screen's is raised, and the music goes on."""
    performer = Performer(session, terminal_graphics(), locked)
    interval_s = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    thresholds = gc.get_threshold()
    gc.set_threshold(*thresholds[:2], _RARE_FULL_COLLECTIONS)
    session.begin()
    try:
        with signals_deferred(session.quit):
            performer.run()
    finally:
        gc.set_threshold(*thresholds)
        sys.setswitchinterval(interval_s)
    if performer.failure:
        raise performer.failure


def pick_file() -> Path | None:
    """Let the user choose a score, a source or a show file."""
    return Chooser().run()
