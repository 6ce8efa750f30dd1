"""Tunes as an MEI document: movements, parts, sections, endings and bars."""

from statistics import mean

from .. import hints
from ..mei.header import Credits, new_header
from ..mei.tree import add, new
from ..xml import XML_ID, Element
from .events import EventWriter, add_sign
from .fields import clef_in
from .written import Bar, Mark, Tune, Voice

_CLOSING_LINES = ("rptend", "dbl", "end")
_LOWEST_TREBLE_OCTAVE = 3.4


def document_of(tunes: list[Tune]) -> Element:
    composer = ", ".join(dict.fromkeys(name for tune in tunes for name in tune.composers))
    titles = tunes[0].titles if len(tunes) == 1 else []
    mei = new("mei", {"meiversion": "5.1"})
    mei.append(new_header(Credits("".join(titles[:1]), ", ".join(titles[1:]), composer)))
    body, writer = add(add(mei, "music"), "body"), EventWriter()
    for number, tune in enumerate(tunes, 1):
        parts = add(add(body, "mdiv", {"label": "".join(tune.titles[:1])}), "parts")
        for first, label in tune.parts.items():
            for bar in tune.voices[0].bars[first : first + 1]:
                next(filter(None, bar.layers))[0].marks.append(Mark("reh", text=label))
        for place, voice in enumerate(tune.voices, 1):
            _add_part(add(parts, "part"), tune, voice, writer, f"part-{number}-{place}")
    return mei


def _add_part(part: Element, tune: Tune, voice: Voice, writer: EventWriter, name: str) -> None:
    _define_staff(add(add(add(part, "scoreDef"), "staffGrp"), "staffDef", {"n": "1"}), voice)
    _supply_repeat_starts(voice.bars)
    endings = _endings(voice.bars)
    whole = add(part, "section")
    firsts = sorted({0, *(first for first in tune.parts if tune.order and first < len(voice.bars))})
    if tune.order:
        _add_expansion(whole, tune, firsts, name)
    for first, stop in zip(firsts, [*firsts[1:], len(voice.bars)], strict=True):
        holder = section = add(whole, "section", {XML_ID: f"{name}-{first}"})
        for bar in voice.bars[first:stop]:
            if bar.ending:
                holder = add(section, "ending", {"n": bar.ending})
            elif bar not in endings:
                holder = section
            _add_bar(holder, bar, writer)


def _define_staff(definition: Element, voice: Voice) -> None:
    """A voice that names no clef gets the one that suits its range."""
    if voice.name:
        add(definition, "label", text=voice.name)
    if voice.program is not None:
        add(definition, "instrDef", {"midi.instrnum": str(voice.program)})
    if voice.semitones:
        definition.set("trans.semi", str(voice.semitones))
    events = [event for bar in voice.bars for layer in bar.layers for event in layer]
    octaves = [pitch.octave for event in events for pitch in event.pitches]
    usual = clef_in("bass" if octaves and mean(octaves) < _LOWEST_TREBLE_OCTAVE else "treble")
    for sign in {sign.tag: sign for sign in (usual, *events[0].signs) if sign}.values():
        add_sign(definition, sign)
    events[0].signs = []


def _add_expansion(whole: Element, tune: Tune, firsts: list[int], name: str) -> None:
    """Bars before the first part are an introduction. The repeats within each part are still taken."""
    labelled = {tune.parts[first]: first for first in reversed(firsts) if first in tune.parts}
    played = [0] * (0 not in tune.parts) + [labelled[label] for label in tune.order if label in labelled]
    add(whole, "expansion", {"plist": " ".join(f"#{name}-{first}" for first in played), hints.KEEPS_SIGNS: "true"})


def _supply_repeat_starts(bars: list[Bar]) -> None:
    """In ABC a repeat with no start goes back no further than the last double bar."""
    opening: Bar | None = None
    is_open = False
    for before, bar in zip([None, *bars], bars, strict=False):
        if before and before.right in _CLOSING_LINES and not bar.ending and not (is_open and before.right != "rptend"):
            opening, is_open = None if before.right == "rptend" else bar, False
        is_open |= bar.repeat_start
        if opening and not is_open and (bar.right == "rptend" or bar.ending.startswith("1")):
            opening.repeat_start, opening = True, None
        is_open &= bar.right != "rptend"


def _endings(bars: list[Bar]) -> set[Bar]:
    """The bars under endings. One runs to a repeat sign or a double bar, and a later one is no longer than the last."""
    covered: set[Bar] = set()
    length = room = 0
    for bar in bars:
        if bar.ending:
            length, room = 0, len(bars) if bar.ending.startswith("1") else length or 1
        elif bar.repeat_start:
            room = 0
        if room:
            covered.add(bar)
            length, room = length + 1, 0 if bar.right in _CLOSING_LINES else room - 1
    return covered


def _add_bar(holder: Element, bar: Bar, writer: EventWriter) -> None:
    layers = [layer for layer in bar.layers if layer]
    if signs := layers[0][0].signs:
        change = add(holder, "staffDef", {"n": "1"})
        for sign in signs:
            add_sign(change, sign)
        signs.clear()
    stated = {"left": "rptstart" * bar.repeat_start, "right": bar.right, hints.TIMES: str(bar.times) * (bar.times > 2)}
    measure = add(holder, "measure", {name: value for name, value in stated.items() if value})
    staff = add(measure, "staff", {"n": "1"})
    for number, events in enumerate(layers, 1):
        writer.add_layer(add(staff, "layer", {"n": str(number)}), events)
        writer.add_marks(measure, events)
