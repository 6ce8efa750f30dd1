"""The signals that ask a program to end."""

import signal

ENDING_SIGNALS: tuple[signal.Signals, ...] = tuple(
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
)
"""Windows has no SIGHUP. It sends SIGBREAK for Ctrl-Break, and when the console is closed."""
