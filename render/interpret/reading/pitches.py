"""What key each note sounds, from its name, the key signature, earlier accidentals and the instrument."""

from dataclasses import dataclass

from ....formats import hints
from ....formats.mei.tree import MEI
from ....formats.xml import Element
from ..instruments import drum_key_for, kit_key, program_for
from ..written import Note
from .spelling import ALTERATIONS, LETTERS, KeySignature, key_of_step
from .staves import Staff
from .values import integer, number

_ACCIDENTAL = f"{MEI}accid"
_BOTTOM_LINE_STEP = 30
_DRUM_CHANNEL = 9


@dataclass(eq=False, slots=True)
class Spelt:
    """A note with how it is written. `given` holds its attributes, and those that its chord hands down.

    `shown_on` is the staff that it is drawn on, and `step` is None if it is unpitched.
    `inferred` says that nothing on the note itself gives its accidental, and `exact_octave` that it states the
    octave in which it sounds.
    """

    note: Note
    element: Element
    given: dict[str, str]
    onset: float
    staff: Staff
    shown_on: int
    signature: KeySignature
    percussion: bool
    step: int | None = None
    alteration: float = 0
    inferred: bool = False
    exact_octave: bool = False


def step_of(given: dict[str, str], octave: int) -> int | None:
    letter = LETTERS.get(given.get("pname") or given.get("pname.ges") or "")
    return None if letter is None else 7 * octave + letter


def sound_bar(notes: list[Spelt], programs: dict[str, int]) -> None:
    """Give keys to the notes of one bar, which are in order of onset."""
    accidentals: dict[tuple[int, int], float] = {}
    for spelt in notes:
        if spelt.step is not None:
            written, sounding = _accidentals(spelt)
            if written is not None:
                accidentals[spelt.shown_on, spelt.step] = written
            in_force = accidentals.get((spelt.shown_on, spelt.step), spelt.signature.alterations.get(spelt.step % 7, 0))
            spelt.alteration = in_force if sounding is None else sounding
            spelt.inferred = written is None and sounding is None
        if _is_drum(spelt):
            _sound_drum(spelt)
        else:
            _sound_pitch(spelt)
            spelt.note.program = _program(spelt, programs)


def auxiliary(main: Spelt, direction: int, accidental: str | None, bar: list[Spelt]) -> int:
    """The semitones from a note to its upper (1) or lower (-1) neighbour, in an ornament."""
    if main.step is None or main.note.program is None:
        return 0
    step = main.step + direction
    alteration = ALTERATIONS.get(accidental or "")
    if alteration is None:
        alteration = main.signature.alterations.get(step % 7, 0)
        for earlier in bar:
            if earlier.step == step and earlier.shown_on == main.shown_on and earlier.onset <= main.onset:
                alteration = earlier.alteration
    interval = key_of_step(step) + alteration - key_of_step(main.step) - main.alteration
    return max(round(interval * direction), 1)


def _accidentals(spelt: Spelt) -> tuple[float | None, float | None]:
    written, sounding = spelt.given.get("accid"), spelt.given.get("accid.ges")
    for sign in spelt.element.iterchildren(_ACCIDENTAL) if len(spelt.element) else ():
        written, sounding = sign.get("accid", written), sign.get("accid.ges", sounding)
    stated = number(spelt.given.get(hints.ALTER))
    return ALTERATIONS.get(written or ""), ALTERATIONS.get(sounding or "") if stated is None else float(stated)


def _is_drum(spelt: Spelt) -> bool:
    given, staff = spelt.given, spelt.staff
    if stated := given.get(hints.DRUM):
        return stated == "true"
    if spelt.percussion:
        return spelt.step is None or (not 8 <= staff.program <= 14 and staff.program != 47)
    if given.get("pnum") is not None:
        return staff.part.channel == _DRUM_CHANNEL and given.get(hints.ONSET) is None and not staff.program
    return spelt.step is None and given.get("loc") is not None


def _sound_drum(spelt: Spelt) -> None:
    given = spelt.given
    line = integer(given.get("loc"))
    if line is None:
        line = 5 if spelt.step is None else spelt.step - _BOTTOM_LINE_STEP
    spelt.note.program, spelt.exact_octave, spelt.inferred = None, True, False
    spelt.note.key = (
        integer(given.get("pnum"))
        or drum_key_for(given.get(hints.INSTRUMENT, ""))
        or drum_key_for(spelt.staff.instrument)
        or kit_key(line)
    )


def _sound_pitch(spelt: Spelt) -> None:
    given, note = spelt.given, spelt.note
    pitch: float
    if (key := integer(given.get("pnum"))) is not None:
        pitch, spelt.exact_octave, spelt.inferred = key, True, False
    elif spelt.step is not None:
        octave = integer(given.get("oct.ges"))
        spelt.exact_octave = octave is not None
        letter = LETTERS.get(given.get("pname.ges", ""), spelt.step % 7)
        step = 7 * (spelt.step // 7 if octave is None else octave) + letter
        transposition = spelt.staff.transposition
        # A performed pitch that lies about as far off as the instrument transposes has been transposed already.
        if (
            "pname.ges" in given
            and transposition
            and abs(key_of_step(step) - key_of_step(spelt.step) - transposition) <= 1
        ):
            step = spelt.step
        pitch = key_of_step(step) + spelt.alteration + transposition
    elif (course := spelt.staff.courses.get(integer(given.get("tab.course")) or 0)) is not None:
        pitch = course + (integer(given.get("tab.fret")) or 0)
    else:
        pitch = -1
    if cents := given.get(hints.CENTS):
        pitch += float(number(cents) or 0) / 100
    # A quarter tone is always bent up from the key below, so that a part needs only two bends.
    note.key = int(-((0.5 - pitch) // 1))
    note.cents = round((pitch - note.key) * 100, 2)


def _program(spelt: Spelt, programs: dict[str, int]) -> int:
    given = spelt.given
    program = integer(given.get(hints.PROGRAM))
    if name := given.get(hints.INSTRUMENT):
        program = program_for(name)
    elif pointer := given.get("instr"):
        program = programs.get(pointer.removeprefix("#"))
    return program if program is not None and 0 <= program < 128 else spelt.staff.program
