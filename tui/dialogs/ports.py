"""The picker for inputs and outputs."""

import threading
from functools import partial

from ...model.errors import IctusError
from ...perform.ports.kinds import Direction
from ...perform.ports.names import ListedPort
from ...perform.session.session import Session
from .picker import Choice, Picker
from .prompt import Prompt

_STAND_INS = {"builtin": "the speakers", "null": "no sound"}
_HEADINGS: dict[Direction, str] = {"in": "Inputs", "out": "Outputs"}


def port_picker(session: Session) -> Picker:
    return Picker("Ports", _Ports(session).choices, several=True)


class _Ports:
    """The system's ports join the list when they have been found, which takes a moment."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._listed: list[ListedPort] = []
        self._remark = "Looking for ports…"
        threading.Thread(target=self._look, name="ictus-ports", daemon=True).start()

    def choices(self) -> list[Choice]:
        choices = []
        for direction, heading in _HEADINGS.items():
            conditions = {port.name: port.condition for port in self._session.ports if port.direction == direction}
            details = {port.name: port.api for port in self._listed if port.direction == direction}
            details |= _STAND_INS if direction == "out" else {}
            choices.append(Choice(heading))
            for name, detail in (details | conditions).items():
                choices.append(Choice(name, partial(self._switch, direction, name), detail, name in conditions))
            choices.append(Choice("Another…", partial(self._ask, direction), "virtual:NAME or raw:PATH"))
        return [*choices, Choice(self._remark)] if self._remark else choices

    def _look(self) -> None:
        try:
            self._listed, self._remark = list(self._session.available_ports()), ""
        except IctusError as error:
            self._remark = error.problem[:1].upper() + error.problem[1:]

    def _ask(self, direction: Direction) -> Prompt:
        hint = "virtual:NAME makes a port for other programs; raw:PATH is a device, a serial line or a pipe."
        return Prompt(_HEADINGS[direction], hint, partial(self._switch, direction))

    def _switch(self, direction: Direction, name: str) -> None:
        """A synth takes the place of the speakers or of silence, and they of every synth."""
        names = {each: list(self._session.port_names(each)) for each in _HEADINGS}
        if name in names[direction]:
            names[direction].remove(name)
        elif name in _STAND_INS:
            names[direction] = [name]
        else:
            names[direction] = [*(other for other in names[direction] if other not in _STAND_INS), name]
        self._session.set_ports(names["in"], names["out"] or ["null"])
