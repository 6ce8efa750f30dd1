"""The `symbols` list of `score:temporal-information`: the noteheads of chords, and lyrics."""

from collections.abc import Mapping

from ...model.score import Notehead, Symbol
from ...model.text import one_line
from ..xml import Element
from .markup import block, tag
from .names import child, children, integer


def read_symbols(temporal: Element | None) -> dict[str, Symbol]:
    return {
        element.get("event-id", ""): Symbol(
            tuple(
                Notehead(head.get("note-id", ""), integer(head, "key", 0, 127))
                for head in children(element, "notehead")
            ),
            one_line(element.get("lyric", "")),
        )
        for element in children(child(temporal, "symbols"), "event")
    }


def symbols_markup(symbols: Mapping[str, Symbol]) -> list[str]:
    events = [
        tag(
            "event",
            {"event-id": event_id, "lyric": symbol.lyric or None},
            "".join(tag("notehead", {"note-id": note_id, "key": key}) for note_id, key in symbol.noteheads),
        )
        for event_id, symbol in symbols.items()
    ]
    return [block("symbols", {}, events)] if events else []
