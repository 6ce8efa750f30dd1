"""The values of the tags that set something: key, time, tempo, clef, accents and classes."""

import re
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from ...model.bars import Metre
from ...model.pitch import SHARPS
from .markup import Tag
from .notes import ACCIDENTALS
from .song import Key, Position, Tempo

_NUMBER = r"\d{1,9}(?:\.\d{1,9})?"
_PER_MINUTE = {"": 1, "m": 1, "min": 1, "s": 60, "ms": 60_000}
_CLEFS = {
    **dict.fromkeys(("treble", "g"), ("G", 2)),
    **dict.fromkeys(("bass", "f"), ("F", 4)),
    **dict.fromkeys(("alto", "c"), ("C", 3)),
    "tenor": ("C", 4),
}


class Accents(NamedTuple):
    """Percentages for the beats of a bar or, where no beats are named, a list of them."""

    by_beat: dict[int, float]
    in_order: list[float]

    def of_beat(self, beat: int) -> float:
        named = self.by_beat or dict(enumerate(self.in_order, 1))
        return named.get(beat, fmean(named.values()))


def _match(tag: Tag, pattern: str, example: str, text: str | None = None) -> re.Match[str]:
    text = tag.value if text is None else text
    match = re.fullmatch(pattern, text.strip())
    if match is None:
        raise tag.place.error(f'<{tag.name}> cannot have "{text:.40}"', f"Write it like {example}.")
    return match


def whole_number(tag: Tag, text: str, low: int, high: int) -> int:
    if re.fullmatch(r"[0-9]{1,9}", text.strip()) and low <= int(text) <= high:
        return int(text)
    raise tag.place.error(f'<{tag.name}> cannot have "{text:.40}"', f"Give a whole number from {low} to {high}.")


def read_cents(tag: Tag) -> float:
    return float(_match(tag, rf"([+-]?{_NUMBER})\s*(?:cents?|c|¢)?", "<cent> -14")[1])


def read_key(tag: Tag) -> Key:
    if re.fullmatch(r"[A-G][sf#b](?:\s+[A-G][sf#b])+|Fs|Bf", tag.value):
        listed = {word[0]: ACCIDENTALS[word[1]] for word in tag.value.split()}
        return Key(tuple(listed.get(step, 0) for step in SHARPS))
    match = _match(tag, r"([A-G])([sf#b]?)\s*(?:maj(?:or)?|(m(?:in(?:or)?)?))?", "Cmaj, Fsmin or Fs Cs Gs")
    fifths = SHARPS.index(match[1]) - 1 + 7 * ACCIDENTALS.get(match[2], 0) - 3 * bool(match[3])
    if abs(fifths) > 7:
        raise tag.place.error(f"{tag.value} has more than seven accidentals", "Name the key that sounds the same.")
    return Key.of_fifths(fifths, bool(match[3]))


def read_metre(tag: Tag) -> Metre:
    match = _match(tag, r"([1-9]\d?)\s*[:/]\s*(1|2|4|8|16|32|64)", "<time> 6:8")
    return Metre(int(match[1]), int(match[2]))


def read_clef(tag: Tag) -> tuple[str, int]:
    match = _match(tag, rf"(?i:({'|'.join(_CLEFS)})(?:\s+[GFC])?(?:\s+clef)?)", "treble, bass, alto or tenor")
    return _CLEFS[match[1].lower()]


def read_tempo(tag: Tag, position: Position, before: Tempo) -> Tempo:
    bpm = _beats_a_minute(tag, tag.value) if tag.value or not tag.attributes else before.goal or before.bpm
    goal, target = tag.get("gradual"), tag.get("target")
    if bool(goal) != bool(target):
        raise tag.place.error("gradual and target go together", 'Write <tempo 105 gradual="120" target="30">.')
    random = _match(tag, r"(\d{1,2}(?:\.\d+)?)\s*%?", 'random="10%"', tag.get("random") or "0")
    return Tempo(
        position,
        bpm,
        _beats_a_minute(tag, goal) if goal else None,
        whole_number(tag, re.sub(r"^.*\D", "", target) or target, position.bar + 1, 10**9) if target else None,
        float(random[1]) / 100,
    )


def _beats_a_minute(tag: Tag, text: str) -> float:
    match = _match(tag, rf"({_NUMBER})\s*(?::\s*(ms|min|m|s)|(?i:bpm))?", "120, 90:m, 1.5:s or 0.0025:ms", text)
    bpm = float(match[1]) * _PER_MINUTE[match[2] or ""]
    if not 1 <= bpm <= 2000:
        raise tag.place.error(f"{text} is {bpm:g} beats a minute", "Give a tempo from 1 to 2000.")
    return bpm


def read_accents(tag: Tag) -> Accents:
    words = [_match(tag, rf"(?:(\d\d?):)?({_NUMBER})%?", "2:15 4:15", word) for word in tag.value.split() or [""]]
    if any(word[1] for word in words):
        return Accents({int(word[1] or index): float(word[2]) for index, word in enumerate(words, 1)}, [])
    return Accents({}, [float(word[2]) for word in words])


def read_classes(tag: Tag) -> Iterator[tuple[str, list[Tag]]]:
    """Each class with the tags that it stands for: `.basic { key Fs Cs; time 4:4 }`."""
    for name, body in re.findall(r"\.([\w-]++)\s*+\{([^{}]*+)\}", tag.value):
        rules = re.findall(r"([A-Za-z]+)[\s:]+([^;\n]+)", body)
        yield name, [Tag(setting.lower(), tag.place, value=value.strip()) for setting, value in rules]
