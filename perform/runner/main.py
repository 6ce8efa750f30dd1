"""The start and the end of the engine's process. However the loop ends, the outputs are silenced."""

import gc
import os
import signal
import socket
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from ..link.protocol import Farewell
from ..signals import ENDING_SIGNALS
from . import watchdog
from .loop import Loop
from .priority import raise_priority
from .reporter import Reporter

_SWITCH_SECONDS = 0.0002


def main(descriptor: str) -> NoReturn:
    connection = socket.socket(fileno=int(descriptor))
    # A child of ours, such as a synth, must not keep the socket open and so hide our death.
    connection.set_inheritable(False)
    reporter = Reporter(connection)
    loop = Loop(reporter)
    faults: list[str] = []

    def leave(number: int, _: object) -> None:
        faults.append(f"it was sent {signal.Signals(number).name}")
        reporter.dismissed = True

    for number in ENDING_SIGNALS:
        signal.signal(number, leave)
    gc.disable()
    sys.setswitchinterval(_SWITCH_SECONDS)
    raise_priority()
    try:
        loop.run()
        loop.stop()
    except Exception as error:
        faults.append(_described(error))
        for outlet in loop.rack.outlets:
            outlet.silence()
    watchdog.allow(watchdog.SLOW_WORK_SECONDS)
    for outlet in loop.rack.outlets:
        outlet.close()
    with suppress(Exception):
        loop.report_the_rest()
    reporter.send(Farewell(faults[0] if faults else None))
    reporter.flush()
    # Windows resets a socket that is still open when its process ends, and unread reports would go with it.
    with suppress(OSError):
        connection.shutdown(socket.SHUT_WR)
    for inlet in loop.rack.inlets:
        inlet.close()
    # RtMidi's threads can hang the interpreter's own shutdown.
    os._exit(0)


def _described(error: Exception) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error}, in {Path(frame.filename).name} at line {frame.lineno}"
