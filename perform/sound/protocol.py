"""What the engine and the speaker's process say to each other. After these two come `(port, messages)` tuples."""

from pathlib import Path
from typing import NamedTuple

PORTS = 16
"""FluidSynth has at most 256 channels. Later ports wrap round."""


class Open(NamedTuple):
    soundfont: Path | None


class Opened(NamedTuple):
    """Unless it is `sounding`, the process leaves. `remark` is for the performer to read."""

    sounding: bool
    remark: str = ""
