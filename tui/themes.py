"""A dark theme for the pit and a light one for daylight. Amber is now and blue is next, also to the colour-blind."""

from textual.theme import Theme

DARK = Theme(
    "ictus-dark",
    primary="#6cb6ff",
    accent="#ffb83d",
    foreground="#ececec",
    background="#101010",
    surface="#1c1c1c",
    panel="#2a2a2a",
    success="#6fd08c",
    warning="#ffd966",
    error="#ff6b6b",
    variables={"quiet": "#9a9a9a", "faint": "#555555", "band": "#3a3020", "cursor": "#ffb83d", "lyric": "#d8c9f0"},
)
LIGHT = Theme(
    "ictus-light",
    primary="#0a5cc2",
    accent="#b35400",
    foreground="#111111",
    background="#ffffff",
    surface="#f1f0ec",
    panel="#e0ded8",
    success="#17753a",
    warning="#8a6100",
    error="#c4161c",
    dark=False,
    variables={"quiet": "#606060", "faint": "#b0b0b0", "band": "#fff0d0", "cursor": "#ffb83d", "lyric": "#5a3690"},
)
