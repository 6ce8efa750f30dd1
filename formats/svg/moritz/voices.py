"""Finding the voices of a score whose order of play is the order of its graphics."""

from dataclasses import dataclass, field

from ....model.text import one_line
from ...xml import Element
from ..names import has_class, score_attribute


@dataclass
class Voice:
    name: str
    staff: int | None
    symbols: list[Element] = field(default_factory=list)


def find_voices(root: Element, symbols: list[Element], *classes: str) -> list[Voice]:
    """Share symbols among voices. The nth group of these classes in a system continues the nth of the one before.

    Symbols that lie in no such group make one more voice.
    """
    voices: list[Voice] = []
    voice_of: dict[Element, Voice] = {}
    for system in [group for group in root.iter("{*}g") if has_class(group, "system")] or [root]:
        staves: list[Element | None] = []
        for position, group in enumerate(group for group in system.iter("{*}g") if has_class(group, *classes)):
            staff = group.getparent()
            if staff not in staves:
                staves.append(staff)
            if position == len(voices):
                name = "" if staff is None else one_line(score_attribute(staff, "staffName") or "")
                voices.append(Voice(name, len(staves)))
            voice_of[group] = voices[position]
    loose = Voice("", None)
    for symbol in symbols:
        next((voice_of[group] for group in symbol.iterancestors() if group in voice_of), loose).symbols.append(symbol)
    voices += [loose] if loose.symbols else []
    _name_apart(voices)
    return voices


def give_ids(root: Element, voices: list[Voice], prefix: str) -> None:
    """Moritz gives its symbols no ids. Ours say where a symbol stands, so they are the same at every opening."""
    taken = {element.get("id") for element in root.iterfind(".//*[@id]")}
    for number, voice in enumerate(voices, 1):
        for ordinal, symbol in enumerate(voice.symbols, 1):
            if symbol.get("id") is None:
                event_id = f"{prefix}{number}-{ordinal}"
                while event_id in taken:
                    event_id += "_"
                symbol.set("id", event_id)


def _name_apart(voices: list[Voice]) -> None:
    names = [voice.name for voice in voices]
    for number, voice in enumerate(voices, 1):
        # A staff called "3" would be taken for a track's number.
        if not voice.name or voice.name.isdigit():
            voice.name = f"Voice {number}"
        elif names.count(voice.name) > 1:
            voice.name += f" {names[:number].count(voice.name)}"
