"""The ways of performing. A mode is one file here and one line in `MODES`."""

from typing import TYPE_CHECKING

from ...model.errors import IctusError
from .conduct import Conduct
from .follow import Follow
from .mode import Mode
from .play import Play
from .step import Step
from .trigger import Trigger

if TYPE_CHECKING:
    from ..engine.performance import Performance

MODES: dict[str, type[Mode]] = {
    "play": Play,
    "step": Step,
    "trigger": Trigger,
    "conduct": Conduct,
    "follow": Follow,
}


def mode_named(name: str) -> type[Mode]:
    if name not in MODES:
        raise IctusError(f"there is no mode {name!r}", f"The modes are: {', '.join(MODES)}.")
    return MODES[name]


def make_mode(performance: "Performance") -> Mode:
    """The mode that a performance's settings ask for."""
    return mode_named(performance.settings.mode).create(performance)
