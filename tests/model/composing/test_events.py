from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from ictus.model import Chord, IctusError, Ornament, Rest


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("C4", (60,)),
        ("c-1 G9", (0, 127)),
        ("Bb3 F#4 E♭5 Cb4 bb2", (58, 66, 75, 59, 46)),
        (["A4", 60], (69, 60)),
        (np.array([60, 64]), (60, 64)),
        (np.int64(7), (7,)),
        (61.0, (61,)),
    ],
)
def test_keys(keys, expected):
    assert Chord(keys, Fraction(1, 3)).keys == expected


def test_a_changed_copy_keeps_the_rest_and_is_checked():
    chord = Chord("C4 E4", 1, velocity=[60, 70.4], envelopes={11: [0, 127], "bend": -5}, sysex=b"\xf0\x01\xf7")
    assert replace(replace(chord, duration=2), duration=1) == chord
    assert len({chord, replace(chord)}) == 1
    with pytest.raises(IctusError):
        replace(chord, hold=0)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Chord(128, 1), "from 0 to 127"),
        (lambda: Chord(60.5, 1), "whole number"),
        (lambda: Chord("H4", 1), '"C-1" to "G9"'),
        (lambda: Chord("G#9", 1), '"C-1" to "G9"'),
        (lambda: Chord([], 1), "one or more keys"),
        (lambda: Chord("C4 60", 1), "each of them once"),
        (lambda: Chord(60, 0), "from 0.001 to 86,400,000"),
        (lambda: Chord(60, float("nan")), "a duration cannot be nan"),
        (lambda: Rest(10**5000), "a duration cannot be so large"),
        (lambda: Rest("1"), "a duration cannot be '1'"),
        (lambda: Rest(True), "a duration cannot be True"),
        (lambda: Chord(60, 1, velocity=0), "from 1 to 127"),
        (lambda: Chord(60, 1, velocity=[1, 2]), "one for each key"),
        (lambda: Chord(60, 1, program=0), "from 1 to 128"),
        (lambda: Rest(1, sysex=b"\xf0\x80\xf7"), "begin with F0"),
        (lambda: Rest(1, sysex=b"\x90\x40\x40"), "begin with F0"),
        (lambda: Rest(1, envelopes=[1]), "values by controller"),
        (lambda: Rest(1, envelopes={"wah": 1}), "one of bend, pressure"),
        (lambda: Rest(1, envelopes={123: 0}), "from 0 to 119"),
        (lambda: Rest(1, envelopes={"bend": 8192}), "from -8,192 to 8,191"),
        (lambda: Rest(1, envelopes={"pan": []}), "a list of values"),
        (lambda: Rest(1, envelopes={"pan": [(1, 0), (0, 9)]}), "rising order"),
        (lambda: Ornament([Rest(1)]), "at least one chord"),
        (lambda: Ornament([Chord(1, 1, envelopes={10: 0})], envelopes={"pan": 9}), "one of them only"),
    ],
)
def test_errors_say_what_is_permitted(make, words):
    with pytest.raises(IctusError) as caught:
        make()
    assert words in str(caught.value)
