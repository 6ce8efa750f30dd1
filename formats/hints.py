"""What playback needs and MEI cannot say: the attributes that converters add to MEI for the interpreter.

Verovio ignores them. Positions and lengths are in quarter notes, as a whole number, a decimal or a fraction (`3/2`).
"""

from typing import Final

CENTS: Final = "play.cents"
"""On a note: how far it sounds above its pitch (or its `pnum`), in cents. It may be negative or fractional."""

ALTER: Final = "play.alter"
"""On a note: the semitones by which its letter is altered, overriding `accid.ges`. Ornaments are spelt from it."""

ONSET: Final = "play.onset"
"""On a note, rest or control event: its place, counted from the start of the bar."""

QUARTERS: Final = "play.quarters"
"""On a note, rest or measure: its exact length."""

SILENT: Final = "play.silent"
"""On a note or control event: `true` if it is only drawn. `false` makes a cue-sized note sound."""

TIE: Final = "play.tie"
"""On a note: `i`, `m` or `t`, like `tie` but not drawn."""

PASSES: Final = "play.passes"
"""On a note: the only passes on which it sounds, such as `1, 3`."""

SLASHES: Final = "play.slashes"
"""On a note: the number of slashes of a tremolo that is not drawn."""

PROGRAM: Final = "play.program"
"""On a note: a General MIDI program, from 0, other than its staff's."""

INSTRUMENT: Final = "play.instrument"
"""On a note: the name of an instrument other than its staff's, where no program or drum key is known."""

DRUM: Final = "play.drum"
"""On a note: `true` or `false`, whether it is played on the percussion channel."""

PART_NAME: Final = "play.name"
"""On an `instrDef`: the name of its part, which counts even if no label shows it."""

HOME_STAFF: Final = "play.staff"
"""On a layer: the number of the staff whose voice it is, though in this bar it is filed under another."""

TIMES: Final = "play.times"
"""On a measure that closes a repeat: how often the passage is played in all."""

AFTER_JUMP: Final = "play.afterjump"
"""On a measure that closes a repeat: `true` if it is taken again after D.C. or D.S."""

KEEPS_SIGNS: Final = "play.signs"
"""On an `expansion`: `true` if the repeat signs and jumps within its sections are still followed."""

BARS_BACK: Final = "play.barsback"
"""On an `mRpt`: how many bars back the bar that it repeats is."""

SWING: Final = "play.swing"
"""On a `dir`: the share of a pair of notes that the first takes, `1/2` being straight. `dur` is the value swung."""

UNDRAWN: Final = "playback"
"""The `type` of an `annot` in a measure whose children are control events that are played but not drawn."""

UNPLAYED: Final = "play.unplayed"
"""On a `dir`: a warning about something in its bar that the converter could not bring over."""

TO_CODA: Final = "tocoda"
"""The `type` of a `repeatMark` for the coda at which the music leaves, rather than arrives."""
