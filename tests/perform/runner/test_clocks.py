import socket

import pytest

from ictus.perform.runner.clocks import CLOCKS, NEVER


@pytest.fixture
def ends():
    near, far = socket.socketpair()
    with near, far:
        yield near, far


@pytest.mark.parametrize("name", CLOCKS)
@pytest.mark.parametrize("exact", [True, False])
def test_a_deadline_is_never_reached_early(ends, name, exact):
    clock = CLOCKS[name]()
    assert clock.approach(8, exact, [ends[0].fileno()], (), NEVER) is None
    clock.reach(8)
    assert clock.now_ms() >= 8 - 1e-6


@pytest.mark.parametrize("name", CLOCKS)
def test_input_interrupts_the_wait(ends, name):
    near, far = ends
    far.send(b"!")
    assert CLOCKS[name]().approach(3_600_000, True, [near.fileno()], (), NEVER) == [near.fileno()]
