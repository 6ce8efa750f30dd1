"""Loops, vamps, cuts and repeats."""

import pytest

from ictus.model import midi
from ictus.perform.engine.compiler import compile_layer
from ictus.perform.engine.settings import Cut, Vamp
from support.engine import Rig, bars_of, is_reset, layer_of, run_of, scale, voice


def with_endings(order=(1, 2, 1, 3, 4)):
    """A note to the bar, whose key is the bar's number."""
    notes = [(count * 1000, count * 1000 + 1000, number) for count, number in enumerate(order)]
    return layer_of(voice("a", notes), bars=bars_of(order))


def test_a_loop_is_seamless_and_does_not_drift():
    rig = Rig(scale(), speed=3).do(0, "loop 1..2").until(100_000)
    assert rig.ons[-3:] == [(99_666.667, 60), (99_833.333, 61), (100_000, 60)]
    assert rig.at(100_000, resets=True) == [midi.note_off(0, 61), midi.note_on(0, 60, 80)]


def test_a_loop_sends_only_the_controllers_that_differ():
    setup = [(0, bytes.fromhex("f07e7f0901f7")), (0, midi.program(0, 5)), (0, midi.control(0, 7, 90))]
    later = [(500, midi.control(0, 7, 50)), (600, midi.control(0, 64, 127))]
    rig = Rig(layer_of(voice("a", run_of(4), messages=setup + later), bars=bars_of([1, 2]))).do(1, "loop").until(1000)
    assert rig.at(1000, resets=True) == [
        midi.note_off(0, 61), midi.control(0, 64, 0), midi.control(0, 7, 90), midi.note_on(0, 60, 80)
    ]  # fmt: skip


def test_a_loop_is_ended_by_the_same_key():
    assert Rig(scale(3)).do(1200, "loop").do(2200, "loop").play_out().keys == [60, 61, 62, 63, *range(60, 66)]


def test_a_vamp_takes_the_last_bars_and_is_left_at_the_end_of_a_pass():
    rig = Rig(scale()).do(2200, "vamp 2").do(5100, "vamp")
    assert (rig.status.vamp, rig.status.leaving_vamp) == ((1000, 3000), True)
    assert rig.play_out().keys == [60, 61, *[62, 63, 64, 65] * 3, 66, 67]


def test_a_planned_vamp_may_count_its_passes():
    assert Rig(scale(3), vamps=(Vamp("2", "3", 3),)).play_out().keys == [60, 61, *[62, 63] * 3, 64, 65]


def test_an_open_vamp_is_left_when_there_is_nobody_to_leave_it():
    assert Rig(scale(2), vamps=(Vamp("1", "2"),)).until(1200).finish().keys == [60, 61, 60, 61, 62, 63]


@pytest.mark.parametrize("mode", ["step", "trigger", "conduct"])
def test_hits_go_round_a_vamp_with_the_notes_held_and_it_can_be_left_at_the_last_moment(mode):
    rig = Rig(scale(), mode=mode, vamps=(Vamp("1", "2"),)).pad(0, 500, 3000, 3100, 3200, 3700)
    assert rig.do(6000, "leave_vamp").pad(6001).keys == [60, 61, 60, 61, 60, 61, 62]
    assert rig.offs[1] == (3000, 61)


def test_a_vamp_still_turns_after_a_pause_or_a_switch_of_layer_at_its_very_end():
    rig = Rig(scale(), mode="step", vamps=(Vamp("1", "2"),)).pad(0, 500).do(2000, "pause").pad(2100, 2600)
    assert rig.call(4000, "switch_layer", compile_layer(scale())).pad(4100).keys == [60, 61, 60, 61, 60]


def test_the_tempo_is_followed_across_a_vamp():
    rig = Rig(scale(), mode="trigger", vamps=(Vamp("1", "2"),)).pad(*range(0, 2001, 400))
    assert rig.status.rate == pytest.approx(1.25)


def test_a_finger_keeps_its_note_across_a_loop():
    rig = Rig(scale(), mode="step").do(0, "loop 1..2").pad(0).press(100, 40).press(200, 41).lift(300, 40)
    assert rig.offs == [(100, 60), (300, 61)]


def test_a_hit_is_ignored_in_a_loop_where_the_lead_never_plays():
    layer = layer_of(voice("a", [(2000, 2500, 80)]), voice("b", run_of(6, 40)), bars=bars_of([1, 2, 3]))
    rig = Rig(layer, mode="trigger").do(0, "loop 1..2").pad(700).until(1000)
    assert (rig.keys, rig.status.ignored_hits) == ([40, 41, 40], 1)


def test_a_cut_is_seamless_and_brings_the_instrument_that_it_passes():
    layer = layer_of(voice("a", run_of(8), messages=[(1500, midi.program(0, 9))]), bars=bars_of([1, 2, 3, 4]))
    rig = Rig(layer, cuts=(Cut("2", "4"),)).play_out()
    assert rig.ons == [(0, 60), (500, 61), (1000, 66), (1500, 67)]
    assert rig.at(1000) == [midi.note_off(0, 61), midi.program(0, 9), midi.note_on(0, 66, 80)]
    assert sum(is_reset(sent.message) for sent in rig.sent) == 64


def test_a_cut_may_open_the_piece_or_pass_its_end():
    assert Rig(scale(), cuts=(Cut("1", "2"), Cut("3", "end")), end="4").play_out().keys == [62, 63]


@pytest.mark.parametrize(("time_ms", "bars"), [(100, [1, 3, 4]), (1100, [1, 2, 3, 4]), (2100, [1, 2, 1, 3, 4])])
def test_a_repeat_can_be_skipped_until_it_is_taken(time_ms, bars):
    assert Rig(with_endings()).do(time_ms, "skip_repeat").play_out().keys == bars


def test_a_plain_repeat_can_be_skipped():
    assert Rig(with_endings([1, 2, 1, 2, 3])).do(100, "skip_repeat").play_out().keys == [1, 2, 3]


def test_a_repeat_can_be_taken_after_all_or_once_more():
    assert Rig(with_endings()).do(1, "skip_repeat").do(2, "take_repeat").play_out().keys == [1, 2, 1, 3, 4]
    assert Rig(with_endings()).do(2100, "take_repeat").play_out().keys == [1, 2, 1, 2, 1, 3, 4]
