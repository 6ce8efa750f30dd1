"""The elements of MIDI XML that stand for events. Both the reader and the writer follow these tables."""

from ...model import midi
from ..smf import meta

CHANNEL_MESSAGES = {
    "NoteOff": (midi.NOTE_OFF, ("Note", "Velocity")),
    "NoteOn": (midi.NOTE_ON, ("Note", "Velocity")),
    "PolyKeyPressure": (midi.KEY_PRESSURE, ("Note", "Pressure")),
    "ControlChange": (midi.CONTROL, ("Control", "Value")),
    "ProgramChange": (midi.PROGRAM, ("Number",)),
    "ChannelKeyPressure": (midi.CHANNEL_PRESSURE, ("Pressure",)),
}
"""Each with its status, and an attribute for each data byte."""

MODE_MESSAGES = {
    "AllSoundOff": midi.ALL_SOUND_OFF,
    "ResetAllControllers": midi.ALL_CONTROLLERS_OFF,
    "AllNotesOff": midi.ALL_NOTES_OFF,
    "OmniOff": 124,
    "OmniOn": 125,
    "PolyMode": 127,
}
"""The controllers that have an element of their own and no value."""

TEXTS = {
    "TextEvent": meta.TEXT,
    "CopyrightNotice": meta.COPYRIGHT,
    "TrackName": meta.TRACK_NAME,
    "InstrumentName": meta.INSTRUMENT_NAME,
    "Lyric": meta.LYRIC,
    "Marker": meta.MARKER,
    "CuePoint": meta.CUE_POINT,
    "ProgramName": meta.PROGRAM_NAME,
    "DeviceName": meta.DEVICE_NAME,
}

NUMBERS: dict[str, tuple[int, dict[str, int]]] = {
    "SequenceNumber": (meta.SEQUENCE_NUMBER, {"Value": 2}),
    "MIDIChannelPrefix": (meta.CHANNEL_PREFIX, {"Value": 1}),
    "Port": (meta.PORT, {"Value": 1}),
    "EndOfTrack": (meta.END_OF_TRACK, {}),
    "SetTempo": (meta.SET_TEMPO, {"Value": 3}),
    "TimeSignature": (
        meta.TIME_SIGNATURE,
        {"Numerator": 1, "LogDenominator": 1, "MIDIClocksPerMetronomeClick": 1, "ThirtySecondsPer24Clocks": 1},
    ),
}
"""Each with its meta type, and the width in bytes of each attribute."""

UNREAD = {"SMPTEOffset": meta.SMPTE_OFFSET, "XMFPatchTypePrefix": meta.XMF_PATCH_TYPE}
"""Meta events whose content has no bearing on a score."""
