"""Which synth plays."""

from contextlib import suppress
from pathlib import Path

from ...model.errors import IctusError, Warn
from .fluid import FluidSynth, fluidsynth_library
from .simple.synth import SimpleSynth
from .soundfonts import NO_SOUNDFONT, require_soundfont, system_soundfonts
from .synth import Synth


def open_synth(soundfont: Path | None, warn: Warn) -> Synth:
    """FluidSynth with this font or else the system's; the simple synth where the library or a font is lacking."""
    if soundfont == NO_SOUNDFONT:
        return SimpleSynth()
    library = fluidsynth_library()
    if soundfont:
        require_soundfont(soundfont)
        if library:
            return FluidSynth(library, soundfont)
        warn(f"{soundfont}: a sound font needs FluidSynth 2 or later, which is not installed; using the simple synth")
    elif library:
        for font in system_soundfonts():
            with suppress(IctusError):
                require_soundfont(font)
                return FluidSynth(library, font)
    return SimpleSynth()
