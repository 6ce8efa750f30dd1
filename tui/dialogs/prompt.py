"""A question that is answered by typing."""

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, Label

from ...perform.actions import Command
from ..canvas import Chosen
from ..spans import shortened


class Prompt(ModalScreen[None]):
    """`answer` acts on the text, or returns the command that does."""

    BINDINGS: ClassVar = [("escape", "dismiss")]

    def __init__(self, heading: str, hint: str, answer: Callable[[str], Command | None]) -> None:
        super().__init__()
        self._heading = heading
        self._hint = hint
        self._answer = answer

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title = self._heading
            dialog.border_subtitle = "Enter confirms · Esc closes"
            yield Label(shortened(self._hint, 300), markup=False)
            yield Input()

    def on_mount(self) -> None:
        self.set_focus(self.query_one(Input))

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if self.is_current:
            self.dismiss()
            if event.value.strip() and (command := self._answer(event.value.strip())):
                self.app.post_message(Chosen(command))
