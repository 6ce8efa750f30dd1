"""A list to choose from."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.content import Content
from textual.screen import ModalScreen, Screen
from textual.widgets import OptionList
from textual.widgets.option_list import Option

from ...perform.actions import Command
from ..canvas import Chosen
from ..spans import fitted, shortened

_LABEL_WIDTH = 44
_REFRESH_S = 0.1


class Choice(NamedTuple):
    """`outcome` is a command, or a function that may return a further question. Without one the row is a heading."""

    label: str
    outcome: Command | Callable[[], Screen[Any] | None] | None = None
    detail: str = ""
    chosen: bool = False


class Picker(ModalScreen[None]):
    """`choices` is asked again and again, so the list stays true. With `several` it stays open after a choice."""

    BINDINGS: ClassVar = [("escape", "dismiss")]

    def __init__(self, heading: str, choices: Callable[[], Sequence[Choice]], several: bool = False) -> None:
        super().__init__()
        self._choices = choices
        self._several = several
        self._shown: Sequence[Choice] = ()
        self._list = OptionList(classes="dialog")
        self._list.border_title = heading
        self._list.border_subtitle = f"Enter {'switches on or off' if several else 'chooses'} · Esc closes"

    def compose(self) -> ComposeResult:
        yield self._list

    def on_mount(self) -> None:
        self._list.focus()
        self.show_choices()
        self.set_interval(_REFRESH_S, self.show_choices)

    def show_choices(self) -> None:
        before, self._shown = self._shown, self._choices()
        if [each._replace(outcome=None) for each in before] == [each._replace(outcome=None) for each in self._shown]:
            return
        width = min(max((cell_len(each.label) for each in self._shown if each.detail), default=0), _LABEL_WIDTH)
        highlighted = self._list.highlighted
        # Rows that arrive late must not push another choice under the user's finger.
        if highlighted is not None and len(before) != len(self._shown):
            labels = [choice.label for choice in self._shown]
            highlighted = labels.index(before[highlighted].label) if before[highlighted].label in labels else None
        self._list.set_options([_option(choice, width) for choice in self._shown])
        usable = [at for at, choice in enumerate(self._shown) if choice.outcome]
        if usable:
            first = next((at for at in usable if self._shown[at].chosen), usable[0])
            self._list.highlighted = highlighted if highlighted in usable else first

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if not self.is_current or event.option_index >= len(self._shown):
            return
        outcome = self._shown[event.option_index].outcome
        if not self._several:
            self.dismiss()
        if isinstance(outcome, Command):
            self.app.post_message(Chosen(outcome))
        elif outcome and (question := outcome()):
            self.app.push_screen(question)


def _option(choice: Choice, width: int) -> Option:
    if choice.outcome is None:
        return Option(Content.styled(shortened(choice.label, 200), "bold $accent"), disabled=True)
    label = fitted(choice.label, width) if choice.detail else shortened(choice.label, 200)
    return Option(
        Content.assemble("● " if choice.chosen else "  ", label, (f"  {shortened(choice.detail, 200)}", "dim"))
    )
