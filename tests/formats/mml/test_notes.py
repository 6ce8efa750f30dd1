"""At the default tempo a quarter lasts 500 ms."""

import pytest

from ictus.model.timeline import messages_of
from support.mml import Played


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("<bar 1>4C C4s 4Cs D4ff Gb", [60, 61, 61, 60, 66]),
        ("<octave>3 <bar 21>A 4A 2A A", [57, 69, 45, 57]),
        ("<bar>5(B C)2 C", [83, 72, 83, 72, 60]),
        ("<bar>3[A C E] 5([B D] [C E])", [48, 52, 57, 74, 83, 72, 76]),
        ("<key>Dmaj <bar>F Fn Fh F Cf", [66, 65, 65, 66, 59]),
        ("<key> Gmin\n<bar>B E A", [70, 63, 69]),
        ("<key> Fs Cs Gs Ds\n<bar>D A", [63, 69]),
        ("<bar>Fs F", [66, 65]),
        ("<bar>((C)2 D)2", [60, 60, 62, 60, 60, 62]),
        ("<bar>5(B C):4)2", [83, 72, 83, 72]),
        ("<div><octave>5 C</div> C", [72, 60]),
        ('<bar><note>D</note><note 2D:4><note name="E" octave="5" notevalue="8"/>', [62, 38, 76]),
    ],
)
def test_pitches(text, keys):
    assert Played(text).keys == keys


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("<bar>A:1 A:2 A A:8 A:16", [2000, 1000, 500, 250, 125]),
        ("<bar 6:8>A A. <bar>A", [250, 375, 500]),
        ("<bar 8:4> [E A]:2. </bar>", [1500, 1500]),
        ("<div> :8 <bar>A <bar 2:2>A <bar>A</div> <bar>A", [250, 1000, 250, 500]),
        ("<time>6:8 <bar>A A:4", [500, 1000]),
        ("<tempo>90 <bar>3C: 210ms C:768t", [210, 1333]),
        ("<bar 6>G B <beat 3>A F C</beat> G </bar>", [500, 500, 167, 166, 167, 500]),
        ("<bar 20:8>A A <beat 2:16>A A", [250, 250, 125, 125]),
        ("<bar><triplet>(A B C):2</triplet> D", [333, 334, 333, 500]),
        ("<bar><quintuplet>A B C D E</quintuplet>", [100] * 5),
        ("<bar 1>R:2 <tie>A:2 <bar 2>A</tie> A", [1500, 500]),
        ("<song>A:2. B:2 C", [1500, 1000, 500]),
    ],
)
def test_lengths(text, lengths):
    assert Played(text).lengths == lengths


def test_what_follows_a_chord_follows_its_shortest_note():
    played = Played("<octave> 4 <bar 6:4> [A:8 D]3Gs:8")
    assert list(zip(played.onsets, played.keys, played.lengths, strict=True)) == [
        (0, 62, 500),
        (0, 69, 250),
        (250, 56, 250),
    ]


def test_rests_beats_and_ticks_move_the_next_note():
    assert Played("<bar 4:4>(R)3 G <bar><beat 2><tick 96>A").onsets == [1500, 2625]


def test_an_odd_bar_plays_as_written_with_a_warning():
    played = Played("<song><upbeat>G</upbeat><bar 1>(C)5 <bar 2>(D)4")
    assert (played.onsets[1], played.onsets[6]) == (500, 3000)
    assert played.warnings == ["bar 1 has 5 beats in a metre of 4/4, and plays as written"]


@pytest.mark.parametrize("tempo", ["90", "90:m", "1.5:s", "0.0015:ms"])
def test_tempo_units(tempo):
    assert Played(f"<tempo> {tempo} <bar>C C C C").onsets[3] == 2000


def test_a_tempo_between_open_bars_belongs_to_the_next():
    assert Played("<tempo>120 <bar 1>C:1 <tempo>60 <bar 2>C:1 <bar 3>C").onsets == [0, 2000, 6000]


def test_a_phrase_keeps_its_tempo_to_itself():
    assert Played("<bar>C:1</bar><phrase><tempo>60<bar>C:1</bar></phrase><bar>C:1</bar>").lengths == [2000, 4000, 2000]


def test_a_gradual_tempo_arrives_at_its_target():
    lengths = Played('<bar 26><tempo "60" gradual="120" target="28">(C)4 <div (bar)2>(C)4</div>').lengths
    assert 900 < lengths[0] < 1000
    assert lengths[:9] == sorted(set(lengths[:9]), reverse=True)
    assert lengths[8:] == [500] * 4


def test_humanising_is_bounded_and_repeatable():
    text = '<tempo 120 random="10%"><div (bar)5>(C)4</div>'
    lengths = Played(text).lengths
    assert len(set(lengths)) > 10
    assert all(60_000 / 132 - 1 <= length <= 60_000 / 108 + 1 for length in lengths)
    assert Played(text).lengths == lengths


def sounding_cents(played):
    """The first note's pitch in cents above MIDI key 0, with the usual bend range of two semitones."""
    bend = 8192
    for each in messages_of(played.layer):
        if each.message[0] & 0xF0 == 0xE0:
            bend = each.message[2] << 7 | each.message[1]
        elif each.message[0] & 0xF0 == 0x90:
            return each.message[1] * 100 + (bend - 8192) / 8192 * 200
    return None


@pytest.mark.parametrize(
    ("text", "cents"),
    [
        ("<bar>880Hz", 8100),
        ("<bar>450Hz:2", 6938.9),
        ("<bar>A+25¢", 6925),
        ("<cent>-14 <bar>A", 6886),
        ("<tuning> 4A:442 <bar>C", 6007.85),
        ("<tuning>just</tuning><bar>E", 6386.31),
    ],
)
def test_pitches_between_the_keys_are_bent(text, cents):
    assert sounding_cents(Played(text)) == pytest.approx(cents, abs=0.1)


@pytest.mark.parametrize(
    "table",
    ["0 111.73 203.91 315.64 386.31 498.04 590.22 701.96 813.69 884.36 996.09 1'088.27 1'200", "4C 261.63\n3E 163.516"],
)
def test_a_linked_tuning_file(tmp_path, table):
    (tmp_path / "wow.tun").write_text(table)
    played = Played('<head><link rel="wow.tun"></head><bar>E', tmp_path / "song.mml")
    assert sounding_cents(played) == pytest.approx(6386.31, abs=0.1)
