"""Standard MIDI Files."""

from .reader import read_timed_messages

__all__ = ["read_timed_messages"]
