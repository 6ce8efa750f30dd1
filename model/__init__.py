"""Scores, layers, moments and envelopes: plain typed data, with no input or output."""

from typing import TYPE_CHECKING

from .runtime.exports import lazily

__all__ = ["Chord", "Composition", "IctusError", "InputVoice", "Message", "Note", "Ornament", "Rest", "Voice"]

if TYPE_CHECKING:
    from .composing.composition import Composition
    from .composing.events import Chord, Ornament, Rest
    from .composing.played import Message, Note
    from .composing.voices import InputVoice, Voice
    from .errors import IctusError
else:
    __getattr__, __dir__ = lazily(
        __name__,
        {
            "IctusError": ".errors",
            "Composition": ".composing.composition",
            **dict.fromkeys(("Chord", "Ornament", "Rest"), ".composing.events"),
            **dict.fromkeys(("Message", "Note"), ".composing.played"),
            **dict.fromkeys(("InputVoice", "Voice"), ".composing.voices"),
        },
    )
