"""How large a piece may be. Each limit is several times what the finale of Beethoven's Ninth needs."""

from .errors import IctusError

MEGABYTE = 1 << 20
MAX_SOURCE_BYTES = 128 * MEGABYTE
MAX_SCORE_BYTES = 768 * MEGABYTE
MAX_NESTING = 200
MAX_BARS = 50_000
MAX_EVENTS = 1_000_000
MAX_LAYERS = 256
MAX_DURATION_MS = 24 * 60 * 60 * 1000


def require_at_most(count: float, limit: int, what: str, line: int | None = None) -> None:
    """Refuse a piece that passes a limit. Call it before doing the work that the count stands for."""
    if not count <= limit:
        raise IctusError(
            f"more than {limit:,} {what}, which is the limit",
            "Look for a mistyped count or length, or split the piece.",
            line=line,
        )


def require_playable_length(duration_ms: float, line: int | None = None) -> None:
    """Refuse a piece that lasts longer than the limit."""
    require_at_most(duration_ms / 3_600_000, MAX_DURATION_MS // 3_600_000, "hours of music", line)
