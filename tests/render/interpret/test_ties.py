from support.notation import bar, ending, play

END = 'right="rptend"'


def test_a_tied_note_sounds_once_and_each_part_of_it_is_a_symbol():
    heard = play(bar('c4:2[tie="i"] c4:2[tie="m"]'), bar('c4:1[tie="t"]'))
    assert heard.timed == [(60, 0, 4000)]
    assert sum(entry.event_id is not None for entry in heard.layer.tracks[0].entries) == 3


def test_a_tie_into_ending_1_holds_only_on_the_first_pass():
    heard = play(bar('c4:1[tie="i"]'), ending(1, bar('c4:1[tie="t"]', attributes=END)), ending(2, bar("c4:1")))
    assert heard.timed == [(60, 0, 4000), (60, 4000, 6000), (60, 6000, 8000)]


def test_a_tie_into_ending_2_from_before_ending_1_holds_only_on_the_second_pass():
    heard = play(bar('c4:1[tie="i"]'), ending(1, bar("c4:1", attributes=END)), ending(2, bar('c4:1[tie="t"]')))
    assert heard.timed == [(60, 0, 2000), (60, 2000, 4000), (60, 4000, 8000)]


def test_a_tie_over_a_repeat_sign_holds_only_when_the_music_goes_on():
    heard = play(bar('d4:2 c4:2[tie="i"]', attributes=END), bar('c4:1[tie="t"]'))
    assert heard.timed == [(62, 0, 1000), (60, 1000, 2000), (62, 2000, 3000), (60, 3000, 6000)]


def test_a_tied_note_that_a_jump_lands_on_is_struck():
    heard = play(bar('c4:1[tie="i"]'), bar('c4:2[tie="t"] d4:2', attributes=f'left="rptstart" {END}'))
    assert heard.timed == [(60, 0, 3000), (62, 3000, 4000), (60, 4000, 5000), (62, 5000, 6000)]


def test_a_tie_carries_its_accidental_over_the_bar_line_for_one_note():
    first = bar('fs4:1[xml:id="a"]', controls='<tie startid="#a" endid="#b"/>')
    assert play(first, bar('f4:2[xml:id="b"] f4:2')).timed == [(66, 0, 3000), (65, 3000, 4000)]


def test_only_the_tied_note_of_a_chord_is_held():
    chords = '<chord dur="2">c4:2[tie="i"] e4:2</chord><chord dur="2">c4:2[tie="t"] e4:2</chord>'
    assert sorted(play(bar(chords)).timed) == [(60, 0, 2000), (64, 0, 1000), (64, 1000, 2000)]


def test_a_note_tied_from_a_cue_note_is_silent_too():
    assert play(bar('c4:4[cue="true" tie="i"] c4:4[tie="t"] d4:2')).keys == [62]


def test_a_tie_may_pass_to_another_voice():
    assert play(bar('c4:2[tie="i"] r:2 & r:2 c4:2[tie="t"]')).timed == [(60, 0, 2000)]
