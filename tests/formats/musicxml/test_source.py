"""What a MusicXML score says must survive Verovio's import."""

import pytest

from ictus.model.errors import IctusError
from support.notation import direction, musicxml, play_file, play_xml, xml_note

NOTE = xml_note()
BACK = '<barline location="right"><repeat direction="backward" {}/></barline>'
FINAL = '<barline location="right"><bar-style>light-heavy</bar-style></barline>'


def in_ending(number, content, stop=True):
    closing = f'<barline location="right"><ending number="{number}" type="stop"/></barline>' if stop else ""
    return f'<barline location="left"><ending number="{number}" type="start"/></barline>{content}{closing}'


def notations(content):
    return f"<notations>{content}</notations>"


def instrument(name, content):
    return f'<midi-instrument id="{name}">{content}</midi-instrument>'


def transpose(semitones, octaves):
    interval = f"<chromatic>{semitones}</chromatic><octave-change>{octaves}</octave-change>"
    return f"<attributes><transpose>{interval}</transpose></attributes>"


def test_times_3_plays_every_pass():
    assert play_xml(NOTE + BACK.format('times="3"'), NOTE).order == "1 1 1 2"


def test_a_huge_count_is_refused():
    with pytest.raises(IctusError, match="limit"):
        play_xml(NOTE + BACK.format('times="999999999"'))


def test_endings_that_are_never_stopped():
    first = in_ending("1, 2", NOTE, stop=False)
    assert (
        play_xml(NOTE, first, NOTE + BACK.format(""), in_ending(3, NOTE, stop=False), NOTE).order == "1 2 3 1 2 3 1 4 5"
    )


def test_jumps_as_sounds_under_directions():
    segno, to_coda = direction("<segno/>", '<sound segno="a"/>'), direction("<coda/>", '<sound tocoda="b"/>')
    jump, coda = direction("<words>back</words>", '<sound dalsegno="a"/>'), direction("<coda/>", '<sound coda="b"/>')
    assert play_xml(NOTE, segno + NOTE + to_coda, NOTE + jump, coda + NOTE).order == "1 2 3 2 4"


def test_jumps_as_sounds_under_the_measure():
    bars = NOTE, NOTE + '<sound tocoda="c"/>', NOTE + '<sound dacapo="yes"/>', '<sound coda="c"/>' + NOTE
    assert play_xml(*bars).order == "1 2 3 1 2 4"


def test_jumps_as_words_alone():
    fine, jump = direction("<words>Fine</words>"), direction("<words>D.S. al Fine</words>")
    assert play_xml(NOTE, direction("<segno/>") + NOTE + fine + FINAL, NOTE + jump).order == "1 2 3 2"


def test_a_repeat_may_be_taken_again_after_a_jump():
    bars = NOTE + BACK.format('after-jump="yes"'), NOTE + '<sound dacapo="yes"/>'
    assert play_xml(*bars).order == "1 1 2 1 1 2"


def test_ties_into_both_endings():
    start, stop = (xml_note(extra=notations(f'<tied type="{kind}"/>')) for kind in ("start", "stop"))
    heard = play_xml(start, in_ending(1, stop + BACK.format("")), in_ending(2, stop))
    assert heard.timed == [(60, 0, 4000), (60, 4000, 8000)]


def test_movements_within_one_file_have_their_own_repeats_and_keep_the_key():
    key = "<attributes><key><fifths>2</fifths></key></attributes>"
    second = direction("<words>II. Air</words>") + NOTE
    heard = play_xml(NOTE, key + NOTE + FINAL, second, NOTE + BACK.format(""), numbers=[1, 2, 1, 2])
    assert [bar.index for bar in heard.layer.bars] == [0, 1, 2, 3, 2, 3]
    assert heard.layer.movements[1] == ("II. Air", 4000)
    assert heard.layer.bars[2].key_fifths == 2


def test_tenor_saxophone_then_piccolo_sound_at_pitch_on_their_own_programs():
    both = instrument("a", "<midi-program>67</midi-program>") + instrument("b", "<midi-program>73</midi-program>")
    changed = transpose(0, 1) + xml_note("D5", extra='<instrument id="b"/>')
    heard = play_xml(transpose(-2, -1) + xml_note("D5"), changed, instrument=both)
    assert (heard.keys, heard.programs) == ([60, 86], [66, 72])


