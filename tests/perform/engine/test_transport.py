"""Starts, stops and jumps, with their resets and restored controllers; switches of mode and layer."""

import pytest

from ictus.model import midi
from ictus.model.errors import IctusError
from ictus.perform.engine.compiler import compile_layer
from ictus.perform.engine.settings import Settings
from support.engine import RESET, Rig, bars_of, layer_of, moment, run_of, scale, symbols, voice

GM_ON = bytes.fromhex("f07e7f0901f7")


def cc(number, value):
    return midi.control(0, number, value)


def furnished():
    messages = [
        (0, GM_ON), (0, midi.program(0, 1)), (0, cc(7, 90)), (500, cc(0, 2)), (500, midi.program(0, 40)),
        (500, cc(101, 0)), (500, cc(6, 12)), (600, midi.bend(0, 100)), (700, cc(64, 127)), (2500, cc(10, 5)),
    ]  # fmt: skip
    curves = [(0xB0, 11, [(1000, 0), (2000, 100)])]
    return layer_of(voice("a", run_of(8), messages=messages, curves=curves), bars=bars_of([1, 2, 3, 4]))


RESTORED = [cc(0, 2), midi.program(0, 40), cc(101, 0), cc(100, 0), cc(6, 12), cc(7, 90)]


def test_a_start_mid_score_resets_and_then_restores_in_a_valid_order():
    rig = Rig(furnished(), start="1250ms").until(1255 - 1250)
    assert rig.at(0, resets=True) == [*RESET, GM_ON, *RESTORED, cc(11, 25), cc(64, 127), midi.bend(0, 100)]


def test_an_envelope_under_the_start_goes_on_from_there():
    assert Rig(furnished(), start="1250ms").until(20).values(11) == [(0, 25), (10, 26), (20, 27)]


def test_a_half_selected_bend_range_is_completed_before_it_is_set():
    messages = [sent.message for sent in Rig(furnished()).until(500).sent]
    assert messages.index(cc(100, 0)) < messages.index(cc(6, 12))


@pytest.mark.parametrize("command", ["stop", "pause", "go_to 1", "last_start", "step_back", "bar_forward"])
def test_every_stop_and_jump_releases_lifts_and_resets(command):
    rig = Rig(furnished()).do(803, command)
    assert rig.at(803, resets=True)[:34] == [midi.note_off(0, 61), cc(64, 0), *RESET]


def test_panic_also_ends_what_others_left_on_and_keeps_the_place():
    rig = Rig(furnished()).do(803, "panic")
    assert {midi.control(channel, number, 0) for channel in range(16) for number in (64, 123)} <= set(rig.at(803))
    assert (rig.status.transport, rig.status.score_ms, rig.engine.deadline_ms) == ("paused", 803, None)


def test_a_jump_back_undoes_what_a_reset_leaves():
    sent = Rig(furnished()).do(2600, "go_to 400ms").at(2600)
    assert {cc(0, 0), midi.program(0, 1), cc(10, 64), cc(6, 2)} <= set(sent)


def test_going_on_after_a_pause_restores_controllers_and_notes_and_keeps_time():
    rig = Rig(furnished()).do(803, "hit").do(5000, "hit").until(5200)
    assert rig.at(5000) == [*RESTORED, cc(64, 127), midi.bend(0, 100), midi.note_on(0, 61, 80)]
    assert (rig.offs[-1], rig.ons[-1]) == ((5197, 61), (5197, 62))


def test_stop_goes_back_to_the_start_and_an_ending_can_be_started_again():
    rig = Rig(scale(), start="2").do(700, "stop").do(1000, "start").play_out().do(9000, "start")
    assert [time_ms for time_ms, key in rig.ons if key == 62] == [0, 1000, 9000]


def test_a_jump_is_silent_in_the_modes_that_take_hits():
    rig = Rig(scale(), mode="trigger").pad(0).do(100, "go_to 2250ms").until(5000)
    assert rig.keys == [60]
    assert rig.pad(5000).ons[-1] == (5000, 65)


def test_back_one_step_sounds_the_last_onset_again():
    rig = Rig(scale(), mode="step").pad(0, 100, 200).do(300, "step_back").pad(400)
    assert rig.do(500, "step_back").do(501, "step_back").do(502, "step_forward").pad(600).keys == [60, 61, 62, 62, 62]


