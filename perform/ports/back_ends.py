"""Which of RtMidi's back ends work on this machine, and the ports that they offer."""

from collections.abc import Iterator
from contextlib import suppress

from ...model.errors import IctusError
from .kinds import Direction
from .names import ListedPort
from .rtmidi_client import Client, compiled_apis

LINK_NAME = "ictus-link"
"""Our own end of a connection. It is never offered as a port."""


def working_clients(direction: Direction, api: str | None, name: str = "Ictus") -> Iterator[tuple[str, Client]]:
    """A new client, which the caller must close, for each back end that works. It is an error if none does."""
    compiled = list(compiled_apis())
    if api is not None and api.lower() not in compiled:
        raise IctusError(f'there is no MIDI back end "{api}" here', f"Give --api one of: {', '.join(compiled)}.")
    tried = compiled if api is None else [api.lower()]
    found = False
    for back_end in tried:
        with suppress(OSError):
            client = Client(direction, back_end, name)
            found = True
            yield back_end, client
    if not found:
        raise IctusError(
            f"no MIDI system is running (tried {', '.join(tried)})",
            "Start JACK, or load ALSA's sequencer with `modprobe snd-seq`. raw:, file: and null need neither.",
        )


def listed_ports(direction: Direction, api: str | None) -> list[ListedPort]:
    ports: list[ListedPort] = []
    for back_end, client in working_clients(direction, api):
        with suppress(OSError):
            for position, name in enumerate(client.port_names()):
                if LINK_NAME not in name:
                    ports.append(ListedPort(direction, len(ports) + 1, name, back_end, position))
        client.close()
    return ports
