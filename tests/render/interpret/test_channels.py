"""Instruments, channels, ports and microtones."""

import pytest

from ictus.model.timeline import messages_of
from ictus.render.interpret.instruments import drum_key_for, program_for
from support.notation import bar, mark, play, staves_named


@pytest.mark.parametrize(
    ("name", "program"),
    [
        *(("Flauto I", 73), ("Piccolo", 72), ("Hautbois", 68), ("Cor anglais", 69), ("Bass Clarinet in B♭", 71)),
        *(("Contrabassoon", 70), ("Corni in F", 60), ("Trombe", 56), ("Bass Trombone", 57), ("Tenor Saxophone", 66)),
        *(("Violino II", 40), ("Viola", 41), ("Violoncello", 42), ("Kontrabaß", 43), ("Harpsichord", 6), ("Harp", 46)),
        *(("Pianoforte", 0), ("Singstimme", 52), ("Alto", 52), ("S.", 52), ("Part B", None), ("", None)),
    ],
)
def test_general_midi_programs_by_name(name, program):
    assert program_for(name) == program


def test_general_midi_drums_by_name():
    assert [drum_key_for(name) for name in ("Gran Cassa", "Snare Drum", "Triangolo", "Piatti")] == [36, 38, 81, 49]


def test_a_stated_program_wins_over_the_name():
    organ = '<instrDef midi.instrnum="19" midi.channel="4" midi.volume="100"/>'
    staff = f'<staffDef n="1"><label>Flute</label>{organ}</staffDef>'
    heard = play(bar(), staves=staff)
    assert (heard.programs, heard.notes[0].channel, heard.controller(7)) == ([19], 4, [(0, 100)])


def test_a_change_of_instrument_is_undone_by_a_repeat():
    piccolo = '<staffDef n="1" trans.semi="12"><label>Piccolo</label></staffDef>'
    heard = play(bar(), piccolo, bar(attributes='right="rptend"'), staves=staves_named("Flute"))
    assert (heard.keys, heard.programs) == ([60, 72, 60, 72], [73, 72, 73, 72])


def test_pizzicato_and_arco():
    words = mark("dir", "pizz.", 2) + mark("dir", "arco", 4)
    assert play(bar("c4:4 c4:4 c4:4 c4:4", controls=words), staves=staves_named("Viola")).programs == [41, 45, 45, 41]


def test_a_percussion_staff_plays_on_channel_10():
    heard = play(bar(), staves='<staffDef n="1" clef.shape="perc"><label>Triangle</label></staffDef>')
    assert (heard.keys, heard.notes[0].channel) == ([81], 9)


def test_more_than_15_different_instruments_use_another_port():
    staves = "".join(f'<staffDef n="{n}"><instrDef midi.instrnum="{n + 30}"/></staffDef>' for n in range(1, 21))
    heard = play(bar(*["c4:1"] * 20), staves=staves)
    assert heard.programs == list(range(31, 51))
    assert [note.port for note in heard.notes] == [0] * 15 + [1] * 5
    assert 9 not in {note.channel for note in heard.notes}


def test_more_than_15_parts_share_channels_only_with_the_same_program():
    heard = play(bar(*["c4:1"] * 18), staves=staves_named(*["Violin", "Oboe", "Horn"] * 6))
    assert heard.programs == [40, 68, 60] * 6
    assert {note.port for note in heard.notes} == {0}
    assert all(track.entries[0].definition.moments[0].switches for track in heard.layer.tracks)


def test_two_voices_on_one_pitch_do_not_cut_each_other_short():
    heard = play(bar("c4:1 & r:4 c4:4 r:2"))
    sent = [(at.time_ms, at.message[0] & 0xF0) for at in messages_of(heard.layer) if at.message[0] < 0xA0]
    assert sent == [(0, 0x90), (500, 0x90), (2000, 0x80), (2000, 0x80)]


def test_quarter_tones_are_bent_and_the_next_note_is_not():
    heard = play(bar('c4:4[accid="1qs"] d4:4[accid="3qf"] e4:4 f4:4[play.cents="-14"]'))
    assert heard.pitches == [60.5, 60.5, 64, 64.86]


def test_notes_bent_apart_in_a_chord_have_channels_of_their_own():
    heard = play(
        bar('<chord dur="1">c4:1 e4:1[play.cents="-14"] g4:1[play.cents="2"]</chord>'), staves=staves_named("Organ")
    )
    assert sorted(heard.pitches) == [60, 63.86, 67.02]
    assert len({note.channel for note in heard.notes}) == 3
    assert heard.programs == [19] * 3


def test_tracks_have_unique_names_from_the_top_down():
    piano = '<staffGrp symbol="brace"><label>Piano</label><staffDef n="3"/><staffDef n="4"/></staffGrp>'
    heard = play(bar("c4:1", "c4:1", "e4:1 & c4:1", "c3:1"), staves=staves_named("Violin", "Violin") + piano)
    assert [(track.name, track.staff) for track in heard.layer.tracks] == [
        *(("Violin 1", 1), ("Violin 2", 2)),
        *(("Piano upper", 3), ("Piano upper voice 2", 3), ("Piano lower", 4)),
    ]
