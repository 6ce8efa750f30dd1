"""ABC, against what its standard (2.1) says."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.formats.abc import read_abc
from ictus.model.errors import IctusError
from support.notation import Interpreted

C, D, E, F, G = 60, 62, 64, 65, 67


def play(body, key="C", header="M:4/4\nL:1/4"):
    warnings = []
    return Interpreted(read_abc(f"X:1\nT:Reel\n{header}\nK:{key}\n{body}\n", warnings.append), warnings)


@pytest.mark.parametrize(
    ("body", "lengths"),
    [
        ("C/ D/2 E3/2 F// G3/4", [250, 250, 750, 125, 375]),
        ("C>D E<<F", [750, 250, 125, 875]),
        ("(3CDE F2", [333, 334, 333, 1000]),
        ("(3:2:2C2D E2", [667, 333, 1000]),
        ("[CE]2 [C2E2]/", [1000, 1000, 500, 500]),
        ("[CE]>[DF]", [750, 750, 250, 250]),
        ("C5/2 D3/2", [1250, 750]),
        ("C2/3 D4/3", [333, 667]),
        ("[C-E]2[CE]2-|[CE]", [2500, 1000, 1500]),
        ("C2-D2", [1000, 1000]),
        ("C [L:1/8] C", [500, 250]),
    ],
)
def test_lengths(body, lengths):
    assert play(body).lengths == lengths


@pytest.mark.parametrize(("metre", "length_ms"), [("2/4", 125), ("6/8", 250), ("C|", 250), ("none", 250)])
def test_the_metre_decides_an_unstated_unit_length(metre, length_ms):
    assert play("C", header=f"M:{metre}").lengths == [length_ms]


@pytest.mark.parametrize(
    ("tempo", "length_ms"), [("1/4=60", 1000), ('"Slow" 3/8=40', 1000), ("1/4 1/4=30", 1000), ("C2=30", 1000)]
)
def test_tempos(tempo, length_ms):
    assert play("C", header=f"L:1/4\nQ:{tempo}").lengths == [length_ms]


@pytest.mark.parametrize(
    ("key", "keys"),
    [
        ("Ador", [60, 66, 71]),
        ("F# minor", [61, 66, 71]),
        ("Gm", [60, 65, 70]),
        ("Bb Lydian", [60, 65, 70]),
        ("D =c", [60, 66, 71]),
        ("D exp _b", [60, 65, 70]),
        ("G clef=bass", [60, 66, 71]),
        ("C treble-8", [48, 53, 59]),
        ("C octave=1 transpose=-2", [70, 75, 81]),
    ],
)
def test_keys(key, keys):
    assert play("CFB", key).keys == keys


def test_a_key_changes_on_a_line_of_its_own_or_within_a_bar():
    assert play("F4|\nK:G\nF2 [K:F] FB|B4|").keys == [65, 66, 65, 70, 70]


@pytest.mark.parametrize(
    ("body", "order"),
    [
        ("C4::D4:|", "1 1 2 2"),
        ("C4:|\n|:D4:|", "1 1 2 2"),
        ("|:C4::|", "1 1 1"),
        ("C4||D4:|", "1 2 2"),
        ("|:C4||D4:|", "1 2 1 2"),
        ("C4|1,3 D4:|2 E4:|4 F4|]", "1 2 1 3 1 2 1 4"),
        ("C4|1 D4:|2 E4||F4|1 G4:|2 A4|]", "1 2 1 3 4 5 4 6"),
        ("C4|SD4!fine!|E4!D.S.!|]", "1 2 3 2"),
        ('C4"Fine"|D4|]"^D.C."', "1 2 1"),
        ("C4|Z2|D4", "1 2 3 4"),
    ],
)
def test_the_order_of_bars(body, order):
    assert play(body).order == order


def test_parts_are_played_in_the_order_asked_for_with_their_own_repeats():
    heard = play("G4|\nP:A\n|:C4:|\nP:B\nD4|]", header="L:1/4\nP:(AB)2.A")
    assert heard.keys == [G, C, C, D, C, C, D, C, C]
    assert not heard.warnings


def test_parts_hold_for_all_voices():
    body = "P:A\nV:1\nc4|\nV:2\nC4|\nP:B\nV:1\nd4|\nV:2\nD4|"
    assert play(body, header="L:1/4\nP:BA").keys == [D + 12, D, C + 12, C]


def test_an_order_with_an_unknown_part_is_not_followed():
    heard = play("P:A\nC4|", header="P:AAB")
    assert heard.keys == [C]
    assert heard.warned("line 3", "no part B")


def test_a_voice_overlaid_on_a_bar():
    assert play("E2F2 & C4|G4").timed == [(E, 0, 1000), (C, 0, 2000), (F, 1000, 2000), (G, 2000, 4000)]


def test_voices_have_their_own_instruments_and_share_what_was_set_before_them():
    heard = play('L:1/2\nV:a name="Oboe"\nc|\nV:b\n%%MIDI program 42\nC|')
    assert sorted(zip(heard.keys, heard.programs, heard.lengths, strict=True)) == [(C, 42, 1000), (72, 68, 1000)]


def test_decorations():
    heard = play("!p!C .D !f!ME {a}F|")
    assert heard.keys == [C, D, E, D, E, 81, F]
    assert heard.velocities[0] < heard.velocities[2]
    assert heard.expressive.lengths[1] < 300


def test_lyrics_pass_over_rests_graces_and_held_notes():
    heard = play("C z {a}D E|F G A B|c4|\nw: Sing-ing_ of~a | song")
    assert [symbol.lyric for symbol in heard.score.symbols.values()] == ["Sing-", "ing", "of a", "song"]


def test_what_is_not_understood_is_named():
    heard = play('U:W=!trill!\n"Am7"C !slide!D E?F|')
    assert heard.warned("line 6", "symbol") and heard.warned("line 7", "?")
    assert heard.warned("slide", "bar 1") and heard.warned("chord symbols")


@pytest.mark.parametrize(("body", "header"), [("Z99999", ""), ("P:A\nC|", "P:((A999)999)999")])
def test_a_runaway_count_is_refused(body, header):
    with pytest.raises(IctusError, match="limit"):
        play(body, header=header)


SIGNS = [*"CEz/30>&|:[](){}-.\n", "(3", "|1", "Z", "!<(!", "!<)!", "[K:D]", "[M:0/4]", "[V:2]", "[P:A]", "\nw:a-b|\n"]


@given(st.lists(st.sampled_from(SIGNS), max_size=20))
def test_any_muddle_plays_to_an_end(signs):
    assert play("G" + "".join(signs), header="P:AA").keys
