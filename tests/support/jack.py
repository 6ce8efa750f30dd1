"""A private JACK server with no audio hardware, and RtMidi ports on it to stand for a pad and a synth."""

import os
import subprocess
from contextlib import contextmanager

import pytest


@contextmanager
def jack_server(name="ictus-test"):
    """Runs a dummy server, and points this process and its children at it. Gives its process."""
    name = f"{name}-{os.getpid()}"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JACK_DEFAULT_SERVER", name)
        patch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        # Synchronous mode and a long period, or a busy machine loses messages.
        server = subprocess.Popen(
            ["jackd", "-n", name, "-r", "-S", "-d", "dummy", "-r", "48000", "-p", "1024"], **quiet
        )
        try:
            subprocess.run(["jack_wait", "--wait", "--timeout", "30"], check=True, **quiet)
            yield server
        finally:
            server.terminate()
            server.wait()


@contextmanager
def pad(name="pad"):
    """A controller that others can connect to. Gives a function that sends messages."""
    from ictus.perform.ports.rtmidi_client import Client

    client = Client("out", "jack", name)
    client.create(name)
    try:
        yield lambda *messages: client.send([bytes(message) for message in messages])
    finally:
        client.close()


@contextmanager
def synth(name="synth"):
    """A synth that others can connect to. Gives the growing list of what it has received."""
    from ictus.perform.ports.rtmidi_client import Client

    received = []
    client = Client("in", "jack", name)
    client.create(name)
    client.listen(received.append)
    try:
        yield received
    finally:
        client.close()