def test_a_program_counts_from_1():
    assert play_xml(NOTE, instrument=instrument("a", "<midi-program>41</midi-program>")).programs == [40]


def test_an_unpitched_key_counts_from_1_and_plays_on_channel_10():
    hit = '<note><unpitched/><duration>8</duration><instrument id="b"/><type>whole</type></note>'
    kit = instrument("a", "<midi-unpitched>36</midi-unpitched>") + instrument(
        "b", "<midi-unpitched>39</midi-unpitched>"
    )
    assert [(note.key, note.channel) for note in play_xml(hit, instrument=kit).notes] == [(38, 9)]


def test_a_part_without_a_program_gets_one_from_its_name():
    assert play_xml(NOTE, name="Oboe").programs == [68]


def test_sound_tempo_and_dynamics_apply_at_their_own_place():
    half = xml_note(quarters=2)
    heard = play_xml(half + '<sound tempo="60" dynamics="50"/>' + half)
    assert heard.lengths == [1000, 2000]
    assert heard.velocities[1] == 45


def test_a_metronome_mark_with_a_dotted_unit():
    metronome = "<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>40</per-minute></metronome>"
    assert play_xml(direction(metronome) + NOTE).lengths == [4000]


def test_pedal_marks_fall_on_their_own_beats():
    start, change, stop = (direction(f'<pedal type="{kind}" line="yes"/>') for kind in ("start", "change", "stop"))
    moves = play_xml(start + NOTE, change + NOTE + stop, NOTE).controller(64)
    assert [value for _, value in moves] == [127, 0, 127, 0]
    assert [time_ms for time_ms, value in moves if not value] == [2000, 4000]


def test_swing_is_taken_from_the_sound():
    swing = "<sound><swing><first>3</first><second>1</second></swing></sound>"
    first, second, *_ = play_xml(swing + xml_note(quarters=0.5) * 8, NOTE, NOTE).expressive.onsets[1:]
    assert first / second == pytest.approx(0.75, abs=0.01)


def test_any_microtone_is_bent():
    assert play_xml(xml_note(quarters=2, alter=0.33) + xml_note(quarters=2, alter=-1.5)).pitches == [60.33, 58.5]


def test_an_octave_shift_is_not_applied_twice():
    shift, stop = (direction(f'<octave-shift type="{kind}" size="8"/>') for kind in ("down", "stop"))
    assert play_xml(shift + xml_note("C6") + stop, NOTE).keys == [84, 60]


def test_a_cue_note_is_silent_but_a_small_note_is_not():
    small = xml_note("D4", 2).replace("<type>", '<type size="cue">')
    assert play_xml(xml_note(quarters=2, before="<cue/>") + small).timed == [(62, 1000, 2000)]


@pytest.mark.parametrize(
    ("ornament", "keys"),
    [
        ("<trill-mark/><accidental-mark>flat</accidental-mark>", {60, 61}),
        ("<inverted-mordent/><accidental-mark>flat</accidental-mark>", {60, 61}),
        ("<mordent/><accidental-mark>flat</accidental-mark>", {60, 58}),
        ('<turn/><accidental-mark placement="below">flat</accidental-mark>', {62, 60, 58}),
    ],
)
def test_an_ornament_keeps_its_accidental(ornament, keys):
    assert set(play_xml(xml_note(extra=notations(f"<ornaments>{ornament}</ornaments>"))).keys) == keys


def test_an_ornament_is_spelt_from_the_sources_pitch_and_not_from_the_imports_guess():
    # Verovio takes the second D for a sharp, as the first is.
    sharp = xml_note("D4", 2, "<accidental>sharp</accidental>", alter=1)
    natural = xml_note("D4", 2, notations("<ornaments><inverted-mordent/></ornaments>")).replace("<alter>0</alter>", "")
    assert play_xml(sharp + natural).keys == [63, 62, 64, 62]


