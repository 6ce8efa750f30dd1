"""The form of a score: its repeats, its endings, and where a new movement begins within the one file."""

import re
from dataclasses import dataclass

from ..xml import Element, text_of
from .numbers import whole

_FINE = re.compile(r"\W*fine\W*", re.IGNORECASE)
_JUMP = re.compile(r"\bD\.\s?[CS]\b|\b[Dd]a [Cc]apo|\b[Dd]al [Ss]egno")
_SAME_MOVEMENT = re.compile(r"\W*(trio|coda|alternativo|minore)\b", re.IGNORECASE)
_HEADING = re.compile(r"([IVX]{1,5}|(No\.? ?)?\d{1,2})\.(\s|$)|[IVX]{1,5}$")


@dataclass(eq=False, slots=True)
class Ending:
    passes: str
    text: str
    closed: bool = True


@dataclass(slots=True)
class BarForm:
    """`movement` is the title, perhaps empty, of a movement that begins at this bar."""

    measure_id: str
    repeat_start: bool = False
    repeat_end: bool = False
    times: int = 0
    after_jump: bool = False
    ending: Ending | None = None
    movement: str | None = None


def read_form(parts: list[Element]) -> list[BarForm]:
    columns = list(zip(*(part.findall("measure") for part in parts), strict=True))
    bars = [BarForm(column[0].get("id", "")) for column in columns]
    for index, column in enumerate(columns):
        for measure in column:
            _read_repeats(measure, bars, index)
    with_endings = next((part for part in parts if part.find("measure/barline/ending") is not None), None)
    if with_endings is not None:
        _read_endings(with_endings.findall("measure"), bars)
    _find_movements([column[0] for column in columns], bars)
    return bars


def _read_repeats(measure: Element, bars: list[BarForm], index: int) -> None:
    for element in measure.iter("barline", "sound"):
        if element.get("forward-repeat") == "yes":
            bars[index].repeat_start = True
        repeat, location = element.find("repeat"), element.get("location")
        if repeat is None:
            continue
        # A sign in the middle of a bar stays among the notes, where Verovio puts it.
        if repeat.get("direction") == "forward":
            after_the_notes = next(element.itersiblings("note"), None) is None
            at = index + (location != "left" and after_the_notes and measure.find("note") is not None)
            if at < len(bars):
                bars[at].repeat_start |= location != "middle"
        else:
            bar = bars[max(index - (location == "left"), 0)]
            bar.repeat_end |= location != "middle"
            bar.times = max(bar.times, whole(repeat.get("times")))
            bar.after_jump |= repeat.get("after-jump") == "yes"


def _read_endings(measures: list[Element], bars: list[BarForm]) -> None:
    """An ending that is never stopped runs to a repeat sign or to the next ending; failing both, it is one bar.

    One that is never started is a first ending of one bar, if that has a repeat sign.
    """
    current: Ending | None = None
    covered: list[BarForm] = []
    for measure, bar in zip(measures, bars, strict=True):
        signs = {sign.get("type"): sign for sign in measure.iterfind("barline/ending")}
        if "start" in signs:
            for earlier in covered:
                earlier.ending = current
            text = text_of(signs["start"])
            current, covered = Ending(signs["start"].get("number", "").strip() or text, text), []
            bar.ending = current
        elif current is None and "stop" in signs and bar.repeat_end:
            current = Ending("1", "")
        elif bar.repeat_start:
            current, covered = None, []
        if current is None:
            continue
        covered.append(bar)
        if "stop" in signs or "discontinue" in signs or bar.repeat_end:
            current.closed = "discontinue" not in signs
            for earlier in covered:
                earlier.ending = current
            current, covered = None, []


def _find_movements(measures: list[Element], bars: list[BarForm]) -> None:
    """A movement begins after a closing bar line, where the bar numbers restart or a heading or a new tempo stands."""
    awaits_jump = jumped_to_fine = False
    for index, (measure, bar) in enumerate(zip(measures, bars, strict=True)):
        if (
            index
            and measure.get("number") not in ("0", "1")
            and not any(map(_has_signs, measures[index - 1 : index + 1]))
        ):
            jumped_to_fine = False
            continue
        words = [text for element in measure.iterfind("direction/direction-type/words") if (text := text_of(element))]
        goes_on = awaits_jump or any(map(_SAME_MOVEMENT.match, words)) or measure.xpath(".//coda | .//sound/@coda")
        if not index or (not goes_on and _begins_anew(measures[index - 1], measure, words, jumped_to_fine)):
            bar.movement = " ".join(sorted(words, key=lambda text: not _HEADING.match(text))[:2]).strip(" =")
        jumps = bool(measure.xpath(".//sound[@dacapo or @dalsegno]")) or any(map(_JUMP.search, words))
        jumped_to_fine = jumps and awaits_jump
        is_fine = bool(measure.xpath(".//sound/@fine")) or any(map(_FINE.fullmatch, words))
        awaits_jump = (awaits_jump or is_fine) and not jumps


def _has_signs(measure: Element) -> bool:
    return next(measure.iter("barline", "words", "sound"), None) is not None


def _begins_anew(previous: Element, measure: Element, words: list[str], after_fine: bool) -> bool:
    restarts = measure.get("number") in ("0", "1") and previous.get("number") != "0"
    restarts &= measure.get("number") != previous.get("number") or measure.find("attributes/time") is not None
    final = bool(previous.xpath("barline[not(@location='left')][bar-style='light-heavy']"))
    if restarts and (final or measure.find("attributes/time") is not None or bool(words)):
        return True
    if not final or previous.find("barline/ending[@number='1']") is not None:
        return False
    fresh_start = measure.find("attributes/time") is not None and previous.find("barline/repeat") is None
    headed = any(re.match(r"[IVX]{1,5}(\.|$)", text) for text in words)
    return after_fine or headed or (fresh_start and bool(measure.xpath(".//sound/@tempo | .//metronome")))
