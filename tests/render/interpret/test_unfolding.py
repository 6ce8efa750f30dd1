"""The order of bars."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.model.errors import IctusError
from ictus.render.interpret.unfolding import unfold
from ictus.render.interpret.written import Ending, Jump, Signs
from support.engine import Rig
from support.notation import bar, ending, mark, movement, play, play_movements

PLAIN = bar()
START = bar(attributes='left="rptstart"')
END = bar(attributes='right="rptend"')


def says(words, attributes=""):
    return bar(controls=mark("dir", words, 4), attributes=attributes)


def sign(function, beat=1):
    return bar(controls=mark("repeatMark", beat=beat, attributes=f'func="{function}"'))


def test_an_end_repeat_with_no_start_goes_back_to_the_start_of_the_movement():
    assert play(PLAIN, END, PLAIN).order == "1 2 1 2 3"


def test_an_end_repeat_with_no_start_goes_back_to_just_after_the_previous_repeat():
    assert play(PLAIN, END, PLAIN, END).order == "1 2 1 2 3 4 3 4"
    assert play(PLAIN, ending(1, END), ending(2, PLAIN), PLAIN, END).order == "1 2 1 3 4 5 4 5"


def test_a_repeat_sign_may_stand_on_either_side_of_its_bar_line():
    both, left_end = bar(attributes='right="rptboth"'), bar(attributes='left="rptend"')
    assert play(both, PLAIN, left_end).order == "1 1 2 2 3"


def test_nested_repeats_are_taken_on_each_outer_pass():
    assert play(START, START, END, END, PLAIN).order == "1 2 3 2 3 4 1 2 3 2 3 4 5"


def test_endings_within_an_outer_repeat():
    assert play(START, START, ending(1, END), ending(2, PLAIN), END).order == "1 2 3 2 4 5 1 2 3 2 4 5"


@pytest.mark.parametrize("passes", ["1, 2", "1-2", "1.2.", "1 2"])
def test_an_ending_for_two_passes(passes):
    assert play(START, ending(passes, END), ending(3, PLAIN)).order == "1 2 1 2 1 3"


def test_endings_that_alternate():
    assert play(START, ending("1, 3", END), ending(2, END), ending(4, PLAIN)).order == "1 2 1 3 1 2 1 4"


def test_a_count_in_words():
    assert play(START, says("3x", 'right="rptend"')).order == "1 2 1 2 1 2"


def test_a_first_ending_with_no_dots_is_treated_as_having_them():
    assert play(PLAIN, ending(1, PLAIN), ending(2, PLAIN), PLAIN).order == "1 2 1 3 4"


def test_a_first_ending_with_no_second():
    assert play(PLAIN, ending(1, END), PLAIN).order == "1 2 1 3"


def test_a_first_ending_lasts_beyond_a_short_bracket():
    assert play(PLAIN, ending(1, PLAIN), END, ending(2, PLAIN)).order == "1 2 3 1 4"


def test_a_first_ending_in_two_brackets_is_one():
    assert play(PLAIN, ending(1, PLAIN), ending(1, END), ending(2, PLAIN)).order == "1 2 3 1 4"


def test_a_second_ending_may_open_the_next_repeat():
    assert play(PLAIN, ending(1, END), ending(2, START), END).order == "1 2 1 3 4 3 4"


@pytest.mark.parametrize("words", ["D.C. al Fine", "Da Capo", "Menuetto da capo", "M. D. C.", "DC al fine"])
def test_da_capo_given_only_as_words(words):
    assert play(PLAIN, says("Fine"), says(words)).order == "1 2 3 1 2"


@pytest.mark.parametrize("words", ["tacet on D.C.", "2nd time (D.S.) only", "pp nel da capo"])
def test_words_about_a_jump_are_not_one(words):
    assert play(PLAIN, says(words)).order == "1 2"


def test_dal_segno_al_fine():
    assert play(PLAIN, sign("segno"), sign("fine", 5), sign("dalSegno", 5)).order == "1 2 3 4 2 3"


def test_da_capo_al_coda():
    assert play(PLAIN, says("To Coda"), says("D.C. al Coda"), sign("coda")).order == "1 2 3 1 2 4"


def test_of_two_coda_signs_the_first_is_where_to_leave():
    assert play(PLAIN, sign("coda", 5), says("D.C. al Coda"), sign("coda")).order == "1 2 3 1 2 4"


def test_a_repeat_in_the_coda_is_taken():
    assert play(says("To Coda"), says("D.C."), says("Coda"), START, END).order == "1 2 1 3 4 5 4 5"


def test_da_capo_on_the_bar_that_closes_a_repeat_waits_for_the_repeat():
    assert play(says("Fine"), START, says("D.C.", 'right="rptend"')).order == "1 2 3 2 3 1"


def test_after_a_jump_repeats_are_not_taken_and_the_last_ending_is_played():
    assert play(START, ending(1, END), ending(2, says("Fine")), says("D.C.")).order == "1 2 1 3 4 1 3"


def test_after_a_jump_repeats_are_taken_if_the_words_say_so():
    fine = says("Fine", 'right="rptend"')
    assert play(START, fine, says("D.C. con repetizione")).order == "1 2 1 2 3 1 2 1 2"
    assert play(START, fine, says("D.C. senza repetizione")).order == "1 2 1 2 3 1 2"


def test_a_minuet_without_a_fine_stops_before_its_trio():
    assert play(PLAIN, PLAIN, says("Trio"), says("Menuetto D.C.")).order == "1 2 3 4 1 2"


def test_a_coda_before_its_jump_is_taken_once_with_a_warning():
    heard = play(sign("coda"), says("To Coda"), says("D.C. al Coda"))
    assert heard.order == "1 2 3 1 2 1 2 3"
    assert heard.warned("bar 2", "coda")


def test_to_coda_with_no_coda_goes_on_with_a_warning():
    heard = play(says("To Coda"), says("D.C. al Coda"), PLAIN)
    assert heard.order == "1 2 1 2 3"
    assert heard.warned("bar 1", "no coda")


def test_dal_segno_with_no_segno_goes_to_the_start_with_a_warning():
    heard = play(PLAIN, says("D.S."))
    assert heard.order == "1 2 1 2"
    assert heard.warned("bar 2", "no segno")


EXPANDED = (
    '<expansion xml:id="long" plist="#A #B #A"/><expansion xml:id="short" plist="#B"/>',
    f'<section xml:id="A">{END}</section><section xml:id="B">{PLAIN}</section>',
)


def test_the_first_expansion_is_used_instead_of_the_repeat_signs():
    assert play(*EXPANDED).order == "1 2 1"


def test_another_expansion_can_be_asked_for_and_what_it_omits_is_named():
    heard = play(*EXPANDED, expansion="short")
    assert heard.order == "2"
    assert heard.warned("bar 1", "never played")
    assert len(heard.score.symbols) == 1


def test_an_unknown_expansion_is_refused_with_the_choices():
    with pytest.raises(IctusError, match="long, short"):
        play(*EXPANDED, expansion="medium")


def test_an_expansion_that_lists_itself_ends():
    assert play(f'<section xml:id="A"><expansion plist="#A #A"/>{PLAIN}</section>').order == "1 1"


def test_every_movement_is_played_with_its_own_repeats():
    heard = play_movements(movement(PLAIN, PLAIN, label="Air"), movement(PLAIN, END, label="Jig"))
    assert [(at.index, at.pass_number) for at in heard.layer.bars] == [(0, 1), (1, 1), (2, 1), (3, 1), (2, 2), (3, 2)]
    assert heard.layer.movements == (("Air", 0), ("Jig", 4000))


def test_a_repeat_count_past_the_limit_is_refused():
    with pytest.raises(IctusError, match="limit"):
        play(bar(attributes='right="rptend" play.times="999999999"'))


ENDINGS = [Ending(frozenset(passes)) for passes in ((1,), (1,), (2,), (1, 2), (3,), ())]
SOMETIMES = st.sampled_from([False, False, True])
LABELS = st.sampled_from([None, None, None, ""])
SIGNS = st.builds(
    Signs,
    repeat_start=SOMETIMES,
    repeat_end=SOMETIMES,
    after_jump=SOMETIMES,
    ending=st.none() | st.sampled_from(ENDINGS),
    segno=LABELS,
    coda=LABELS,
    to_coda=LABELS,
    jump=st.sampled_from([None, None, None, Jump(), Jump(""), Jump(with_repeats=True)]),
    fine=SOMETIMES,
)


@given(st.lists(SIGNS, max_size=9))
def test_any_muddle_of_signs_comes_to_an_end(signs):
    assert set(unfold(signs, lambda *_: None)) <= set(range(len(signs)))


def test_a_second_ending_with_no_first_is_played_after_the_repeat():
    assert play(PLAIN, END, ending(2, PLAIN), PLAIN).order == "1 2 1 2 3 4"


def test_words_that_begin_a_bar_before_the_double_bar_jump_there():
    assert play(says("Fine"), says("Menuetto da capo"), bar(attributes='right="end"')).order == "1 2 3 1"


def test_da_capo_does_not_wait_for_the_end_of_a_coda_of_one_bar():
    coda = bar(controls=mark("dir", "Coda"), attributes='right="end"')
    assert play(says("To Coda"), says("D.C. al Coda"), coda).order == "1 2 1 3"


@pytest.mark.parametrize(("segno", "coda"), [("$", "Ø"), ("%", "Þ")])
def test_signs_typed_in_the_music_fonts_of_sibelius_and_finale(segno, coda):
    sign, arrival = bar(controls=mark("dir", segno)), bar(controls=mark("dir", coda))
    assert play(PLAIN, sign, says(f"To {coda}"), says("D.S. al Coda"), arrival).order == "1 2 3 4 2 3 5"


def test_repeat_signs_in_the_middle_of_bars():
    upper, lower = 'd4:2. <barLine form="rptboth"/> e4:4', "d3:2. e3:4"
    heard = play(bar("c4:4", "r:4"), bar(upper, lower), bar('f4:2. <barLine form="rptend"/> g4:4', "<mRest/>"))
    assert [key for key in heard.keys if key >= 60] == [60, 62, 60, 62, 64, 65, 64, 65, 67]
    assert sorted(set(heard.onsets)) == [0, 500, 2000, 2500, 4000, 4500, 6000, 6500, 8000]
    assert not heard.warnings


def test_fine_stands_at_the_repeat_sign_in_the_middle_of_its_bar():
    divided = bar('c4:2 <barLine form="rptend"/> d4:2', controls=mark("dir", "Fine", 2) + mark("dynam", "pp", 3))
    heard = play(divided, bar("e4:1", controls=mark("dir", "D.C. al Fine", 4)))
    assert heard.keys == [60, 60, 62, 64, 60]
    assert heard.velocities[2] < heard.velocities[0] == heard.velocities[4]


def test_a_repeat_sign_among_the_notes_may_stand_at_either_end_of_the_bar():
    assert play(bar('c4:1 <barLine form="rptstart"/>'), PLAIN, bar('<barLine form="rptend"/> c4:1')).order == "1 2 2 3"


def test_speed_scales_second_passes_too():
    sent = Rig(play(PLAIN, END).layer, speed=2).play_out().sent
    assert [round(each.time_ms) for each in sent if each.message[0] & 0xF0 == 0x90] == [0, 1000, 2000, 3000]


def test_a_count_as_musescore_writes_it_in_mei():
    assert play(bar(attributes='right="rptend" type="mscore-repeat-3"')).order == "1 1 1"
