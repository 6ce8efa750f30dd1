from fractions import Fraction

from ictus.model.bars import Bar, Beat, Metre
from support.engine import Rig, layer_of, run_of, scale, voice

HIGH, LOW = 76, 77


def clicks(rig):
    return [(time_ms, key) for time_ms, key in rig.ons if key in (HIGH, LOW)]


def test_the_click_marks_each_beat_and_accents_the_bar():
    rig = Rig(scale(2), click=True, speed=2).play_out()
    assert clicks(rig) == [(0, HIGH), (250, LOW), (500, HIGH), (750, LOW)]
    rig.assert_silent()


def test_a_click_turned_on_late_does_not_make_up_for_lost_beats():
    assert clicks(Rig(scale(2)).do(1200, "click").play_out()) == [(1500, LOW)]


def test_the_click_follows_the_conductor():
    assert clicks(Rig(scale(), mode="conduct", click=True).pad(100, 400, 2000)) == [
        (100, HIGH),
        (400, LOW),
        (2000, HIGH),
    ]


def test_a_count_in_is_a_bar_at_the_tempo_of_the_start():
    rig = Rig(scale(), count_in=True, speed=0.5, start="2")
    assert rig.until(1000).status.transport == "counting"
    assert rig.until(2000).ons == [(0, HIGH), (1000, LOW), (2000, 62)]


def test_a_count_in_leads_to_an_upbeat():
    upbeat = Bar("0", 0, 1, 0, 500, Metre(3, 4), (Beat(0, Fraction(1)),))
    rig = Rig(layer_of(voice("a", run_of(1)), bars=(upbeat,)), count_in=True).play_out()
    assert rig.ons == [(0, LOW), (500, HIGH), (1000, LOW), (1500, 60)]


def test_a_stop_during_the_count_in_leaves_nothing():
    rig = Rig(scale(), count_in=True).do(10, "stop").play_out()
    assert rig.ons == [(0, HIGH)]
    rig.assert_silent()
