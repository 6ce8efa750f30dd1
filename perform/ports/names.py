"""Finding a port of the system from part of its name or its number, and finding it again after it was unplugged."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...model.errors import IctusError
from .kinds import Direction

# ALSA ends a name with client:port and Windows with an index, and both change from one plugging to the next.
_ADDRESS = re.compile(r" \d+(:\d+)?$")


class ListedPort(NamedTuple):
    """A port of the system. `number` counts from 1 within its direction; `position` is its back end's own index."""

    direction: Direction
    number: int
    name: str
    api: str
    position: int

    def __str__(self) -> str:
        return f"{self.number:3}  {self.name}  ({self.api})"


def choose(wanted: str, direction: Direction, ports: Sequence[ListedPort]) -> ListedPort:
    """The one port that `wanted` means: a number, else a whole name, else part of a name, in any letter case."""
    folded = wanted.casefold()
    matches = (
        [port for port in ports if str(port.number) == wanted]
        or [port for port in ports if folded in (port.name.casefold(), lasting_name(port.name).casefold())]
        # A stale number must not pick whichever port has that digit in its address.
        or [port for port in ports if folded in (lasting_name(port.name) if wanted.isdigit() else port.name).casefold()]
    )
    if len(matches) == 1:
        return matches[0]
    what = f"MIDI {direction}put"
    if matches:
        raise IctusError(f'several {what}s match "{wanted}"', f"Give more of the name, or its number:{_rows(matches)}")
    remedy = f"Choose from:{_rows(ports)}" if ports else f"There are no {what}s: connect or start one, and try again."
    raise IctusError(f'no {what} matches "{wanted}"', remedy)


def find_again(name: str, names: Sequence[str], others: Collection[str]) -> int | None:
    """Where the port once called `name` is now. `others` were there beside it, and so are not it, however alike."""
    if name in names:
        return names.index(name)
    return next(
        (at for at, new in enumerate(names) if new not in others and lasting_name(new) == lasting_name(name)), None
    )


def lasting_name(name: str) -> str:
    """The part of a port's name that stays the same when it is plugged in again."""
    return _ADDRESS.sub("", name)


def _rows(ports: Sequence[ListedPort]) -> str:
    return "".join(f"\n{port}" for port in ports)
