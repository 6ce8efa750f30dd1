"""`virtual:NAME`: a port of our own, for other programs to connect to. It appears on the first back end that works."""

from ...model.errors import IctusError
from .back_ends import working_clients
from .client_ports import ClientInput, ClientOutput
from .kinds import Direction
from .port import InputPort, OutputPort, PortOptions
from .rtmidi_client import Client


def open_input(name: str, options: PortOptions) -> InputPort:
    return ClientInput(f"virtual:{name}", _created(name, "in", options))


def open_output(name: str, options: PortOptions) -> OutputPort:
    return ClientOutput(f"virtual:{name}", _created(name, "out", options))


def _created(name: str, direction: Direction, options: PortOptions) -> Client:
    # JACK numbers clients of one name in order of arrival, and a patch bay needs the same name every time.
    _, client = next(working_clients(direction, options.api, f"Ictus {name.replace(':', ' '):.24}"))
    try:
        client.create(name)
    except OSError as error:
        raise IctusError(
            f'the port "virtual:{name}" cannot be created ({error})',
            "Try a shorter name. Windows has no virtual ports: install a loopback driver there, and name its port.",
        ) from None
    return client
