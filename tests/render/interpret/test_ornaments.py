"""Grace notes, ornaments, tremolos and arpeggios."""

import pytest

from support.notation import bar, mark, play

QUICK = 'd4:8[grace="unacc" xml:id="grace"]'


def test_grace_notes_before_the_first_beat_get_time_in_sound_and_cursor_alike():
    heard = play(bar(f"{QUICK} c4:2 e4:2", "c3:1"), staves='<staffDef n="1"/><staffDef n="2"/>')
    grace, main, bass, last = heard.notes
    assert (grace.onset_ms, grace.event_id) == (0, "grace")
    assert 30 < grace.end_ms == main.onset_ms == bass.onset_ms == heard.layer.bars[0].beats[0].onset_ms
    assert last.onset_ms - main.onset_ms == 1000
    assert [onset for onset, _ in heard.layer.tracks[0].timed_entries()][:2] == [0, main.onset_ms]


def test_an_acciaccatura_takes_its_time_from_the_note_before():
    before, grace, main = play(bar("e4:1"), bar(f"{QUICK} c4:1")).notes
    assert 1900 < before.end_ms == grace.onset_ms < grace.end_ms == main.onset_ms == 2000


def test_grace_notes_at_the_end_of_a_bar_come_before_the_next():
    heard = play(bar('c4:1 d4:16[grace="acc"] e4:16[grace="acc"]'), bar("f4:1"))
    assert heard.keys == [60, 62, 64, 65]
    assert 1800 < heard.onsets[1] < heard.onsets[2] < heard.onsets[3] == 2000


def test_an_appoggiatura_has_its_written_value():
    assert play(bar('d4:8[grace="acc"] c4:1')).timed == [(62, 0, 250), (60, 250, 2000)]


def test_an_appoggiatura_takes_at_most_half_of_the_main_note():
    assert play(bar('d4:2[grace="acc"] c4:4 r:2.')).timed == [(62, 0, 250), (60, 250, 500)]


def test_a_trill_follows_the_key_and_fills_its_note():
    heard = play(bar("e4:2 r:2", controls=mark("trill")), key="1s")
    assert len(heard.keys) > 8
    assert heard.keys == [64, 66] * (len(heard.keys) // 2) + [64]
    assert heard.notes[-1].end_ms == 1000


def test_a_trill_goes_on_through_a_tie():
    heard = play(bar('c4:2[tie="i"] c4:2[tie="t"]', controls=mark("trill")))
    assert heard.notes[-1].onset_ms > 1800


def test_an_auxiliary_follows_an_earlier_accidental_in_the_bar():
    assert play(bar("fs4:2 g4:2", controls=mark("mordent", beat=3, attributes='form="lower"'))).keys == [66, 67, 66, 67]


def test_an_auxiliary_follows_the_ornaments_own_accidental():
    turn = mark("turn", attributes='accidupper="f" accidlower="s"')
    assert play(bar("g4:1", controls=turn)).keys == [68, 67, 66, 67]


@pytest.mark.parametrize(
    ("name", "attributes", "keys"),
    [
        ("mordent", 'form="upper"', [60, 62, 60]),
        ("mordent", 'form="lower" long="true"', [60, 59, 60, 59, 60]),
        ("turn", 'form="lower"', [59, 60, 62, 60]),
        ("turn", 'delayed="true"', [60, 62, 60, 59, 60]),
    ],
)
def test_the_forms_of_mordents_and_turns(name, attributes, keys):
    heard = play(bar(controls=mark(name, attributes=attributes)))
    assert heard.keys == keys
    assert sum(heard.lengths) == 2000


@pytest.mark.parametrize(
    ("tremolo", "count"),
    [
        ('<bTrem>c4:2[stem.mod="2slash"]</bTrem>', 8),
        ('<bTrem unitdur="8">c4:2</bTrem>', 4),
        ('c4:8[stem.mod="1slash"]', 2),
    ],
)
def test_a_measured_tremolo(tremolo, count):
    heard = play(bar(tremolo))
    assert heard.keys == [60] * count
    assert len(set(heard.lengths)) == 1


def test_a_tremolo_between_two_notes():
    heard = play(bar('<fTrem beams="1">c4:2 e4:2</fTrem> g4:2'))
    assert heard.keys == [60, 64, 60, 64, 67]
    assert heard.onsets == [0, 250, 500, 750, 1000]


@pytest.mark.parametrize(("order", "keys"), [("up", [60, 64, 67]), ("down", [67, 64, 60])])
def test_an_arpeggio_is_rolled_and_held(order, keys):
    heard = play(bar('<chord dur="1">e4:1 c4:1 g4:1</chord>', controls=mark("arpeg", attributes=f'order="{order}"')))
    assert heard.keys == keys
    assert 0 == heard.onsets[0] < heard.onsets[1] < heard.onsets[2] < 200
    assert {note.end_ms for note in heard.notes} == {2000}
