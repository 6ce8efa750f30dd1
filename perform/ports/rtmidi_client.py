"""RtMidi, through python-rtmidi or, where that has no wheel, supriya-midi.

ALSA and JACK print to standard error from C, so only the engine's process, which has none, may import this.
"""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, ClassVar

from ...model.errors import IctusError
from .kinds import Direction
from .server_watch import ServerWatch, open_sockets

try:
    if sys.version_info >= (3, 13):
        if sys.platform == "linux":
            import ctypes

            # The wheel carries its own libjack, which cannot talk to another build's server. The system's goes first.
            with suppress(OSError):
                ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
        import supriya_midi as _binding
    else:
        import rtmidi as _binding
except ImportError as error:
    raise IctusError(
        f"the MIDI library cannot be loaded ({error})", "On Linux, install ALSA's library (libasound2)."
    ) from None

# How long a callback that is under way gets to finish. Opening must not hold up the music; closing can be patient.
_CALLBACK_SECONDS = 0.005
_LAST_CALLBACK_SECONDS = 0.06


def compiled_apis() -> dict[str, Any]:
    """The back ends that RtMidi was built with, by name. They need not work on this machine."""
    listing = getattr(_binding, "get_compiled_apis", None) or _binding.get_compiled_api
    return {name: api for api in listing() if (name := _binding.get_api_name(api)) != "dummy"}


class Client:
    """One RtMidi client, with at most one port. Every failure is an OSError."""

    _listening: ClassVar[list["Client"]] = []

    def __init__(self, direction: Direction, api: str, name: str = "Ictus") -> None:
        make = _binding.MidiIn if direction == "in" else _binding.MidiOut
        sockets = open_sockets()
        with self._rewiring():
            self._client = make(compiled_apis()[api], name)
            # With no server, supriya-midi's JACK client fails only when it is first used.
            self._client.get_port_count()
        self.server = ServerWatch(open_sockets() - sockets if api == "jack" else set())

    def port_names(self) -> list[str]:
        with _as_os_error():
            return list(self._client.get_ports())

    def connect(self, position: int, own_name: str) -> None:
        with self._rewiring():
            self._client.close_port()
            self._client.open_port(position, own_name)

    def create(self, name: str) -> None:
        with self._rewiring():
            self._client.open_virtual_port(name)

    def send(self, messages: Sequence[bytes]) -> None:
        try:
            for message in messages:
                self._client.send_message(list(message))
        except Exception as error:
            raise OSError(str(error)) from None

    def listen(self, receive: Callable[[bytes], None]) -> None:
        """Have `receive` called on RtMidi's thread with each message but clock and active sensing."""
        self._receive = receive
        self._client.ignore_types(sysex=False)
        self._client.set_callback(self._callback)
        self._listening.append(self)

    def close(self) -> None:
        self.server.close()
        with suppress(OSError), self._rewiring(_LAST_CALLBACK_SECONDS):
            if self in self._listening:
                self._listening.remove(self)
            self._client.close_port()
            self._client.delete()

    def _callback(self, event: Any, *_: object) -> None:
        # python-rtmidi pairs the message with its time; supriya-midi passes them apart.
        self._receive(bytes(event[0] if isinstance(event, tuple) else event))

    @classmethod
    @contextmanager
    def _rewiring(cls, callback_seconds: float = _CALLBACK_SECONDS) -> Iterator[None]:
        """Opening and closing hold the interpreter lock while they wait for the MIDI system's threads.

        If one of those were waiting for the lock, to run the callback of any client, neither could go on. So
        RtMidi queues all input meanwhile.
        """
        with _as_os_error():
            for client in cls._listening:
                client._client.cancel_callback()
                # Anything here slipped in as the last rewiring ended, and is long out of date.
                while client._client.get_message():
                    pass
            if cls._listening:
                time.sleep(callback_seconds)
            try:
                yield
            finally:
                for client in cls._listening:
                    while event := client._client.get_message():
                        client._callback(event)
                    client._client.set_callback(client._callback)


@contextmanager
def _as_os_error() -> Iterator[None]:
    """The two bindings raise unrelated exceptions, from ValueError to SystemError."""
    try:
        yield
    except Exception as error:
        raise OSError(str(error)) from None
