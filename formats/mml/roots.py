"""Knowing MML by its first element."""

ROOTS = (
    "mml", "song", "album", "playlist", "head", "div", "phrase", "bar", "beat", "upbeat", "span", "ins", "instrument",
    "accent", "clef", "key", "lyric", "octave", "staff", "tempo", "time", "title", "tuning",
)  # fmt: skip
"""The loose form needs no root, so a file may begin with almost any element."""


def is_mml(root: str) -> bool:
    return root.lower().partition(".")[0] in ROOTS
