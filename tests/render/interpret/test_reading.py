"""Pitches, rhythms and symbols, as the page gives them."""

from fractions import Fraction

import pytest
from lxml import etree

from ictus.model.errors import IctusError
from ictus.model.track_builder import RING_MS
from ictus.render.interpret.interpreter import interpret
from support.notation import bar, mark, play, staves_named


def test_accidentals_follow_the_key_and_last_to_the_bar_line_in_their_own_octave():
    assert play(bar("f4:4 fn4:4 f4:4 f5:4"), bar("f4:1"), key="1s").keys == [66, 65, 65, 78, 66]


def test_an_accidental_holds_for_later_notes_of_the_other_voice():
    assert play(bar("r:2 c4:2 & cs4:2 r:2")).keys == [61, 61]


def test_gestural_attributes_override_what_is_written():
    notes = 'c4:4[accid.ges="s" vel="33"] c4:4[oct.ges="5" dur.ges="8"] c4:4[pnum="40" dur.real="0.1"] d4:4'
    heard = play(bar(notes))
    assert heard.timed == [(61, 0, 500), (72, 500, 750), (40, 750, 850), (62, 850, 1350)]
    assert heard.velocities[0] == 33


def test_a_key_for_the_whole_score_is_transposed_for_a_clarinet():
    clarinet = '<staffDef n="1" lines="5" keysig="2s" trans.semi="-2"/>'
    assert play(bar("c5:1"), '<scoreDef keysig="1f"/>', bar("c5:2 f5:2"), staves=clarinet).keys == [71, 70, 76]


def test_nested_tuplets():
    inner = '<tuplet num="3" numbase="2">d4:8 d4:8 d4:8</tuplet>'
    heard = play(bar(f'<tuplet num="3" numbase="2">c4:4 {inner} e4:4</tuplet> f4:2'))
    assert heard.onsets == [0, 333, 444, 556, 667, 1000]


def test_a_tuplet_span():
    span = '<tupletSpan staff="1" startid="#a" endid="#b" num="5" numbase="4"/>'
    heard = play(bar('c4:8[xml:id="a"] c4:8 c4:8 c4:8 c4:8[xml:id="b"] d4:2', controls=span))
    assert heard.onsets == [0, 200, 400, 600, 800, 1000]


def test_rounding_never_drifts():
    triplets = bar('<tuplet num="3" numbase="2">c4:2 d4:2 e4:2</tuplet>')
    heard = play(bar(controls=mark("tempo", attributes='midi.bpm="97"')), *[triplets] * 99)
    assert heard.notes[-1].end_ms == round(400 * 60_000 / 97)


def test_a_pickup_has_the_last_beat_of_its_metre():
    heard = play(bar("c4:8 d4:4."), bar("e4:2."), metre="6/8")
    assert [at.beats for at in heard.layer.bars] == [
        ((0, Fraction(1, 2), False), (250, Fraction(3, 2), False)),
        ((1000, Fraction(3, 2), False), (1750, Fraction(3, 2), False)),
    ]


def test_bars_carry_metre_key_marks_and_fermatas():
    second = bar('c4:2 d4:4[fermata="above"]', controls=mark("reh", "B"), attributes='right="rptend"')
    layer = play(bar("c4:2."), second, metre="3/4", key="2f").layer
    assert {(at.metre, at.key_fifths, at.duration_ms) for at in layer.bars} == {((3, 4), -2, 1500)}
    assert [beat.fermata for beat in layer.bars[1].beats] == [False, False, True]
    assert play('<scoreDef keysig="1f" key.mode="minor"/>', bar()).layer.bars[0].minor
    assert layer.marks == (("B", 1500), ("B", 4500))


def test_an_octave_line_moves_the_notes_under_it():
    line = '<octave staff="1" startid="#a" endid="#b" dis="8" dis.place="above"/>'
    heard = play(bar('c4:2 c4:2[xml:id="a"]', controls=line), bar('c4:2[xml:id="b"] c4:2'))
    assert heard.keys == [60, 72, 72, 60]


def test_an_octave_line_is_not_added_to_a_stated_octave():
    line = mark("octave", attributes='tstamp2="0m+5" dis="15" dis.place="below"')
    assert play(bar('c4:2[oct.ges="2"] c4:2', controls=line), bar()).keys == [36, 36, 60]


def test_a_bar_repeat_plays_all_voices_of_the_bar_before():
    heard = play(bar("c5:2 d5:2 & c4:1"), bar('<mRpt xml:id="again"/>'), bar("<mRpt/>"))
    assert heard.keys == [72, 60, 74] * 3
    assert heard.notes[3].event_id == "again"


def test_a_two_bar_repeat():
    heard = play(bar("c4:1"), bar("d4:1"), bar("<mRpt2/>"), bar("<mSpace/>"), bar("e4:1"))
    assert list(zip(heard.keys, heard.onsets, strict=True)) == [(60, 0), (62, 2000), (60, 4000), (62, 6000), (64, 8000)]


