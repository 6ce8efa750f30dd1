from ictus.model import midi
from ictus.perform.engine.compiler import compile_layer
from support.engine import RESET, Rig, layer_of, moment, run_of, scale, symbols, voice


def stepping(layer, **settings):
    return Rig(layer, mode="step", **settings)


TRILL = [moment(100, on=[60]), moment(100, off=[60], on=[62]), moment(300, off=[62], on=[60])]


def test_nothing_sounds_and_nothing_is_due_until_a_hit():
    rig = stepping(scale())
    assert (rig.ons, rig.engine.deadline_ms, rig.status.transport) == ([], None, "waiting")
    assert rig.status.next_ids == ("a0",)


def test_each_hit_sounds_the_next_onset_of_any_voice_and_rests_take_none():
    layer = layer_of(voice("a", [(900, 1400, 60), (5000, 5500, 62)]), voice("b", [(900, 1000, 48), (1000, 1400, 50)]))
    assert stepping(layer).pad(10, 200, 300).ons == [(10, 60), (10, 48), (200, 50), (300, 62)]


def test_the_loudest_note_takes_the_velocity_and_the_rest_keep_their_proportion():
    layer = layer_of(voice("a", [(0, 500, 60, 100)]), voice("b", [(0, 500, 48, 50)]))
    assert stepping(layer).press(0, velocity=60).velocities == [60, 30]
    assert stepping(layer).do(0, "hit").velocities == [100, 50]


def test_lifting_early_is_staccato_and_holding_is_long():
    rig = stepping(scale()).press(0).lift(80).press(500).lift(4000)
    assert rig.offs == [(80, 60), (4000, 61)]


def test_overlapping_keys_is_legato():
    rig = stepping(scale()).press(0, 40).press(300, 41).lift(350, 40).lift(600, 41)
    assert (rig.ons, rig.offs) == ([(0, 60), (300, 61)], [(350, 60), (600, 61)])


def test_a_long_note_lasts_until_the_finger_that_holds_its_end():
    rig = stepping(layer_of(voice("a", run_of(3)), voice("b", [(0, 1000, 48)])))
    rig.press(0).lift(100).press(2000).lift(2100)
    assert sorted(rig.offs) == [(100, 60), (2100, 48), (2100, 61)]


def test_after_a_pad_or_space_the_next_press_ends_the_notes():
    assert stepping(scale()).pad(0, 3000).at(3000) == [midi.note_off(0, 60), midi.note_on(0, 61, 80)]
    assert stepping(scale()).do(0, "hit").do(3000, "hit").offs == [(3000, 60)]


def test_pads_that_never_send_a_release_leave_no_note_hanging():
    rig = stepping(scale()).press(0, 40).press(300, 41).press(600, 41).press(900, 42).press(1200, 43)
    assert rig.offs == [(600, 60), (600, 61), (900, 62), (1200, 63)]


def test_an_old_release_does_not_cut_a_note_that_was_struck_again():
    rig = stepping(layer_of(voice("a", [(0, 500, 60), (500, 1000, 60)])))
    rig.press(0, 40).press(200, 41).lift(250, 40).lift(700, 41)
    assert rig.offs == [(700, 60), (700, 60)]


def test_inner_moments_run_in_their_own_time_with_the_touch_of_the_hit():
    rig = stepping(layer_of(symbols("a", TRILL, [moment(500, off=[60], on=[70])]))).press(1000, velocity=40).lift(3000)
    assert rig.ons == [(1000, 60), (1100, 62), (1200, 60)]
    assert rig.offs == [(1100, 60), (1200, 62), (3000, 60)]
    assert rig.velocities == [40, 40, 40]


def test_an_ornament_outlives_its_finger_and_then_ends_as_written():
    rig = stepping(layer_of(symbols("a", TRILL, [moment(500, off=[60], on=[70])]))).press(0).lift(50).until(9000)
    assert rig.offs == [(100, 60), (200, 62), (500, 60)]


def test_a_voice_that_moves_on_drops_its_ornament_but_another_finishes_its_own():
    ornamented = symbols("a", TRILL, [moment(500, off=[60], on=[70])])
    assert stepping(layer_of(ornamented)).pad(0, 150).until(400).keys == [60, 62, 70]
    rig = stepping(layer_of(ornamented, voice("b", [(250, 500, 48)], channel=1))).pad(0, 50).until(400)
    assert rig.ons == [(0, 60), (50, 48), (100, 62), (200, 60)]


def test_an_envelope_runs_from_its_hit():
    layer = layer_of(voice("a", run_of(2), curves=[(0xB0, 11, [(500, 0), (1000, 100)])]))
    values = stepping(layer).pad(0, 7000).until(7400).values(11)
    assert (values[0], values[-1]) == ((7000, 0), (7400, 80))


def test_a_written_staccato_stays_short_under_a_held_key():
    layer = layer_of(symbols("a", [moment(200, on=[60]), moment(300, off=[60])], [moment(500, on=[62])]))
    assert stepping(layer).press(0).lift(900).offs == [(200, 60)]


def test_a_program_change_in_a_rest_is_sent_before_an_early_hit():
    layer = layer_of(voice("a", [(0, 500, 60), (9000, 9500, 62)], messages=[(5000, midi.program(0, 7))]))
    assert stepping(layer).pad(0, 100).at(100) == [midi.note_off(0, 60), midi.program(0, 7), midi.note_on(0, 62, 80)]


def test_the_last_chord_lasts_as_long_as_its_key_and_then_rings():
    rig = stepping(scale(1)).pad(0).press(500).until(20_000)
    assert not rig.engine.finished
    rig.lift(20_000).play_out()
    assert (rig.offs[-1], rig.at(21_000, resets=True)) == ((20_000, 61), RESET)


def test_after_a_pad_the_last_chord_ends_as_written():
    rig = stepping(scale(1)).pad(0, 100).play_out()
    assert (rig.offs[-1], rig.engine.finished) == ((600, 61), True)
    assert rig.pad(5000).status.ignored_hits == 1


def test_an_input_that_ends_early_lets_what_sounds_finish():
    rig = stepping(layer_of(symbols("a", TRILL, [moment(500, off=[60], on=[70])]), voice("b", [(0, 900, 48)])))
    rig.pad(0).finish().assert_silent()
    assert (rig.keys, rig.offs[-1], rig.engine.finished) == ([60, 48, 62, 60], (900, 48), True)


def test_onsets_of_muted_voices_take_no_hits():
    layer = layer_of(voice("a", run_of(2)), voice("b", run_of(4, 40, 250), channel=1))
    assert stepping(layer).do(0, "mute b").pad(0, 100).keys == [60, 61]


def test_what_is_written_together_is_one_step_in_a_layer_that_spreads_it():
    written = layer_of(voice("a", run_of(2)), voice("b", run_of(2, 48)))
    played = layer_of(voice("a", [(0, 530, 60), (480, 990, 61)]), voice("b", [(35, 520, 48), (520, 990, 49)]))
    rig = stepping(compile_layer(played, written=written)).pad(0, 1000)
    assert rig.ons == [(0, 60), (0, 48), (1000, 61), (1000, 49)]
    assert sorted(rig.offs) == [(1000, 48), (1000, 60)]


def test_a_hit_starts_a_stopped_performance():
    assert stepping(scale(), started=False).pad(70).ons == [(70, 60)]


def test_with_every_voice_muted_the_music_still_waits():
    assert stepping(scale()).do(0, "mute a").pad(10).do(9000, "mute a").pad(9001).keys == [61]
