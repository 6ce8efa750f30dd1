"""What the engine's loop asks of every port. No method may wait for a device."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True)
class PortOptions:
    """What a kind of port may need besides its name. Without `api`, every back end that works is used."""

    api: str | None = None
    soundfont: Path | None = None


class Port:
    """An open port. Reading or sending raises OSError once the device has gone."""

    remark = ""
    """Something that the performer should be told about this port."""

    def __init__(self, name: str) -> None:
        self.name = name

    def fileno(self) -> int | None:
        """What to wait on: readable when an input has messages, writable when an output can take its backlog."""
        return None

    def is_present(self) -> bool:
        """Asked a few times a second, for devices that vanish without an error."""
        return True

    def reopen(self) -> bool:
        """Try once to get a lost device back."""
        return False

    def close(self) -> None:
        """Let the device go."""


class InputPort(Port, ABC):
    ended = False
    """The sender has finished, as opposed to being unplugged."""

    due_ms: float | None = None
    """When the next message comes, if the port knows that ahead."""

    @abstractmethod
    def read(self, now_ms: float) -> Sequence[bytes]:
        """The whole messages that have arrived, in batches small enough that a flood cannot hold up a deadline."""


class OutputPort(Port, ABC):
    backlog_bytes = 0
    """What was sent but not yet taken by the device."""

    silent = False
    """It takes messages, but has nothing to sound them on."""

    def settle(self) -> None:
        """Called before the clock starts. Here alone a port may wait, so that the first notes are not late."""

    def send_held(self) -> None:
        """Called a few times a second, for a port that holds messages back on purpose."""

    @abstractmethod
    def send(self, messages: Sequence[bytes]) -> None:
        """Send whole messages in order, after any backlog. With none, just try the backlog again."""