def test_beat_and_half_bar_repeats():
    heard = play(bar('c4:8 d4:8 <beatRpt slash="1"/><halfmRpt/>'), bar('<beatRpt slash="1"/> r:2.'))
    assert heard.keys == [60, 62] * 5
    assert heard.onsets == list(range(0, 2500, 250))


def test_a_multi_bar_rest_lasts_its_bars_and_each_can_be_found():
    heard = play(bar('<multiRest num="3"/>'), bar().replace('n="?"', 'n="4"'))
    assert heard.onsets == [6000]
    assert heard.order == "1 2 3 4"


def test_a_rest_alone_does_not_lengthen_a_bar():
    assert play(bar("c4:2. & r:1"), bar("d4:2. r:4"), bar("e4:2."), metre="3/4").onsets == [0, 1500, 3000]


def test_a_space_without_a_length_takes_what_the_bar_has_to_spare():
    assert play(bar("c4:4 <space/> d4:4")).onsets == [0, 1500]


def test_a_cross_staff_note_stays_in_its_voice_and_takes_the_accidentals_where_it_is_drawn():
    heard = play(bar('r:2 f3:2[staff="2"]', "fs3:2 r:2"), staves=staves_named("", ""))
    assert [(note.key, note.track) for note in heard.notes] == [(54, 1), (54, 0)]


def test_a_voice_that_comes_and_goes_keeps_time():
    heard = play(bar("c5:1"), bar("c5:1 & e4:1"), bar("c5:1"), bar("c5:1 & f4:1"))
    assert [note.onset_ms for note in heard.notes if note.track == 1] == [2000, 6000]
    assert [track.duration_ms for track in heard.layer.tracks] == [8000 + RING_MS] * 2


def test_cue_notes_are_silent_symbols_and_are_named():
    heard = play(bar('c4:2[cue="true" xml:id="cue"] d4:2'))
    assert heard.timed == [(62, 1000, 2000)]
    assert heard.layer.tracks[0].entries[0].event_id == "cue"
    assert heard.warned("bar 1", "cue")


def test_chords_and_lyrics_are_listed_as_symbols():
    verses = '<verse n="2"><syl>no</syl></verse><verse n="1"><syl wordpos="i">Hal</syl></verse>'
    chord = '<chord xml:id="k" dur="2">c4:2[xml:id="a"] e4:2[xml:id="b"]</chord>'
    heard = play(bar(f'{chord}<note xml:id="n" pname="d" oct="4" dur="2">{verses}</note>'))
    assert heard.score.symbols == {"k": ((("a", 60), ("b", 64)), ""), "n": ((), "Hal-")}


def test_what_is_not_played_is_named_once_with_its_bars():
    heard = play(*[bar(controls=mark("harm", "C7") + mark("dir", "sul ponticello"))] * 30)
    assert len(heard.warnings) == 2
    assert heard.warned("bar 1, bar 2", "24 more", "chord symbols")
    assert heard.warned('"sul ponticello" (bar 1')


def test_the_tree_is_left_alone_and_the_result_is_always_the_same():
    heard = play(bar("c4:2 d4:2", controls=mark("trill"), attributes='right="rptend"'))
    before = etree.tostring(heard.mei)
    assert interpret(heard.mei, print) == heard.score
    assert etree.tostring(heard.mei) == before


@pytest.mark.parametrize(
    "content", [bar('<multiRest num="999999999"/>'), bar(controls=mark("tempo", attributes='midi.bpm="0.00001"'))]
)
def test_a_length_past_the_limits_is_refused(content):
    with pytest.raises(IctusError, match="limit"):
        play(content)


def test_beamed_threes_are_triplets_if_that_makes_the_bar_fit():
    three = "<beam>c4:8 d4:8 e4:8</beam>"
    assert play(bar(f"{three} {three} f4:2"), bar()).onsets == [0, 167, 333, 500, 667, 833, 1000, 2000]
    assert play(bar(f"{three} f4:2 g4:8")).onsets == [0, 250, 500, 750, 1750]


def test_a_note_value_in_place_of_a_tuplets_base():
    assert play(bar('<tuplet num="3" numbase="8">c4:8 d4:8 e4:8</tuplet> f4:2.')).onsets == [0, 167, 333, 500]


def test_a_performed_pitch_is_not_transposed_again():
    clarinet = '<staffDef n="1" trans.semi="-2" trans.diat="-1"/>'
    assert play(bar('d4:2[pname.ges="c" oct.ges="4"] d4:2[pname.ges="d"]'), staves=clarinet).keys == [60, 60]


def test_a_tuplet_span_that_ends_bars_later_leaves_that_bar_alone():
    span = '<tupletSpan num="3" numbase="2" startid="#a" endid="#b"/>'
    heard = play(bar('c4:2 c4:4[xml:id="a"] c4:4 c4:4', controls=span), bar(), bar('c4:2 c4:2[xml:id="b"]'))
    assert heard.onsets[-3:] == [2000, 4000, 5000]
