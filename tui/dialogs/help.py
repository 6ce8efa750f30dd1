"""Every action of the registry, with its keys and MIDI bindings. Above them, the notices that have faded."""

from collections.abc import Sequence
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from ...model.text import printable
from ...perform.actions import ACTIONS
from ...perform.engine.settings import Binding
from ...perform.session.notices import Notice
from ..keyboard import key_for, key_label
from .questions import control_name

_NOTICES = 5


class Help(ModalScreen[None]):
    BINDINGS: ClassVar = [("escape,q,question_mark,f1", "dismiss")]

    def __init__(self, bindings: Sequence[Binding], notices: Sequence[Notice]) -> None:
        super().__init__()
        self._midi_bindings = bindings
        self._notices = notices

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog") as dialog:
            dialog.border_title = "Help"
            dialog.border_subtitle = f"↑ ↓ scroll · Esc closes · {key_for('palette')} finds commands that have no key"
            for text in dict.fromkeys(printable(notice.text) for notice in self._notices[-_NOTICES:]):
                yield Static(text, markup=False, classes="notice")
            yield Static(self._table())

    def _table(self) -> Table:
        table = Table.grid(padding=(0, 2))
        table.add_column(style="bold", max_width=12)
        table.add_column(max_width=16)
        for group in dict.fromkeys(action.group for action in ACTIONS.values()):
            table.add_row("", Text(group.upper(), f"bold {self.app.current_theme.accent}"))
            for action in ACTIONS.values():
                if action.group == group:
                    bound = [control_name(each) for each in self._midi_bindings if each.command.action == action.name]
                    words = action.help + f" MIDI: {', '.join(bound)}." * bool(bound)
                    table.add_row(Text(" ".join(map(key_label, action.keys))), Text(action.label), Text(words))
            table.add_row()
        table.add_row("Click", "Locate", "Go to a symbol, a bar or a point on the time line.")
        return table
