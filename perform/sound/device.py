"""The system's audio output."""

import os
from contextlib import suppress
from typing import Any

import miniaudio

from ...model.errors import IctusError
from .synth import SAMPLE_RATE

PERIOD_MS = 5
PERIODS = 3

_CHOICE_VARIABLE = "ICTUS_AUDIO"
_BACK_ENDS = ("wasapi", "dsound", "winmm", "coreaudio", "sndio", "audio4", "pulseaudio", "alsa", "jack", "oss")


def open_device() -> Any:
    """The default device of the first back end that has one, not yet started."""
    for name in _back_ends():
        with suppress(miniaudio.MiniaudioError):
            return miniaudio.PlaybackDevice(
                miniaudio.SampleFormat.FLOAT32,
                sample_rate=SAMPLE_RATE,
                buffersize_msec=PERIOD_MS,
                callback_periods=PERIODS,
                backends=[miniaudio.Backend[name.upper()]],
                app_name="Ictus",
            )
    raise IctusError("there is no audio device", "Connect one and start again, or name a synth with --out.")


def _back_ends() -> tuple[str, ...]:
    """Left to itself, miniaudio falls back on `null`, which keeps time but makes no sound, and does not say so."""
    chosen = os.environ.get(_CHOICE_VARIABLE, "").lower()
    if chosen and chosen not in (*_BACK_ENDS, "null"):
        remedy = f"Unset it, or give one of: {', '.join(_BACK_ENDS)}, null."
        raise IctusError(f'{_CHOICE_VARIABLE} is "{chosen}", which is no audio back end', remedy)
    return (chosen,) if chosen else _BACK_ENDS
