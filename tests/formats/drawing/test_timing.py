import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ictus.formats.drawing.timing import read_timing
from ictus.model import IctusError
from ictus.model.timeline import messages_of, notes_of
from support.composing import spans

VERSION_1 = """version = 1
drawing = "art.svg"
title = "Art"
tempo = 60
metre = "3/4"
layer = "plain"
layers.quick = { speed = 2, loudness = 0.5 }
[[voice]]
name = "Pipe"
program = 20
channel = 2
port = 1
order = ["a", 1, { id = "a", times = 2, notes = 72 }, "b"]
[symbols.a]
notes = "C4"
duration = 1
hold = 0.5
sysex = "F0 7D F7"
envelopes = { 74 = [[0, 10], [1, 90]] }
layers.quick = { notes = [48] }
[symbols.b]
ornament = [{ notes = "D4", duration = 0.5 }, "E4", 65]
duration = 2
velocity = 100
"""


def read(text, warn=pytest.fail):
    return read_timing(text.encode(), Path("art.toml"), warn)[1]


def test_version_1():
    plain, quick = read(VERSION_1).layers
    ornament = [(62, 4000, 4500), (64, 4500, 5250), (65, 5250, 6000)]
    assert spans(plain) == [(60, 0, 500), (72, 2000, 2500), (72, 3000, 3500), *ornament]
    assert [(note.key, note.velocity) for note in notes_of(quick)][::3] == [(48, 40), (62, 50)]
    assert {b"\xf0\x7d\xf7", b"\xc1\x13", b"\xb1\x4a\x5a"} <= {each.message for each in messages_of(plain)}
    assert (plain.name, plain.tracks[0].port, len(plain.bars)) == ("plain", 1, 2)


def test_without_a_voice_the_symbols_play_as_they_are_listed():
    text = """drawing = "a.svg"
    symbols.z = { notes = 60, duration = 90 }
    symbols.rest = { duration = 10 }
    symbols.a = { notes = 62, duration = 5 }"""
    assert spans(read(text).layers[0]) == [(60, 0, 90), (62, 100, 105)]


def test_a_symbol_in_no_order_gets_a_warning():
    warnings = []
    read(VERSION_1.replace(', "b"]', "]"), warnings.append)
    assert warnings == ["these symbols are in no voice's order, and are not played: b"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version = 1", "version = 2", "Upgrade Ictus"),
        ("art.svg", "../art.svg", "outside this file's folder"),
        ("hold =", "holt =", 'symbols.a.holt is not known. Did you mean "hold"?'),
        ('"C4"', '"X4"', "symbols.a: a key cannot be 'X4'"),
        ("duration = 1\n", "", "symbols.a.duration is missing"),
        ("duration = 2", "duration = 0.5", "Give more than the 0.5"),
        ('["a", 1', '["c", 1', 'voice[1].order[1] is "c"'),
        ("times = 2", "times = 999999999", "from 1 to 500000"),
        ("times = 2", "times = 400000", "more than 500,000 notes"),
        ("channel = 2", "channel = 17", "voice[1]: a channel cannot be 17"),
        ("F0 7D F7", "F0 7G", "hexadecimal"),
        ("layers.quick = { notes", "layers.slow = { notes", "added before: quick"),
    ],
)
def test_errors_give_the_place(old, new, words):
    with pytest.raises(IctusError) as caught:
        read(VERSION_1.replace(old, new))
    assert words in str(caught.value)


VALUES = list(re.finditer(r'"[^"]*"|(?<=[ \[])[\d.]+(?=[],\n]| })|\{[^{}]*\}|(?<== )\[.*\]$', VERSION_1, re.MULTILINE))
ODD = ["0", "-1", "1e99", "nan", "true", '""', '"a"', "[]", "[[]]", "{}", "[{}]", "{ a = 1 }", "2020-01-01", "0.001"]


@settings(max_examples=300)
@given(st.sampled_from(VALUES), st.sampled_from(ODD))
def test_any_value_gives_a_score_or_a_message(value, odd):
    with suppress(IctusError):
        assert read(VERSION_1[: value.start()] + odd + VERSION_1[value.end() :], lambda _: None).layers
