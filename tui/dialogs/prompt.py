"""A question that is answered by typing."""

import asyncio
from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, Label

from ...perform.actions import Command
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

    async def submit(self) -> Command | None:
        """Close, once all that was typed has arrived. Enter comes here directly, so that a hit after it is not lost."""
        field, typed = self.query_one(Input), asyncio.Event()
        if field.call_later(typed.set):
            await typed.wait()
        self.dismiss()
        return self._answer(field.value.strip()) if field.value.strip() else None
