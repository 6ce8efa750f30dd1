"""Tempo, dynamics and pedal."""

import pytest

from support.notation import bar, ending, mark, play

FOUR = "c4:4 d4:4 e4:4 f4:4"
START, END = 'left="rptstart"', 'right="rptend"'
PIANO = '<staffGrp symbol="brace"><label>Piano</label><staffDef n="1"/><staffDef n="2"/></staffGrp>'


def tempo(bpm, beat=1):
    return mark("tempo", beat=beat, attributes=f'midi.bpm="{bpm}"')


def pedal(move, beat=1):
    return mark("pedal", beat=beat, attributes=f'dir="{move}"')


def test_a_tempo_change_in_mid_bar_applies_at_its_own_position():
    assert play(bar(FOUR, controls=tempo(60, beat=3))).lengths == [500, 500, 1000, 1000]


@pytest.mark.parametrize(
    "given", [mark("tempo", attributes='mm="60" mm.unit="4" mm.dots="1"'), mark("tempo", "Lento (♩. = c. 60)")]
)
def test_a_dotted_beat_unit(given):
    assert play(bar("c4:4. d4:4.", controls=given), metre="6/8").lengths == [1000, 1000]


def test_a_metric_modulation():
    assert play(bar(), bar(controls=mark("tempo", "♪ = ♩"))).lengths == [2000, 1000]


def test_a_metric_modulation_at_the_target_of_a_repeat_is_made_once():
    assert play(bar(), bar(controls=mark("tempo", "♪ = ♩"), attributes=f"{START} {END}")).lengths == [2000, 1000, 1000]


def test_tempo_primo():
    heard = play(bar(controls=tempo(60)), bar(controls=tempo(240)), bar(controls=mark("dir", "Tempo I")))
    assert heard.lengths == [4000, 1000, 4000]


def test_a_gradual_change_to_a_stated_tempo():
    gradual = mark("tempo", attributes='midi.bpm="60" func="continuous" tstamp2="0m+5"')
    lengths = play(bar(FOUR, controls=gradual), bar(FOUR)).lengths
    assert 500 < lengths[0] < lengths[1] < lengths[2] < lengths[3] < lengths[4] == 1000


def test_a_tempo_in_an_ending_applies_only_where_it_is_played():
    heard = play(bar(), ending(1, bar(controls=tempo(240), attributes=END)), ending(2, bar(), bar(controls=tempo(60))))
    assert heard.lengths == [2000, 1000, 2000, 2000, 4000]


def test_a_hairpin_in_ending_2_applies_only_where_it_is_played():
    hairpin = mark("hairpin", attributes='form="cres" tstamp2="0m+5"')
    heard = play(bar(FOUR), ending(1, bar(FOUR, attributes=END)), ending(2, bar(FOUR, controls=hairpin)))
    unmarked = play(bar(FOUR), ending(1, bar(FOUR, attributes=END)), ending(2, bar(FOUR)))
    assert heard.expressive.velocities[:13] == unmarked.expressive.velocities[:13]
    assert heard.expressive.velocities[-1] > unmarked.expressive.velocities[-1] + 8


def test_the_tempo_at_the_target_of_a_repeat_is_restored():
    heard = play(bar(controls=tempo(60)), bar(attributes=START), bar(controls=tempo(240), attributes=END), bar())
    assert heard.lengths == [4000, 4000, 1000, 4000, 1000, 1000]


def test_the_dynamic_at_the_target_of_a_repeat_is_restored():
    heard = play(
        bar(controls=mark("dynam", "p")), bar(attributes=START), bar(controls=mark("dynam", "f"), attributes=END)
    )
    soft, loud = heard.velocities[0], heard.velocities[2]
    assert soft < loud
    assert heard.velocities == [soft, soft, loud, soft, loud]


def test_the_pedal_at_the_target_of_a_repeat_is_restored():
    held = play(bar(controls=pedal("down")), bar(controls=pedal("up", 3), attributes=f"{START} {END}"))
    assert held.controller(64) == [(0, 127), (3000, 0), (4000, 127), (5000, 0)]
    lifted = play(bar(controls=pedal("down", 3), attributes=END))
    assert lifted.controller(64) == [(1000, 127), (2000, 0), (3000, 127), (4000, 0)]


@pytest.mark.parametrize(
    "change", [pedal("bounce", 3), pedal("up", 3) + pedal("down", 3), pedal("down", 3) + pedal("up", 3)]
)
def test_a_pedal_change_is_up_and_then_down(change):
    moves = play(bar(FOUR, controls=pedal("down") + change)).controller(64)
    assert [value for _, value in moves] == [127, 0, 127, 0]
    assert 1000 == moves[1][0] < moves[2][0] < 1100


def test_dynamics_rise_in_order():
    velocities = play(
        *[bar(controls=mark("dynam", name)) for name in ("ppp", "pp", "p", "mp", "mf", "f", "ff")]
    ).velocities
    assert velocities == sorted(set(velocities))


def test_words_may_hold_a_dynamic_but_a_lone_letter_is_a_label():
    plain, labelled, soft = play(*[bar(controls=mark("dir", words)) for words in ("e", "f", "sempre pp")]).velocities
    assert plain == labelled > soft


def test_a_lone_letter_below_the_staff_is_a_dynamic():
    bars = [bar(controls=mark(name, "f", attributes='place="below"')) for name in ("dir", "dynam")]
    assert play(bars[0]).velocities == play(bars[1]).velocities != play(bar()).velocities


def test_a_sforzando_marks_one_onset_and_a_fortepiano_leaves_piano():
    marks = mark("dynam", "p") + mark("dynam", "sfz", 2) + mark("dynam", "f", 4)
    soft, forced, after, loud, *rest = play(
        bar(FOUR, controls=marks), bar("c4:2 c4:2", controls=mark("dynam", "fp"))
    ).velocities
    assert forced > soft == after
    assert rest == [loud, soft]


def test_a_dynamic_holds_for_both_hands_unless_each_has_its_own():
    each = mark("dynam", "f") + mark("dynam", "pp", staff=2)
    heard = play(bar("c5:1", "c3:1", controls=mark("dynam", "p")), bar("c5:1", "c3:1", controls=each), staves=PIANO)
    right, left, loud_right, soft_left = heard.velocities
    assert soft_left < left == right < loud_right
    assert len({note.channel for note in heard.notes}) == 1


def test_sotto_voce_is_piano():
    words, sign = play(bar(controls=mark("dir", "sotto voce")), bar(controls=mark("dynam", "p"))).velocities
    assert words == sign


def test_a_crescendo_spread_out_in_syllables():
    heard = play(*[bar(FOUR, controls=mark("dir", syllable)) for syllable in ("cre -", "scen -", "do")])
    assert heard.expressive.velocities[8] > heard.expressive.velocities[0] + 10
    assert not heard.warnings


def test_a_pedal_line_is_lifted_after_its_last_note():
    line = '<pedal dir="down" startid="#a" endid="#b"/>'
    heard = play(bar('c4:4[xml:id="a"] d4:4[xml:id="b"] e4:2', controls=line))
    assert heard.controller(64) == [(0, 127), (1000, 0)]