def test_back_to_the_last_start():
    assert Rig(scale()).do(100, "go_to 3").do(1700, "last_start").ons[-2:] == [(1600, 67), (1700, 64)]


def test_moving_by_bars():
    rig = Rig(scale()).do(2700, "bar_back").do(2800, "bar_back").do(2900, "bar_forward")
    assert rig.keys[-3:] == [64, 62, 64]


def test_a_place_from_the_status_resumes_with_the_next_onset():
    place = Rig(scale(), mode="step").pad(0, 100).status.place
    assert Rig(scale(), mode="step", start=place).pad(0).keys == [62]


def test_a_reopened_port_gets_its_controllers_back():
    rig = Rig(furnished()).call(803, "restore", 0)
    assert rig.at(803, resets=True) == [*RESET, GM_ON, *RESTORED, cc(64, 127), midi.bend(0, 100)]


def test_a_new_output_takes_its_tracks():
    rig = Rig(layer_of(voice("a", run_of(4), port=1))).call(700, "set_outputs", 2).play_out()
    assert [sent.port for sent in rig.sent if midi.is_note_on(sent.message)] == [0, 0, 1, 1, 1]
    rig.assert_silent()


def test_switching_mode_keeps_the_place_and_the_sounding_note():
    rig = Rig(scale()).do(700, "mode step").pad(2000, 2100).do(2200, "mode play").until(2600)
    assert rig.ons == [(0, 60), (500, 61), (2000, 62), (2100, 63), (2600, 64)]
    assert rig.at(700, resets=True) == rig.at(2200, resets=True) == []


def slow_scale():
    return compile_layer(
        layer_of(voice("a", run_of(8, 60, 1000)), name="slow", bars=bars_of([1, 2, 3, 4], beat_ms=1000)), (), scale()
    )


def test_switching_layer_keeps_the_place_and_the_sounding_note():
    rig = Rig(scale(), end="3").call(750, "switch_layer", slow_scale()).play_out()
    assert rig.ons == [(0, 60), (500, 61), (1250, 62), (2250, 63)]
    assert (rig.offs[1], rig.at(750, resets=True), rig.status.layer) == ((1250, 61), [], "slow")


@pytest.mark.parametrize("mode", ["step", "trigger", "conduct"])
@pytest.mark.parametrize("switch_ms", [100, 150, 900])
def test_switching_layer_loses_no_hit(mode, switch_ms):
    rig = Rig(scale(), mode=mode).pad(0).press(100).call(switch_ms, "switch_layer", slow_scale()).pad(1000)
    assert rig.keys == [60, 61, 62]


def test_two_notes_on_one_key_both_end_in_time_after_a_switch_of_layer():
    twice = symbols("a", [moment(100, on=[60]), moment(400, on=[60])], [moment(5000, off=[60, 60])])
    rig = Rig(layer_of(twice)).call(300, "switch_layer", compile_layer(layer_of(twice))).play_out()
    assert rig.offs == [(500, 60), (500, 60)]


def test_the_next_piece_stands_ready_with_the_last_ones_instruments_undone():
    rig = Rig(furnished()).call(803, "load", compile_layer(scale()), Settings(mode="step"))
    assert rig.status.transport == "stopped"
    assert midi.program(0, 0) in rig.pad(2000).at(2000)
    assert rig.ons[-1] == (2000, 60)


@pytest.mark.parametrize(
    "settings", [{"mode": "dance"}, {"lead": "Oboe"}, {"start": "99"}, {"speed": 0}, {"unit": "1/3"}], ids=str
)
def test_settings_that_do_not_fit_are_refused(settings):
    with pytest.raises(IctusError):
        Rig(scale(), **settings)


@pytest.mark.parametrize(
    "command", ["go_to 99", "mode dance", "speed nan", "mute Oboe", "volume a", "loop 3", "unit 7"]
)
def test_a_bad_command_leaves_a_notice_and_the_music_goes_on(command):
    rig = Rig(scale()).do(700, command).play_out()
    assert (rig.status.notices, rig.ons) == (1, Rig(scale()).play_out().ons)
