"""Bounces, footswitches, bindings, learning, and what is passed through."""

import pytest

from ictus.model import midi
from ictus.perform.actions import Command
from ictus.perform.engine.settings import Binding
from support.engine import Rig, bars_of, layer_of, run_of, scale, voice


def cc(number, value, channel=0):
    return midi.control(channel, number, value)


def duet(**settings):
    layer = layer_of(voice("a", run_of(8), channel=3), voice("b", run_of(8, 40), channel=4), bars=bars_of([1, 2, 3, 4]))
    return Rig(layer, **{"mode": "trigger", **settings})


def test_a_bounce_is_ignored_and_counted():
    rig = Rig(scale(), mode="step").pad(0, 8, 25, 300)
    assert (rig.ons, rig.status.hits, rig.status.ignored_hits) == ([(0, 60), (300, 61)], 2, 2)


def test_a_fast_trill_or_roll_gets_through():
    rig = Rig(scale(), mode="step")
    for count in range(4):
        rig.press(count * 35, 40 + count % 2)
    assert len(rig.pad(200, 250, 300, 350).ons) == 8


def test_fingers_that_land_together_are_one_hit():
    assert Rig(scale(), mode="step").press(0, 40).press(4, 44).press(9, 47).keys == [60]


@pytest.mark.parametrize(("number", "bindings"), [(80, ()), (64, (Binding("control", 64, Command("hit")),))])
def test_a_footswitch_is_a_trigger_with_a_release(number, bindings):
    rig = Rig(scale(), mode="step", bindings=bindings)
    for time_ms, value in [(0, 30), (10, 90), (100, 127), (300, 0), (600, 127)]:
        rig.send(time_ms, cc(number, value))
    assert (rig.ons, rig.offs, rig.values(number)) == ([(10, 60), (600, 61)], [(300, 60)], [])


def test_a_footswitch_that_never_sends_its_release_works_too():
    assert Rig(scale(), mode="step").send(0, cc(81, 127)).send(400, cc(81, 127)).ons == [(0, 60), (400, 61)]


def test_a_bound_key_gives_its_command_and_no_hit():
    bindings = (Binding("note", 21, Command("go_to", "3")), Binding("program", 2, Command("next_piece")))
    rig = Rig(scale(), mode="step", bindings=bindings).press(0, 21).lift(50, 21).pad(100).send(200, [0xC5, 2])
    assert (rig.keys, rig.engine.take_requests()) == ([64], [Command("next_piece")])


def test_a_binding_may_hold_for_one_channel_and_one_input():
    rig = Rig(scale(), mode="step", bindings=(Binding("note", 21, Command("stop"), channel=2, input=1),))
    rig.sent += rig.engine.receive(midi.note_on(0, 21, 80), 0, 1) + rig.engine.receive(midi.note_on(2, 21, 80), 100, 0)
    rig.sent += rig.engine.receive(midi.note_on(2, 21, 80), 200, 1)
    assert (rig.keys, rig.status.transport) == ([60, 61], "stopped")


def test_knobs_set_speed_transposition_and_volume():
    commands = Command("speed"), Command("transpose"), Command("volume", "a")
    rig = Rig(scale(), bindings=tuple(Binding("control", 20 + n, command) for n, command in enumerate(commands)))
    status = rig.send(0, cc(20, 96)).send(0, cc(21, 127)).send(0, cc(22, 50)).status
    assert (status.settings.speed, status.settings.transposition, status.tracks[0].volume) == (2, 12, 0.5)


def test_learning_takes_the_next_press_without_obeying_it():
    rig = Rig(scale()).do(0, "learn pause").lift(5, 30)
    assert rig.status.learning == Command("pause")
    rig.press(10, 21)
    assert (rig.engine.settings.bindings, rig.status.transport) == ((("note", 21, ("pause", None), 0, 0),), "playing")
    assert rig.press(500, 21).status.transport == "paused"


def test_a_value_is_learned_only_from_a_knob_and_a_control_has_one_command():
    rig = Rig(scale()).do(0, "learn speed").press(1, 21).send(2, cc(20, 3)).do(3, "learn transpose").send(4, cc(20, 4))
    assert rig.engine.settings.bindings == (Binding("control", 20, Command("transpose"), 0, 0),)
    assert rig.do(5, "forget transpose").engine.settings.bindings == ()


@pytest.mark.parametrize("message", [cc(64, 127), cc(1, 30), midi.bend(0, 99), bytes([0xD0, 50])])
def test_pedal_wheels_and_pressure_reach_the_voices_that_are_led(message):
    def on(*channels):
        return [bytes([message[0] | channel]) + message[1:] for channel in channels]

    assert duet().send(5, message).at(5) == on(3)
    assert duet(mode="step").send(5, message).at(5) == on(3, 4)
    assert duet(mode="play").send(5, message).at(5) == []


def test_key_pressure_goes_to_the_notes_that_the_lead_sounds():
    assert duet().press(0, 36).send(5, [0xA0, 36, 70]).at(5) == [bytes([0xA3, 60, 70])]


@pytest.mark.parametrize(
    "message", [[0xC0, 5], cc(0, 1), cc(121, 0), [0xF8], [0xF0, 1, 0xF7], [0x90], [0x90, 200, 1], [], [3, 4]]
)
def test_presets_and_broken_or_system_messages_go_nowhere(message):
    assert duet().send(5, message).at(5, resets=True) == []


def test_a_held_pedal_follows_a_change_of_lead_and_outlasts_a_loop():
    rig = duet().do(0, "loop 1..2").send(5, cc(64, 127)).pad(10, 500, 1000).do(1100, "lead b")
    assert (rig.values(64, 3), rig.values(64, 4)) == ([(5, 127), (1100, 0)], [(1100, 127)])
    rig.do(1200, "stop").send(1300, cc(64, 127)).assert_silent()
