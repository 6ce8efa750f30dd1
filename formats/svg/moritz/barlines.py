"""Bars in a Moritz score. A barline has no time of its own: it takes the onset of the next symbol in the top voice."""

import math
from bisect import bisect_left

from ...xml import Element
from ..names import has_class, score_attribute

_BARLINES = ("barline", "normalBarline", "thickBarline", "thinBarline")


def first_symbols_of_bars(top_voice: list[Element]) -> list[int]:
    """The ordinal in the top voice of each bar's first symbol. Empty if the score has no barlines."""
    firsts: set[int] = set()
    barlines_in: dict[Element, list[float]] = {}
    system, passed = None, 0
    for ordinal, symbol in enumerate(top_voice):
        own_system = next((group for group in symbol.iterancestors() if has_class(group, "system")), None)
        if own_system is None:
            continue
        if own_system is not system:
            system, passed = own_system, 0
            barlines_in[system] = _barline_positions(system)
        x = _coordinate(score_attribute(symbol, "alignment"))
        if x is not None and (to_the_left := bisect_left(barlines_in[own_system], x)) > passed:
            firsts.add(ordinal)
            passed = to_the_left
    return sorted(firsts | {0}) if firsts else []


def _barline_positions(system: Element) -> list[float]:
    positions = (_coordinate(line.get("x1")) for line in system.iter("{*}line") if has_class(line, *_BARLINES))
    return sorted({x for x in positions if x is not None})


def _coordinate(text: str | None) -> float | None:
    try:
        return x if math.isfinite(x := float(text or "")) else None
    except ValueError:
        return None