def test_hidden_notations_are_played_and_do_not_hide_printed_ones():
    hidden = '<notations print-object="no">{}</notations>'
    tremolo = notations('<ornaments><tremolo type="single">1</tremolo></ornaments>')
    first = xml_note(quarters=1, extra=hidden.format("") + notations("<technical/>") + tremolo)
    second = xml_note("E4", 1, hidden.format("<ornaments><mordent/></ornaments>"))
    heard = play_xml(first + second + xml_note("G4", 2, hidden.format("<articulations><staccato/></articulations>")))
    assert heard.keys == [60, 60, 64, 62, 64, 67]
    assert heard.expressive.lengths[-1] < 700


def test_tremolos():
    one, start, stop = (
        notations(f'<ornaments><tremolo type="{kind}">1</tremolo></ornaments>') for kind in ("single", "start", "stop")
    )
    halved = "<time-modification><actual-notes>2</actual-notes><normal-notes>1</normal-notes></time-modification>"
    pair = (xml_note("E4", 1, halved + start) + xml_note("G4", 1, halved + stop)).replace("quarter", "half")
    heard = play_xml(xml_note(quarters=2, extra=one) + pair)
    assert heard.keys == [60, 60, 60, 60, 64, 67, 64, 67]
    assert heard.onsets == list(range(0, 2000, 250))


@pytest.mark.parametrize("content", [(xml_note("r"), xml_note("r")), (NOTE, xml_note("D4"))], ids=["rests", "notes"])
def test_a_two_bar_repeat(content):
    style = '<attributes><measure-style><measure-repeat type="{}">2</measure-repeat></measure-style></attributes>'
    bars = NOTE, xml_note("D4"), style.format("start") + content[0], content[1], style.format("stop") + xml_note("E4")
    assert play_xml(*bars).keys == [60, 62, 60, 62, 64]


def test_a_beat_repeat():
    style = '<attributes><measure-style><beat-repeat type="{}"/></measure-style></attributes>'
    figure = xml_note("C4", 0.5) + xml_note("D4", 0.5)
    heard = play_xml(figure + style.format("start") + figure * 2 + style.format("stop") + xml_note("E4", 1))
    assert heard.keys == [60, 62, 60, 62, 60, 62, 64]
    assert heard.onsets[-1] == 1500


@pytest.mark.parametrize(("inside", "onset_ms"), [("", 6000), ('<sound tempo="60"/>', 10000)])
def test_a_multi_bar_rest_hides_no_change_of_tempo(inside, onset_ms):
    rest = '<note><rest measure="yes"/><duration>8</duration></note>'
    style = "<attributes><measure-style><multiple-rest>3</multiple-rest></measure-style></attributes>"
    heard = play_xml(style + rest, inside + rest, rest, NOTE)
    assert (heard.onsets, heard.order) == ([onset_ms], "1 2 3 4")


def test_a_chord_note_after_a_backup_is_kept():
    stray = "<backup><duration>8</duration></backup>" + xml_note("E4", before="<chord/>")
    assert sorted(play_xml(NOTE + stray).timed) == [(60, 0, 2000), (64, 0, 2000)]


def test_ids_title_and_composer_survive():
    header = "<work><work-title>Songs</work-title></work><movement-title>Dawn &amp; dusk</movement-title>"
    header += '<identification><creator type="composer">Anon.</creator></identification>'
    heard = play_xml(xml_note(attributes='id="first"'), header=header)
    assert (heard.notes[0].event_id, heard.score.title, heard.score.composer) == (
        "first",
        "Songs: Dawn & dusk",
        "Anon.",
    )


def test_a_real_dal_segno_al_fine(corpus):
    heard = play_file((corpus / "real-scores" / "Duchambge_DS_al_Fine.mxl").read_bytes())
    refrain = list(range(9, 17))
    assert [int(bar.number) for bar in heard.layer.bars] == [*range(25), *refrain, *range(25, 33), *refrain]


def test_a_voice_stays_with_its_hand_in_a_bar_that_it_begins_on_the_other_staff():
    def note(name, quarters, voice, staff):
        return xml_note(name, quarters, f"<voice>{voice}</voice><staff>{staff}</staff>")

    right = note("C5", 4, 1, 1) + "<backup><duration>8</duration></backup>"
    plain, crossing = right + note("C3", 4, 5, 2), right + note("E4", 2, 5, 1) + note("G3", 2, 5, 2)
    layer = play_xml("<attributes><staves>2</staves></attributes>" + plain, crossing, plain).score.layers[0]
    assert [track.staff for track in layer.tracks] == [1, 2]


