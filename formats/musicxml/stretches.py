"""A long score cut into stretches of bars, which Verovio imports side by side.

Its importer searches all the bars for each bar of each part, so six stretches take far less than the whole.
The text is that of `MusicXmlSource.for_verovio`, which lxml wrote: regular enough to be cut by pattern.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from lxml import etree

from ..mei.tree import MEI
from ..xml import XML_ID, Element

_MOST_STRETCHES = 6
_ID = re.compile(r'\sid="([^"]*)"')
_ATTRIBUTES = re.compile(r"<attributes>.*?</attributes>", re.DOTALL)
_SPANNER = re.compile(r"<(slur|wedge|octave-shift|pedal|dashes|bracket|glissando|slide|wavy-line|tuplet) ([^>]*)>")
_NUMBER = re.compile(r'number="(\d+)"')
_OPEN_BEAM = re.compile(r'<beam number="1">(?:begin|continue)')
_BINDS_BARS = ("<multiple-rest", "<measure-repeat", "<slash", "<beat-repeat")
_RUN_UP = "run-up"
_FILLER = "<note><rest/><duration>1</duration><voice>1</voice></note>"


class Stretch(NamedTuple):
    """A document whose own bars come after the bar with the id `after`, up to and including `last`."""

    text: str
    after: str | None
    last: str | None


def cut(text: str, least_characters: int = 800_000) -> list[Stretch]:
    """Stretches of at least about that size, cut only where no line or slur crosses the barline."""
    count = min(len(text) // least_characters, _MOST_STRETCHES)
    if count < 2 or any(tag in text for tag in _BINDS_BARS):
        return [Stretch(text, None, None)]
    head, *parts = _split_before("<part ", text)
    pieces = [_split_before("<measure ", part.rpartition("</part>")[0]) for part in parts]
    openings, bars = [piece[0] for piece in pieces], [piece[1:] for piece in pieces]
    length = len(bars[0])
    crossed = {index for part in bars for index in _crossed_barlines(part)}
    free = [index for index in range(2, length - 1) if index not in crossed]
    if not free or any(len(part) != length for part in bars):
        return [Stretch(text, None, None)]
    cuts = {min(free, key=lambda index: abs(index - length * step / count)) for step in range(1, count)}
    stretches = []
    for start, stop in pairwise([0, *sorted(cuts), length]):
        run_ups = _run_ups([part[:start] for part in bars]) if start else [""] * len(bars)
        # The bar after the last is there for the ties that end in it, and the clef that is shown ahead of it.
        body = "".join(
            "".join([opening, run_up, *part[start : stop + 1], "</part>"])
            for opening, run_up, part in zip(openings, run_ups, bars, strict=True)
        )
        last = _ID.findall(bars[0][stop - 1])[0] if stop < length else None
        stretches.append(Stretch(f"{head}{body}</score-partwise>", _RUN_UP if start else None, last))
    return stretches


def join(stretches: Sequence[Stretch], documents: Sequence[Element]) -> Element:
    """The MEI of the first stretch, carried on with that of the others, in a single section."""
    sections = [_flat_section(document) for document in documents]
    for index, (stretch, section) in enumerate(zip(stretches, sections, strict=True)):
        ids = [element.get(XML_ID) for element in section]
        if stretch.last:
            del section[ids.index(stretch.last) + 1 :]
        if stretch.after:
            del section[: ids.index(stretch.after) + 1]
        if index:
            sections[0].extend(section)
    return documents[0]


def _split_before(tag: str, text: str) -> list[str]:
    first, *others = text.split(tag)
    return [first, *(tag + other for other in others)]


def _flat_section(document: Element) -> Element:
    section = next(document.iter(MEI + "section"), document)
    etree.strip_elements(section, MEI + "expansion")
    etree.strip_tags(section, MEI + "section")
    return section


def _run_ups(bars: list[list[str]]) -> list[str]:
    """For each part, silent bars that go through its changes of divisions, key, metre and clef so far."""
    changes = [
        index for index, column in enumerate(zip(*bars, strict=True)) if any("<attributes" in bar for bar in column)
    ]
    return [
        "".join(
            f'<measure number="{name}" id="{name}">{"".join(_ATTRIBUTES.findall(bar))}{_FILLER}</measure>'
            for name, bar in [*((f"run-up-{index}", part[index]) for index in changes), (_RUN_UP, "")]
        )
        for part in bars
    ]


def _crossed_barlines(bars: list[str]) -> Iterator[int]:
    """The index of each bar that is joined to the one before."""
    opened: dict[tuple[str, str], int] = {}
    for index, bar in enumerate(bars):
        for name, attributes in _SPANNER.findall(bar):
            key = (name, "".join(_NUMBER.findall(attributes)) or "1")
            if 'type="stop"' in attributes:
                yield from range(opened.pop(key, index) + 1, index + 1)
            else:
                opened.setdefault(key, index)
        if _OPEN_BEAM.match(bar, max(bar.rfind('<beam number="1">'), 0)):
            yield index + 1
