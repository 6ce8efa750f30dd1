"""Finding and checking sound fonts, without loading a synth."""

import os
import struct
import sys
from pathlib import Path

from ...model.errors import IctusError

NO_SOUNDFONT = Path("none")
"""`--soundfont none` asks for the simple synth."""

_HEADER = struct.Struct("<4sI4s")
_REMEDY = "Give --soundfont an .sf2 or .sf3 file, or `none` for the simple synth."
_FOLDERS = ("share/soundfonts", "share/sounds/sf2", "share/sounds/sf3", "share/fluid-synth/sf2")


def require_soundfont(path: Path) -> None:
    """Refuse a file that FluidSynth could not load, as far as its header tells."""
    try:
        with path.open("rb") as file:
            riff, stated_bytes, form = _HEADER.unpack(file.read(_HEADER.size).ljust(_HEADER.size))
            actual_bytes = os.fstat(file.fileno()).st_size
    except OSError as error:
        raise IctusError(f"this sound font cannot be read ({error.strerror})", _REMEDY, path) from None
    if (riff, form) != (b"RIFF", b"sfbk"):
        raise IctusError("this is not a sound font", _REMEDY, path)
    if actual_bytes < stated_bytes:
        raise IctusError("this sound font is cut off", "Download or copy it again.", path)


def system_soundfonts() -> list[Path]:
    """The installed fonts: first the one that the system calls its default, then those named as General MIDI."""
    folders = [Path(prefix, folder) for prefix in ("/usr", "/usr/local", "/opt/homebrew") for folder in _FOLDERS]
    if sys.platform == "darwin":
        folders.append(Path.home() / "Library/Audio/Sounds/Banks")
    elif sys.platform == "win32":
        folders = [Path(os.environ.get("PROGRAMDATA", "C:/ProgramData"), "soundfonts")]
    fonts = [font for folder in folders for font in sorted(folder.glob("*.[sS][fF][23]")) if font.is_file()]
    return sorted(fonts, key=lambda font: (not font.name.startswith("default"), "GM" not in font.name.upper()))
