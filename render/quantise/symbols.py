"""The signs of one staff as MEI layers: notes, chords, rests, accidentals, ties, beams, tuplets and syllables."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import accumulate, groupby

from ...formats.mei.tree import add, wrap
from ...formats.xml import XML_ID, Element
from ...model.pitch import LETTERS, alteration_in_key, alteration_of
from ...model.score import Notehead, Symbol
from .drums import BOTTOM_LINE, drum_note
from .grid import Measure
from .rhythm import VALUES
from .spelling import pitch_at, step_of
from .written import EIGHTH, QUARTER, SIXTEENTH, Sign, Staff, Tone

_ACCIDENTALS = {-2: "ff", -1: "f", 0: "n", 1: "s", 2: "x"}
_SOUNDING = _ACCIDENTALS | {2: "ss"}
_OCTAVES = range(10)


class Names:
    """Hands out ids that the score does not use, and keeps what `Score.symbols` says of each symbol."""

    def __init__(self, taken: Collection[str]) -> None:
        self._taken = taken
        self._counts: Counter[str] = Counter()
        self.symbols: dict[str, Symbol] = {}

    def new(self, kind: str) -> str:
        self._counts[kind] += 1
        name = f"{kind}-{self._counts[kind]}"
        while name in self._taken:
            name += "a"
        return name


class StaffWriter:
    """Writes one staff bar by bar."""

    def __init__(self, staff: Staff, names: Names) -> None:
        self._staff = staff
        self._names = names
        self._last_heads: dict[Tone, tuple[str, Element]] = {}
        self._within_word: dict[int, bool] = {}
        self._accidentals: set[Tone] = set()

    def write(self, parent: Element, measure: Element, index: int, place: Measure, fifths: int) -> None:
        bars = [voice.signs[index] for voice in self._staff.voices]
        self._accidentals = set() if self._staff.drums else set(_needing_accidentals(bars, fifths))
        for number, signs in enumerate(bars, 1):
            if not all(sign.hidden for sign in signs):
                layer = add(parent, "layer", {"n": str(number)})
                elements = {sign: self._sign(layer, measure, sign, number) for sign in signs}
                _group(elements, place)

    def _sign(self, layer: Element, measure: Element, sign: Sign, voice: int) -> Element:
        attributes = {} if sign.whole_bar else _value(sign)
        if sign.hidden:
            return add(layer, "space", attributes)
        heads = sorted({tone.key: tone for tone in sign.tones}.values(), key=lambda tone: tone.key)
        kind = "rest" if not heads else "note" if len(heads) == 1 else "chord"
        given_id = sign.chord.event_id if sign.chord and sign.opens else None
        sign.event_id = given_id or self._names.new(kind)
        element = add(layer, "mRest" if sign.whole_bar else kind, {XML_ID: sign.event_id, **attributes})
        noteheads = []
        for tone in heads:
            note = element
            if kind == "chord":
                note = add(element, "note", {XML_ID: (given_id and tone.note_id) or self._names.new("note")})
                noteheads.append(Notehead(note.attrib[XML_ID], tone.key))
            self._pitch(note, tone, sign)
            self._tie(note, measure, tone, sign)
        lyric = ""
        if sign.chord and sign.opens and heads:
            lyric = sign.chord.lyric
            self._decorate(element, measure, sign, voice)
        self._names.symbols[sign.event_id] = Symbol(tuple(noteheads), lyric)
        return element

    def _pitch(self, note: Element, tone: Tone, sign: Sign) -> None:
        step, head = drum_note(tone.key) if self._staff.drums else (step_of(tone), "")
        letter, octave = pitch_at(step)
        note.attrib.update({"pname": letter, "oct": str(min(max(octave, _OCTAVES[0]), _OCTAVES[-1]))})
        if self._staff.drums or octave not in _OCTAVES:
            note.set("pnum", str(tone.key))
        if self._staff.drums:
            note.set("loc", str(step - BOTTOM_LINE))
        if head:
            note.attrib.update({"head.shape": head, **({"head.fill": "solid"} if head == "diamond" else {})})
        if sign.opens and tone in self._accidentals:
            note.set("accid", _ACCIDENTALS[alteration_of(tone.spelling)])
        elif not self._staff.drums:
            note.set("accid.ges", _SOUNDING[alteration_of(tone.spelling)])

    def _tie(self, note: Element, measure: Element, tone: Tone, sign: Sign) -> None:
        if before := self._last_heads.pop(tone, None):
            add(before[1], "tie", {"startid": f"#{before[0]}", "endid": f"#{note.attrib[XML_ID]}"})
        if sign.chord and not sign.grace and sign.stop < sign.chord.stop:
            self._last_heads[tone] = note.attrib[XML_ID], measure

    def _decorate(self, element: Element, measure: Element, sign: Sign, voice: int) -> None:
        if (chord := sign.chord) is None:
            return
        if chord.staccato and sign.stop == chord.stop:
            add(element, "artic", {"artic": "stacc"})
        if chord.ornament:
            form = {"form": "upper"} if chord.ornament == "mordent" else {}
            add(measure, chord.ornament, {"startid": f"#{sign.event_id}", **form})
        if chord.lyric:
            goes_on, within = chord.lyric.endswith("-") and len(chord.lyric) > 1, self._within_word.get(voice)
            place = {"wordpos": "m" if within else "i", "con": "d"} if goes_on else {"wordpos": "t"} if within else {}
            self._within_word[voice] = goes_on
            add(add(element, "verse", {"n": "1"}), "syl", place, chord.lyric[:-1] if goes_on else chord.lyric)


def _value(sign: Sign) -> dict[str, str]:
    dur, dots = VALUES[sign.value]
    return {"dur": dur, **({"dots": str(dots)} if dots else {}), **({"grace": "unacc"} if sign.grace else {})}


def _needing_accidentals(bars: list[list[Sign]], fifths: int) -> Iterator[Tone]:
    """An accidental holds for its line, in every voice, to the end of the bar. One tied into the bar does not."""
    in_force: dict[int, int | None] = {}
    signs = sorted((sign for signs in bars for sign in signs), key=lambda sign: (sign.start, not sign.grace))
    for sign in signs:
        for tone in {tone.key: tone for tone in sign.tones}.values():
            step, alteration = step_of(tone), alteration_of(tone.spelling)
            if in_force.get(step, alteration_in_key(LETTERS[step % 7], fifths)) != alteration:
                in_force[step] = alteration if sign.opens else None
                if sign.opens:
                    yield tone


def _group(elements: dict[Sign, Element], measure: Measure) -> None:
    """Put a layer's elements into beams and tuplets, so that each lies wholly within or around the other."""
    for is_grace, run in groupby(list(elements), key=lambda sign: sign.grace):
        if is_grace and len(graces := [elements[sign] for sign in run]) > 1:
            for element in graces:
                element.set("dur", "16")
    blocks: list[tuple[list[Sign], Element]] = []
    for tuplet, run in groupby(elements, key=lambda sign: sign.tuplet):
        signs = list(run)
        if tuplet is None:
            blocks += [([sign], elements[sign]) for sign in signs]
            continue
        beamed = all(_is_beamed(sign) for sign in signs)
        ratio = {"num": str(tuplet.notes), "numbase": str(tuplet.base), "bracket.visible": str(not beamed).lower()}
        blocks.append((signs, wrap([elements[sign] for sign in signs], "tuplet", ratio)))
        if not beamed:
            _beam([([sign], elements[sign]) for sign in signs], [tuplet.stop])
    _beam(blocks, _beam_ends(list(elements), measure))


