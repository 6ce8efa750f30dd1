"""A port of the system, given by part of its name or by its number."""

import sys
from typing import TypeVar

from ...model.errors import IctusError
from .back_ends import LINK_NAME, listed_ports
from .client_ports import ClientInput, ClientOutput, ClientPort
from .kinds import Direction
from .names import choose, find_again
from .port import InputPort, OutputPort, PortOptions
from .rtmidi_client import Client


class _Connection(ClientPort):
    """RtMidi says nothing when a device is unplugged, so the list of ports is watched for its name."""

    def connect(self, position: int) -> None:
        names = self._client.port_names()
        self._client.connect(position, LINK_NAME)
        self.name = names[position]
        self._others = set(names) - {self.name}

    def is_present(self) -> bool:
        if not super().is_present():
            return False
        names = self._client.port_names()
        if sys.platform == "win32":
            # A name ends with its place in the list, which shifts when any other device is unplugged.
            return find_again(self.name, names, self._others) is not None
        return self.name in names

    def reopen(self) -> bool:
        if not super().is_present():
            return False
        position = find_again(self.name, self._client.port_names(), self._others)
        if position is not None:
            self.connect(position)
        return position is not None


class _SystemInput(_Connection, ClientInput):
    pass


class _SystemOutput(_Connection, ClientOutput):
    pass


def open_input(wanted: str, options: PortOptions) -> InputPort:
    return _connected(_SystemInput, "in", wanted, options)


def open_output(wanted: str, options: PortOptions) -> OutputPort:
    return _connected(_SystemOutput, "out", wanted, options)


_Connected = TypeVar("_Connected", _SystemInput, _SystemOutput)


def _connected(make: type[_Connected], direction: Direction, wanted: str, options: PortOptions) -> _Connected:
    try:
        ports = listed_ports(direction, options.api)
    except IctusError as error:
        raise IctusError(f'the port "{wanted}" cannot be opened: {error.problem}', error.remedy) from None
    listed = choose(wanted, direction, ports)
    try:
        port = make(listed.name, Client(direction, listed.api))
        port.connect(listed.position)
    except (OSError, IndexError) as error:
        raise IctusError(
            f'the port "{listed.name}" cannot be opened ({error})', "Close any other program that is using it."
        ) from None
    return port
