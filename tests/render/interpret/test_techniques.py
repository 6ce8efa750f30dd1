"""Ways of playing that words or noteheads ask for."""

from support.notation import bar, mark, play, staves_named

FOUR = "c4:4 d4:4 e4:4 f4:4"


def says(words, notes=FOUR, **setting):
    return bar(notes, controls=mark("dir", words), **setting)


def shortened(heard):
    return [length < 350 for length in heard.expressive.lengths]


def test_staccato_in_words_lasts_until_it_is_cancelled_and_spares_long_and_marked_notes():
    heard = play(says("stacc."), bar('c4:2 d4:4[artic="ten"] e4:4'), says("non legato"))
    assert shortened(heard) == [True] * 4 + [False, False, True] + [False] * 4
    assert heard.lengths[0] == 500
    assert not heard.warnings


def test_a_manner_wears_off_after_eight_bars_unless_it_says_sempre():
    rest = [bar(FOUR)] * 9
    assert sum(shortened(play(says("staccato"), *rest))) == 32
    assert sum(shortened(play(says("sempre staccato"), *rest))) == 40


def test_a_manner_ends_at_a_double_bar_or_with_its_line():
    assert sum(shortened(play(says("sempre stacc.", attributes='right="dbl"'), bar(FOUR)))) == 4
    assert sum(shortened(play(bar(FOUR, controls=mark("dir", "stacc.", attributes='tstamp2="0m+3"'))))) == 2


def test_legato_in_words_joins_the_notes():
    first, second, *_ = play(says("legato")).expressive.notes
    assert first.end_ms > second.onset_ms


def test_a_string_touched_a_fourth_above_sounds_two_octaves_up():
    harmonic = bar('<chord dur="1">a3:1 d4:1[head.shape="diamond"]</chord>')
    assert play(harmonic, staves=staves_named("Violin")).keys == [81]
    assert play(harmonic, staves=staves_named("Piano")).keys == [57, 62]


def test_rhythm_slashes_are_silent_and_named():
    heard = play(bar('c4:2 b4:2[head.shape="slash"]'))
    assert heard.keys == [60]
    assert heard.warned("bar 1", "slashes")
