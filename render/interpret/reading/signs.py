"""The signs that steer the order of bars: repeat bar lines, endings, segno, coda, D.C., D.S. and Fine."""

import re

from ....formats import hints
from ....formats.xml import Element, local_name
from ..written import SAME_PLACE, Ending, Jump, WrittenBar
from .page import Measure
from .values import integer, pass_numbers
from .words import jump_in, sign_in, times_in

_MUSESCORE_TIMES = re.compile(r"mscore-repeat-(\d+)")
_SECTION_LINES = ("dbl", "end", "rptend", "rptboth", "dblheavy", "heavy")
_FUNCTIONS = {"daCapo": Jump(), "dalSegno": Jump("")}


def read_ending(element: Element) -> Ending:
    passes = pass_numbers(element.get("n", "")) or pass_numbers(element.get("label", ""))
    return Ending(passes, element.get("lendsym") != "none")


def read_bar_lines(measures: list[Measure]) -> None:
    """A repeat sign may be written on either side of its bar line."""
    previous: WrittenBar | None = None
    starts_next = False
    for element, bars, _ in measures:
        left, right = element.get("left"), element.get("right")
        bars[0].signs.repeat_start = starts_next or left in ("rptstart", "rptboth")
        if previous is not None:
            previous.signs.repeat_end |= left in ("rptend", "rptboth")
            previous.closes_section |= bars[0].signs.repeat_start or left in _SECTION_LINES
        previous, starts_next = bars[-1], right in ("rptstart", "rptboth")
        previous.closes_section = right in _SECTION_LINES
        previous.signs.repeat_end = right in ("rptend", "rptboth")
        previous.signs.final = right == "end"
        exported = _MUSESCORE_TIMES.search(element.get("type", ""))
        previous.signs.times = max(integer(exported[1] if exported else element.get(hints.TIMES)) or 0, 0)
        previous.signs.after_jump = element.get(hints.AFTER_JUMP) == "true"


class SignReader:
    """One sign is often given several times: as a symbol, as words, as a sound, and on every staff."""

    def __init__(self, bars: list[WrittenBar]) -> None:
        self._bars = bars
        self._codas: list[tuple[int, float, str]] = []
        self._worded_jumps: dict[int, Jump] = {}

    def read(self, control: Element, text: str, bar: WrittenBar, onset: float) -> bool:
        """Follow a control event if it is such a sign, and say whether it was."""
        index = bar.index - self._bars[0].index
        function = control.get("func", "") if local_name(control) == "repeatMark" else ""
        label = control.get("label", "") if function else ""
        if jump := jump_in(text):
            self._worded_jumps[index] = jump
            return True
        if function in _FUNCTIONS:
            bar.signs.jump = Jump(label if function == "dalSegno" else None)
            return True
        if bar.signs.repeat_end and (times := times_in(text)):
            bar.signs.times = bar.signs.times or times
            return True
        match "tocoda" if hints.TO_CODA in (control.get("type"), sign_in(text)) else function or sign_in(text):
            case "segno":
                signs = self._bars[self._bar_after(index, onset)].signs
                signs.segno = signs.segno or label
            case "coda":
                self._codas.append((index, onset, label))
            case "tocoda":
                bar.signs.to_coda = bar.signs.to_coda or label
            case "fine":
                bar.signs.fine = True
            case "trio":
                bar.signs.trio = True
            case _:
                return False
        return True

    def finish(self) -> None:
        self._merge_jumps()
        self._place_codas()

    def _bar_after(self, index: int, onset: float) -> int:
        """The bar that a sign opens: the next one, if the sign stands on the closing bar line."""
        return min(index + (onset >= self._bars[index].quarters - SAME_PLACE), len(self._bars) - 1)

    def _merge_jumps(self) -> None:
        """Long words may begin a bar before the jump that they name, or before the double bar where it is meant."""
        for index, worded in self._worded_jumps.items():
            near = self._bars[index : index + 2]
            closing = [bar for bar in near if bar.closes_section and not self._opens_coda(bar)]
            signs = ([bar for bar in near if bar.signs.jump] or closing or near)[0].signs
            signs.jump = worded if signs.jump is None else worded._replace(segno=signs.jump.segno)

    def _opens_coda(self, bar: WrittenBar) -> bool:
        return any(self._bars[self._bar_after(index, onset)] is bar for index, onset, _ in self._codas)

    def _place_codas(self) -> None:
        """Without the words To Coda, the first of two coda signs is the place to leave."""
        codas = sorted(
            (index, onset, label)
            for index, onset, label in self._codas
            if self._bars[index].signs.to_coda is None and not (self._bars[index].signs.jump and onset and not label)
        )
        places = {self._bar_after(index, onset) for index, onset, _ in codas}
        if len(places) > 1 and all(bar.signs.to_coda is None for bar in self._bars):
            index, onset, _ = codas[0]
            self._bars[max(index - (onset == 0), 0)].signs.to_coda = ""
            codas = [coda for coda in codas if coda[0] != index]
        for index, onset, label in codas:
            signs = self._bars[self._bar_after(index, onset)].signs
            signs.coda = signs.coda or label
