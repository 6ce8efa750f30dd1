"""Asking the system to wake this process promptly."""

import os
import sys
import time
from contextlib import suppress

# Above every ordinary program, and below JACK's and PipeWire's audio threads.
_REAL_TIME_PRIORITY = 4
_THIS_PROCESS = -1
_HIGH_PRIORITY_CLASS = 0x80
_QOS_USER_INTERACTIVE = 0x21
_MCL_CURRENT = 1
_GIVE_WAY_SECONDS = 0.0001


def raise_priority() -> bool:
    """Whether real-time scheduling was granted. If not, whatever else is allowed has been taken."""
    if sys.platform == "win32":
        import ctypes

        # Without this a sleep lasts a multiple of 15.6 ms.
        ctypes.windll.winmm.timeBeginPeriod(1)
        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(_THIS_PROCESS), _HIGH_PRIORITY_CLASS)
        return False
    if sys.platform == "darwin":
        import ctypes

        # Otherwise macOS may put off a timer, to fire it together with others.
        ctypes.CDLL(None).pthread_set_qos_class_self_np(_QOS_USER_INTERACTIVE, 0)
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_FIFO | os.SCHED_RESET_ON_FORK, os.sched_param(_REAL_TIME_PRIORITY))
            return True
    with suppress(OSError):
        os.nice(-10)
    return False


def stay_in_memory() -> None:
    """Linux drops pages of code that have been idle, and reading one back from the disk would make a note late.

    Only what is loaded now is locked, so no later allocation can fail for it. It is refused beyond the user's limit.
    """
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).mlockall(_MCL_CURRENT)


def give_way() -> None:
    """Let a synth that was just woken on this core run first. A real-time process must sleep: it cannot yield."""
    time.sleep(_GIVE_WAY_SECONDS)
