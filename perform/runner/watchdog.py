"""A driver that never returns gets this process killed, which the main process notices and makes good.

RtMidi, for one, spins for ever once its buffer fills behind a JACK server that has died.
"""

import faulthandler
import signal
import sys

TURN_SECONDS = 5
SLOW_WORK_SECONDS = 60


def allow(seconds: int) -> None:
    """The process dies unless this is called again within that time."""
    if sys.platform == "win32":
        # There is no alarm, but this timer too runs without the interpreter lock.
        faulthandler.dump_traceback_later(seconds, exit=True)
    else:
        signal.alarm(seconds)
