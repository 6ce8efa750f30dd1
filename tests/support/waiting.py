"""Waiting for another thread or process."""

import time


def wait_until(condition, seconds=30):
    """Polls until the condition gives something true, and returns that."""
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, "gave up waiting"
        time.sleep(0.01)
    return result
