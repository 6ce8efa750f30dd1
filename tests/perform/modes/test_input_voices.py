import pytest

from ictus.formats.svg.reader import open_score_file
from ictus.model import midi
from ictus.model.input_voice import Controls, Cue, InputChord, InputNote, InputVoice, Run
from ictus.perform.engine.compiler import compile_layer
from support.engine import Rig, layer_of, run_of, voice

LAYER = layer_of(voice("a", run_of(8)), voice("b", run_of(8, 40), channel=1))


def key(number, *runs, stops=()):
    return InputNote(number, Cue(runs), Cue(stops=stops or tuple(run.track for run in runs)))


def cued(*chords, **settings):
    return Rig(compile_layer(LAYER, [InputVoice("keys", chords)]), mode="trigger", **settings)


def one_run(controls=None, **options):
    return cued(InputChord("i0", 0, 2000, (key(72, Run(0, 4, **options), Run(1, 0)),), controls or {}), start=None).do(
        0, "mute b"
    )


def two_chords(**settings):
    first = InputChord("i0", 0, 1000, (key(72, Run(0, 2, stop="stopNow")), key(76, Run(1, 2))))
    return cued(first, InputChord("i1", 1000, 1000, (key(74, Run(0, 2, stop="stopNow")),)), **settings)


def test_only_the_notated_keys_count():
    rig = two_chords()
    assert rig.status.next_keys == (72, 76)
    rig.press(0, 74).press(100, 60).press(200, 76).press(205, 72).until(5000)
    assert rig.ons == [(200, 40), (205, 60), (700, 41), (705, 61)]
    assert (rig.status.ignored_hits, rig.status.next_keys) == (2, (74,))


def test_a_missed_key_of_a_chord_is_abandoned():
    assert two_chords().press(0, 72).press(100, 74).press(200, 76).keys == [60, 62]


def test_a_legato_release_does_not_stop_the_next_keys_run():
    assert two_chords().press(0, 72).press(100, 74).lift(150, 72).until(5000).keys == [60, 62, 63]


def test_a_step_back_asks_for_the_last_chord_again():
    rig = two_chords().press(0, 72).press(5, 76).do(100, "step_back")
    assert rig.status.next_keys == (72, 76)
    assert rig.press(200, 72).press(205, 76).keys == [60, 40, 60, 40]


def test_space_plays_a_whole_chord():
    assert two_chords().do(0, "hit").do(100, "hit").keys == [60, 40, 62]


def test_a_named_lead_overrides_the_input_voices():
    assert two_chords(lead="a").pad(0).keys == [60, 40]


def test_a_track_that_no_key_starts_plays_by_itself():
    rig = cued(InputChord("i0", 0, 500, (key(72, Run(0, 1)),)), InputChord("i1", 1500, 500, (key(72, Run(0, 1)),)))
    assert sorted(rig.press(0, 72).play_out().keys) == [40, 41, 42, 60]


@pytest.mark.parametrize(
    ("stop", "last_off"), [(None, (2000, 63)), ("stopChord", (1000, 61)), ("stopNow", (700, 61)), ("fade", (2000, 63))]
)
def test_a_release_stops_a_run_by_its_rule(stop, last_off):
    assert one_run(stop=stop).press(0, 72).lift(700, 72).play_out().offs[-1] == last_off


def test_a_fade_falls_evenly():
    assert one_run(stop="fade").press(0, 72).lift(100, 72).play_out().velocities == [80, 60, 40, 20]


@pytest.mark.parametrize(("rule", "velocity"), [(None, 80), ("scaled", 58), ("shared", 64), ("overridden", 47)])
def test_velocity_rules(rule, velocity):
    assert one_run(velocity=rule).press(0, 72, 60).velocities == [velocity]


def test_a_soft_key_gives_the_least_velocity():
    assert one_run(velocity="overridden", min_velocity=10).press(0, 72, 5).velocities == [10]


@pytest.mark.parametrize(("pedal", "held"), [(None, ()), ("holdLast", (63,)), ("holdAll", (60, 61, 62, 63))])
def test_pedal_rules(pedal, held):
    rig = one_run(pedal=pedal).press(0, 72).until(2500)
    assert rig.status.tracks[0].keys == held
    rig.finish().assert_silent()


def test_a_run_has_its_own_speed():
    assert one_run(speed=2).press(0, 72).until(800).ons == [(0, 60), (250, 61), (500, 62), (750, 63)]


def test_an_early_release_passes_over_the_keys_notated_under_it():
    held = InputChord("i0", 0, 1000, (key(72, Run(0, 2)),))
    under = [InputChord(f"j{n}", n * 500, 500, (key(50 + n, Run(1, 1)),)) for n in (1, 2)]
    assert cued(held, *under).press(0, 72).lift(100, 72).press(200, 51).press(300, 52).keys == [60, 42]


def test_wheels_and_pressure_go_where_the_settings_say_once_their_chord_is_played():
    controls = Controls("expression", "volume", "pitch", min_volume=20, pitch_wheel_deviation=5)
    rig = one_run({0: controls}).send(0, [0xD0, 9]).send(1, [0xD0, 0]).press(5, 72)
    rig.send(10, [0xD0, 70]).send(20, midi.control(0, 1, 0)).send(30, midi.bend(0, 100)).send(40, midi.bend(0, 200))
    assert rig.values(11) == [(10, 70)]
    assert rig.at(20) == [midi.control(0, 7, 20)]
    assert rig.at(30) == [midi.control(0, 101, 0), midi.control(0, 100, 0), midi.control(0, 6, 5), midi.bend(0, 100)]
    assert rig.at(40) == [midi.bend(0, 200)]


def test_the_pitch_wheel_may_set_speed_or_pan():
    slowed = one_run({0: Controls(pitch_wheel="speed", speed_deviation=2)}).press(0, 72).send(0, midi.bend(0, 0))
    assert slowed.until(1000).ons == [(0, 60), (1000, 61)]
    panned = one_run({0: Controls(pitch_wheel="pan", pan_origin=40)}).press(0, 72).send(9, midi.bend(0, 4096))
    assert panned.values(10) == [(9, 20)]


def test_study_3_can_be_played_through_from_a_keyboard(corpus):
    file = open_score_file(corpus / "moritz" / "study-3-with-input.svg")
    rig = Rig(compile_layer(file.layer(None), file.input_voices), mode="trigger")
    for count, chord in enumerate(file.input_voices[0].chords):
        rig.press(count * 7000, chord.notes[0].key).lift(count * 7000 + 6500, chord.notes[0].key)
    rig.play_out().assert_silent()
    assert (len(rig.ons), rig.status.hits, rig.engine.finished) == (1938, 28, True)
