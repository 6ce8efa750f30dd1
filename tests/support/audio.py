"""Measuring sound: its pitch, its onsets and its level."""

import wave

import numpy as np

from ictus.model.score import Layer, Track
from ictus.model.track_builder import TrackBuilder

RATE = 48_000


def read_wav(path):
    with wave.open(str(path)) as file:
        assert (file.getsampwidth(), file.getframerate()) == (2, RATE)
        return np.frombuffer(file.readframes(file.getnframes()), "<i2").reshape(-1, file.getnchannels()) / 32768


def between(audio, from_ms, to_ms):
    return audio[round(from_ms * RATE / 1000) : round(to_ms * RATE / 1000)]


def level(audio):
    return float(np.sqrt(np.mean(np.square(audio))))


def key_of(audio):
    """The lowest strong partial, as a MIDI key with a fraction."""
    mono = audio.mean(axis=1)
    size = 1 << 19
    spectrum = np.abs(np.fft.rfft(mono * np.hanning(len(mono)), size))
    first = int(np.argmax(spectrum > spectrum.max() * 0.2))
    peak = first + int(spectrum[first : round(first * 1.1) + 1].argmax())
    return 69 + 12 * np.log2(peak * RATE / size / 440)


def onsets_ms(audio, quiet_ms=100):
    """Where the sound first passes a twentieth of its peak, after having stayed below that for a while."""
    size = np.abs(audio).max(axis=1)
    loud = np.flatnonzero(size > size.max() / 20)
    return list(loud[np.diff(loud, prepend=-RATE * 60) > quiet_ms * RATE / 1000] * 1000 / RATE)


def track(notes, messages=(), *, channel=0, **options):
    """`notes` are (onset_ms, end_ms, key, velocity), and `messages` (time_ms, bytes)."""
    builder = TrackBuilder()
    for time_ms, message in messages:
        builder.message(time_ms, message)
    for onset_ms, end_ms, key, velocity in notes:
        builder.note(onset_ms, end_ms, channel, key, velocity)
    return Track("Voice", builder.entries(), **options)


def layer(*tracks):
    return Layer("metronomic", tracks)
