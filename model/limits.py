"""How large a piece may be. Each limit is several times what the finale of Beethoven's Ninth needs."""

from .errors import IctusError

MEGABYTE = 1 << 20
MAX_SOURCE_BYTES = 128 * MEGABYTE
MAX_SCORE_BYTES = 384 * MEGABYTE
MAX_TEXT_BYTES = 8 * MEGABYTE
"""For ABC, Humdrum, MML and TOML, which say far more in a byte than XML does."""
MAX_SOURCE_MARKUP = 7_000_000
MAX_SCORE_MARKUP = 20_000_000
"""Tags and attributes. A parsed tree takes up to 280 bytes for each, however short it is in the file."""
MAX_PACKING_RATIO = 250
ALWAYS_UNPACKED_BYTES = 16 * MEGABYTE
MAX_NESTING = 200
MAX_BARS = 20_000
MAX_EVENTS = 500_000
MAX_MIDI_EVENTS = 2 * MAX_EVENTS
MAX_EVENTS_IN_ALL_LAYERS = 2 * MAX_EVENTS
MAX_LAYER_MESSAGES = 5_000_000
"""With the repeats written out, and the envelopes sampled."""
MAX_LAYERS = 256
MAX_PORT = 255
"""Ports count from 0, and a MIDI file has one byte for them."""
MAX_DURATION_MS = 24 * 60 * 60 * 1000


def require_at_most(count: float, limit: int, what: str, line: int | None = None) -> None:
    """Refuse a piece that passes a limit. Call it before doing the work that the count stands for."""
    if not count <= limit:
        raise IctusError(
            f"more than {limit:,} {what}, which is the limit",
            "Look for a mistyped count or length, or split the piece.",
            line=line,
        )


def require_text_size(data: bytes) -> None:
    """Refuse too large a file of ABC, Humdrum, MML or TOML."""
    require_at_most(len(data) / MEGABYTE, MAX_TEXT_BYTES // MEGABYTE, "MB of text")


def require_playable_length(duration_ms: float, line: int | None = None) -> None:
    """Refuse a piece that lasts longer than the limit."""
    require_at_most(duration_ms / 3_600_000, MAX_DURATION_MS // 3_600_000, "hours of music", line)
