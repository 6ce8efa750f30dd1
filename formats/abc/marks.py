"""Decorations and words in quotes, as the MEI that means the same."""

import re

from .written import Mark

HAIRPINS = {"<": "cres", "crescendo": "cres", ">": "dim", "diminuendo": "dim"}

_NAMES = {
    ".": "staccato",
    "~": "turn",
    "roll": "turn",
    "H": "fermata",
    "L": "accent",
    ">": "accent",
    "emphasis": "accent",
    "M": "mordent",
    "lowermordent": "mordent",
    "P": "uppermordent",
    "pralltriller": "uppermordent",
    "O": "coda",
    "S": "segno",
    "T": "trill",
    "trill(": "trill",
    "u": "upbow",
    "v": "downbow",
    "+": "plus",
}
_ARTICULATIONS = {
    "staccato": "stacc",
    "wedge": "stacciss",
    "accent": "acc",
    "marcato": "marc",
    "tenuto": "ten",
    "upbow": "upbow",
    "downbow": "dnbow",
    "open": "open",
    "snap": "snap",
    "plus": "stop",
}
_CONTROLS: dict[str, tuple[str, dict[str, str]]] = {
    "trill": ("trill", {}),
    "mordent": ("mordent", {"form": "lower"}),
    "uppermordent": ("mordent", {"form": "upper"}),
    "turn": ("turn", {"form": "upper"}),
    "invertedturn": ("turn", {"form": "lower"}),
    "fermata": ("fermata", {}),
    "invertedfermata": ("fermata", {"form": "inv", "place": "below"}),
    "breath": ("breath", {}),
    "arpeggio": ("arpeg", {}),
    "segno": ("repeatMark", {"func": "segno"}),
    "coda": ("repeatMark", {"func": "coda"}),
}
_WORDS = {
    "fine": "Fine",
    "dacapo": "D.C.",
    "dacoda": "To Coda",
    "D.C.alfine": "D.C. al Fine",
    "D.C.alcoda": "D.C. al Coda",
    "D.S.alfine": "D.S. al Fine",
    "D.S.alcoda": "D.S. al Coda",
}
_DYNAMIC = re.compile(r"p+|f+|m[pf]|sfz?|fp")
_CHORD = re.compile(r"\(?[A-G](?:maj|min|dim|aug|sus|add|[-+#♯♭°øΔ\d()/ ;mMoA-Ga-g])*")


def decoration(name: str) -> Mark:
    """One that is not known is shown by its name, and so gets a warning when the tune is played."""
    name = _NAMES.get(name, name)
    if name in _ARTICULATIONS:
        return Mark("artic", {"artic": _ARTICULATIONS[name]})
    if name in _CONTROLS:
        return Mark(*_CONTROLS[name])
    if _DYNAMIC.fullmatch(name):
        return Mark("dynam", text=name)
    return Mark("fing" if name.isdecimal() else "dir", {"place": "above"}, _WORDS.get(name, name))


def quoted(words: str) -> Mark:
    """Words that say where they stand are never a chord symbol."""
    if _CHORD.fullmatch(words):
        return Mark("harm", text=words)
    text = re.sub(r"^(?:[\^_<>]|@[-\d.,]*)", "", words)
    return Mark("dir", {"place": "below" if words.startswith("_") else "above"}, text)
