from dataclasses import replace
from fractions import Fraction

import pytest

from ictus.model import midi
from ictus.model.bars import Bar, Beat, Metre
from support.engine import Rig, bars_of, layer_of, run_of, voice


def eighths(bars=4, **timing):
    return layer_of(voice("a", run_of(4 * bars, 60, 250)), bars=bars_of(range(1, bars + 1), **timing))


def conducting(layer, **settings):
    return Rig(layer, mode="conduct", **settings)


def test_a_tap_is_a_beat_and_what_lies_between_follows_the_tempo():
    rig = conducting(eighths()).pad(0, 400, 800).play_out()
    assert rig.ons == [(0, 60), (250, 61), (400, 62), (600, 63), (800, 64), (1000, 65)]


def test_force_sets_the_loudness():
    assert conducting(eighths()).pad(0, velocity=40).pad(500, velocity=120).play_out().velocities == [40, 40, 120, 120]


@pytest.mark.parametrize(("unit", "notes"), [("1/8", 1), ("beat", 2), ("1/4.", 3), ("1/2", 4), ("bar", 4)])
def test_the_unit_can_change(unit, notes):
    assert len(conducting(eighths()).do(0, f"unit {unit}").pad(0).play_out().ons) == notes


def test_units_in_an_upbeat_count_back_from_the_bar_line():
    beats = tuple(Beat(onset_ms, Fraction(1)) for onset_ms in (0, 500, 1000))
    upbeat = Bar("0", 0, 1, 0, 1500, Metre(4, 4), beats)
    layer = layer_of(voice("a", run_of(3)), bars=(upbeat,))
    assert conducting(layer, unit="1/2").pad(0).play_out().keys == [60]


def test_cruise_goes_on_at_the_tapped_tempo_and_resume_at_the_written():
    rig = conducting(eighths()).pad(0, 400, 800).do(900, "cruise").do(1600, "resume").until(1900)
    assert rig.ons[-5:] == [(1000, 65), (1200, 66), (1400, 67), (1600, 68), (1850, 69)]


@pytest.mark.parametrize("tap_ms", [960, 1040])
def test_a_tap_takes_control_back_on_the_nearest_beat(tap_ms):
    rig = conducting(eighths()).pad(0).do(100, "cruise").pad(tap_ms).play_out()
    assert rig.keys == [60, 61, 62, 63, 64, 65]
    assert not rig.status.cruising


def test_a_fermata_waits_even_in_cruise_with_its_note_held_and_is_no_tempo():
    notes = [(0, 500, 60), (500, 900, 61), *run_of(4, 62, 250, 1000)]
    rig = conducting(layer_of(voice("a", notes), bars=bars_of([1, 2], fermatas=[500]))).pad(0).do(10, "cruise")
    assert (rig.play_out().keys, rig.offs) == ([60, 61], [(500, 60)])
    assert rig.pad(1200).play_out().ons[-2:] == [(1200, 62), (1450, 63)]


def test_one_more_tap_ends_the_last_chord():
    rig = conducting(eighths(1)).pad(0, 500).until(9000)
    assert rig.status.tracks[0].keys == (63,)
    assert rig.pad(9000).play_out().offs[-1] == (9000, 63)
    assert rig.engine.finished


def test_a_score_with_no_beats_is_conducted_with_a_knob():
    rig = conducting(replace(eighths(), bars=())).send(500, midi.control(0, 1, 96)).until(750)
    assert rig.ons == [(0, 60), (250, 61), (500, 62), (625, 63), (750, 64)]
    assert rig.values(1) == []