def test_a_first_ending_that_is_never_started():
    closing = '<barline><ending number="" type="stop"/><repeat direction="backward"/></barline>'
    assert play_xml(NOTE, NOTE + closing, in_ending(2, NOTE)).order == "1 2 1 3"


def test_repeat_signs_in_the_middle_of_bars():
    def divided(first, repeat, second):
        return f'{xml_note(first, 2)}<barline location="middle"><repeat {repeat}/></barline>{xml_note(second, 2)}'

    heard = play_xml(divided("C4", 'direction="forward"', "D4"), divided("E4", 'direction="backward" times="3"', "F4"))
    assert heard.keys == [60, 62, 64, 62, 64, 62, 64, 65]


def test_a_note_for_certain_passes_only():
    second_time = xml_note("D4", 2, attributes='time-only="2, 3"')
    assert play_xml(xml_note("C4", 2) + second_time + BACK.format('times="3"')).keys == [60, 60, 62, 60, 62]


def test_a_tremolo_that_is_not_printed():
    hidden = '<notations print-object="no"><ornaments><tremolo type="single">1</tremolo></ornaments></notations>'
    assert play_xml(xml_note(extra=hidden)).onsets == list(range(0, 2000, 250))


def test_a_shake():
    assert play_xml(xml_note(extra=notations("<ornaments><shake/></ornaments>"))).keys == [60, 62, 60, 62, 60]


@pytest.mark.parametrize(
    ("content", "word"),
    [
        ('<sound tempo="60" time-only="2"/>' + NOTE, "time-only"),
        (xml_note(extra='<tie type="start" time-only="1"/>'), "time-only"),
        (f"<sound>{instrument('I1', '<midi-bank>9</midi-bank>')}</sound>{NOTE}", "bank 9"),
        (xml_note(extra=notations("<ornaments><other-ornament/></ornaments>")), "ornament"),
        (xml_note(extra='<notations print-object="no"><arpeggiate/></notations>'), "arpeggio"),
        ("<attributes><transpose><chromatic>0</chromatic><double/></transpose></attributes>" + NOTE, "doubling"),
    ],
)
def test_what_is_not_played_is_named_with_its_bar(content, word):
    assert play_xml(NOTE, content).warned("bar 2", word)


def test_finales_general_midi_bank_needs_no_warning():
    assert not play_xml(NOTE, instrument=instrument("I1", "<midi-bank>15489</midi-bank>")).warnings


def test_a_samplers_program_and_channel_do_not_make_a_violin_a_piano_or_a_drum():
    sampler = '<score-instrument id="I1"><instrument-name>ARIA Player</instrument-name></score-instrument>'
    slot = instrument("I1", "<midi-channel>10</midi-channel><midi-program>1</midi-program>")
    assert play_xml(NOTE, name="Violino I", instrument=sampler + slot).programs == [40]


def test_a_part_name_that_is_not_printed_still_names_the_track_and_the_instrument():
    heard = play_file(musicxml(NOTE, name="Oboe").replace("<part-name", '<part-name print-object="no"').encode())
    assert (heard.layer.tracks[0].name, heard.programs) == ("Oboe", [68])


def test_a_negative_dynamic_is_none():
    plain, marked = play_xml(NOTE, direction("<words>dolce</words>", '<sound dynamics="-1.11"/>') + NOTE).velocities
    assert plain == marked


def test_words_on_two_lines_stay_apart():
    assert play_xml(direction("<words>Refrain\n</words><words>Chorus</words>") + NOTE).warned("Refrain Chorus")


def test_a_segno_given_as_a_symbol():
    bars = NOTE, direction("<symbol>segno</symbol>") + NOTE, NOTE + direction("<words>D.S.</words>")
    assert play_xml(*bars).order == "1 2 3 2 3"


def test_an_accidental_without_an_alter_holds_through_a_tie_and_no_further():
    extras = '<tie type="start"/><accidental>flat</accidental>', '<tie type="stop"/>', ""
    bars = [xml_note("B4", extra=extra).replace("<alter>0</alter>", "") for extra in extras]
    assert play_xml(*bars).timed == [(70, 0, 4000), (71, 4000, 6000)]
