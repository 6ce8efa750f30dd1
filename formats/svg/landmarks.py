"""A performance's bars, beats, rehearsal marks, movements and texts, read and written."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import get_args

from ...model.bars import Bar, Beat, Mark, Metre, Movement, Text, TextKind
from ...model.limits import MAX_BARS, require_at_most
from ...model.score import Layer
from ...model.text import one_line, printable
from ..xml import Element
from .markup import block, tag
from .names import child, children, fault, integer

_RATIO = re.compile(r"([1-9]\d{0,17})(?:/([1-9]\d{0,17}))?")
_TEXT_KINDS: dict[str, TextKind] = {kind: kind for kind in get_args(TextKind)}
_fraction = lru_cache(maxsize=256)(Fraction)


def read_bars(performance: Element) -> tuple[Bar, ...]:
    elements = list(children(child(performance, "bars"), "bar"))
    require_at_most(len(elements), MAX_BARS, "bars", performance.sourceline)
    bars = tuple(_bar(element) for element in elements)
    for element, before, bar in zip(elements[1:], bars, bars[1:], strict=False):
        if bar.onset_ms < before.onset_ms:
            raise fault(element, "this bar starts before the one above it", "List the bars in playing order.")
    return bars


def read_marks(performance: Element) -> tuple[Mark, ...]:
    marks = children(child(performance, "marks"), "mark")
    return tuple(Mark(one_line(mark.get("name", "")), integer(mark, "msPosition")) for mark in marks)


def read_movements(performance: Element) -> tuple[Movement, ...]:
    movements = children(child(performance, "movements"), "movement")
    return tuple(Movement(one_line(each.get("title", "")), integer(each, "msPosition")) for each in movements)


def read_texts(performance: Element) -> tuple[Text, ...]:
    return tuple(
        Text(
            _TEXT_KINDS.get(words.get("kind", ""), "text"),
            printable(words.get("text", "")),
            integer(words, "msPosition"),
            integer(words, "track", default=0),
        )
        for words in children(child(performance, "texts"), "words")
    )


def _bar(element: Element) -> Bar:
    return Bar(
        number=one_line(element.get("number", "")),
        index=integer(element, "index"),
        pass_number=integer(element, "pass", 1, default=1),
        onset_ms=integer(element, "msPosition"),
        duration_ms=integer(element, "msDuration"),
        metre=Metre(*_ratio(element, "metre")) if "metre" in element.attrib else None,
        beats=tuple(
            Beat(integer(beat, "msPosition"), _fraction(*_ratio(beat, "quarters")), beat.get("fermata") == "true")
            for beat in children(element, "beat")
        ),
        key_fifths=integer(element, "fifths", -128, 127) if "fifths" in element.attrib else None,
        minor=element.get("minor") == "true",
    )


def _ratio(element: Element, name: str) -> tuple[int, int]:
    text = element.get(name, "")
    if ratio := _RATIO.fullmatch(text):
        return int(ratio[1]), int(ratio[2] or 1)
    raise fault(element, f'{name}="{text:.40}" is not a ratio', 'Write it like "3/4".')


def landmarks_markup(layer: Layer) -> list[str]:
    lists = {
        "bars": [_bar_markup(bar) for bar in layer.bars],
        "marks": [tag("mark", {"name": name, "msPosition": onset_ms}) for name, onset_ms in layer.marks],
        "movements": [tag("movement", {"title": title, "msPosition": onset_ms}) for title, onset_ms in layer.movements],
        "texts": [
            tag("words", {"kind": kind, "text": text, "msPosition": onset_ms, "track": track})
            for kind, text, onset_ms, track in layer.texts
        ],
    }
    return [block(name, {}, lines) for name, lines in lists.items() if lines]


def _bar_markup(bar: Bar) -> str:
    attributes: dict[str, object] = {
        "number": bar.number,
        "index": bar.index,
        "pass": bar.pass_number,
        "msPosition": bar.onset_ms,
        "msDuration": bar.duration_ms,
        "metre": bar.metre,
        "fifths": bar.key_fifths,
        "minor": bar.minor,
    }
    beats = (
        tag("beat", {"msPosition": onset_ms, "quarters": quarters, "fermata": fermata})
        for onset_ms, quarters, fermata in bar.beats
    )
    return tag("bar", attributes, "".join(beats))