def _is_beamed(sign: Sign) -> bool:
    return bool(sign.tones) and sign.value < QUARTER


def _beam(blocks: list[tuple[list[Sign], Element]], ends: list[int]) -> None:
    """Grace notes may stand within a beam, but not at its start."""

    def beam_of(block: tuple[list[Sign], Element]) -> int | None:
        signs = block[0]
        return next(end for end in ends if end > signs[0].start) if all(map(_is_beamed, signs)) else None

    for end, run in groupby(blocks, key=beam_of):
        members = list(run)
        graces = next((at for at, (signs, _) in enumerate(members) if not signs[-1].grace), len(members))
        for part in (members[:graces], members[graces:]):
            while part and part[-1][0][-1].grace and not part[0][0][-1].grace:
                part.pop()
            if end is not None and sum(len(signs) for signs, _ in part) > 1:
                wrap([element for _, element in part], "beam")


def _beam_ends(signs: list[Sign], measure: Measure) -> list[int]:
    """Beams end with the beat. Plain eighths go in fours or through a bar of 3/4; short beats in twos or threes."""
    beats = measure.beats
    ends = list(accumulate(beats, initial=measure.start))[1:]
    if max(beats) <= EIGHTH:
        return [end for count, end in enumerate(ends, 1) if count % 2 == 0 and count + 1 < len(ends)] + ends[-1:]
    plain = {sign.start for sign in signs if sign.value == EIGHTH and sign.tones and not sign.tuplet}
    if any(sign.value <= SIXTEENTH and not sign.whole_bar for sign in signs) and min(beats) >= 2 * QUARTER:
        return list(range(measure.start + QUARTER, measure.stop + QUARTER, QUARTER))
    span = {2: 2, 3: 3, 4: 2}.get(len(beats), 1) * QUARTER if set(beats) == {QUARTER} else 0
    for start in range(measure.start, measure.stop, span) if span else ():
        if plain.issuperset(range(start, start + span, EIGHTH)):
            ends = [end for end in ends if not start < end < start + span]
    return ends
