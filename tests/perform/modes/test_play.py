from itertools import pairwise

import pytest

from ictus.formats.svg.reader import open_score_file
from ictus.model import midi
from ictus.model.controllers import value_of
from ictus.model.definition import Definition
from ictus.model.envelope import Envelope, Vertex
from ictus.perform.engine.compiler import compile_layer
from support.engine import RESET, Rig, layer_of, moment, run_of, scale, symbols, voice


def envelope(status, number, *vertices):
    return Envelope(status, number, tuple(Vertex(*vertex) for vertex in vertices))


def gliding(*envelopes):
    return Definition((moment(envelopes[0].duration_ms, on=[60]),), envelopes)


def test_a_performance_begins_and_ends_with_a_reset_of_every_channel():
    rig = Rig(scale(1)).play_out()
    assert rig.at(0, resets=True) == [*RESET, midi.note_on(0, 60, 80)]
    assert rig.at(2000, resets=True) == RESET
    assert rig.engine.finished


def test_one_instant_is_ordered_by_kind_over_all_tracks():
    def track(channel):
        second = moment(100, off=[60], switches=[midi.program(channel, 5)], on=[62], channel=channel)
        level = envelope(midi.CONTROL | channel, 11, (90, 100))
        return symbols(f"t{channel}", [moment(100, on=[60], channel=channel)], Definition((second,), (level,)))

    rig = Rig(layer_of(track(0), track(1))).play_out()
    assert [message[0] for message in rig.at(100)] == [0x80, 0x81, 0xC0, 0xC1, 0xB0, 0xB1, 0x90, 0x91]


def test_a_message_names_its_symbol_entry_and_score_time():
    second = [sent for sent in Rig(scale(), speed=2).until(250).sent if midi.is_note_on(sent.message)][1]
    assert second == (0, midi.note_on(0, 61, 80), 250, "a1", 0, 1, 500)


@pytest.mark.parametrize("speed", [0.1, 0.7, 3, 100])
def test_deadlines_do_not_drift_however_late_the_engine_is_woken(speed):
    rig = Rig(layer_of(voice("a", [(n * 333, n * 333 + 100, 60) for n in range(500)])), speed=speed)
    while rig.engine.deadline_ms is not None:
        rig.sent += rig.engine.advance(rig.engine.deadline_ms + 0.9)
    assert [time_ms for time_ms, _ in rig.ons] == pytest.approx([n * 333 / speed for n in range(500)], abs=1e-3)


def test_notes_left_on_at_the_end_are_released():
    rig = Rig(layer_of(symbols("a", [moment(400, on=[60, 64])]))).play_out()
    assert rig.offs == [(400, 60), (400, 64)]


def test_two_voices_on_one_key_do_not_cut_each_other_short():
    rig = Rig(layer_of(voice("long", [(0, 2000, 60)]), voice("short", [(500, 700, 60)]))).play_out()
    assert rig.ons == [(0, 60), (500, 60)]
    assert rig.offs == [(2000, 60), (2000, 60)]


def test_a_note_may_be_ended_by_another_track():
    layer = layer_of(symbols("a", [moment(900, on=[60])]), symbols("b", [moment(300)], [moment(600, off=[60])]))
    assert Rig(layer).play_out().offs == [(300, 60)]


def test_an_envelope_keeps_its_plateau_and_never_sends_a_last_vertex_of_no_length():
    rig = Rig(layer_of(symbols("a", gliding(envelope(0xB0, 11, (20, 500), (20, 500), (120, 0)))))).play_out()
    assert rig.values(11) == [(0, 20), *[(500 + 5 * step, 20 + step) for step in range(1, 100)]]


@pytest.mark.parametrize("speed", [0.1, 1, 4])
def test_a_bend_is_sampled_in_14_bits_as_finely_in_real_time_at_any_speed(speed):
    rig = Rig(layer_of(symbols("a", gliding(envelope(0xE0, None, (8192, 999), (16383, 1))))), speed=speed).play_out()
    bends = [(sent.time_ms, value_of(sent.message)) for sent in rig.sent if sent.message[0] == 0xE0]
    assert max(later[0] - earlier[0] for earlier, later in pairwise(bends)) == pytest.approx(5)
    assert all(abs(value - 8192 - 8191 * time_ms * speed / 999) < 1.001 for time_ms, value in bends)
    assert bends[-1][1] == 16383


def test_an_envelope_value_that_the_channel_has_is_not_sent_again():
    held = [gliding(envelope(0xB0, 10, (value, 100))) for value in (30, 30, 31)]
    assert Rig(layer_of(symbols("a", *held))).play_out().values(10) == [(0, 30), (200, 31)]


def test_a_slow_ramp_wakes_the_engine_only_for_its_changes_and_not_exactly():
    rig = Rig(layer_of(symbols("a", gliding(envelope(0xB0, 7, (0, 60_000), (2, 0))))))
    assert (rig.engine.deadline_ms, rig.engine.deadline_is_exact) == (30_000, False)


def test_from_and_to_play_up_to_but_not_into_the_end():
    rig = Rig(scale(), start="2", end="4").play_out()
    assert rig.ons == [(0, 62), (500, 63), (1000, 64), (1500, 65)]
    assert rig.at(2000, resets=True) == [midi.note_off(0, 65), *RESET]


def test_ports_beyond_the_outputs_wrap_round():
    layer = layer_of(*(voice(f"p{port}", run_of(1, 60 + port), port=port) for port in range(3)))
    rig = Rig(layer, outputs=2).play_out()
    assert [(sent.port, sent.message[1]) for sent in rig.sent if midi.is_note_on(sent.message)] == [
        (0, 60), (1, 61), (0, 62)
    ]  # fmt: skip
    assert [sent.message for sent in rig.sent if sent.port == 1][-32:] == RESET


def test_a_layer_with_nothing_in_it_ends_at_once():
    assert Rig(layer_of()).engine.finished


@pytest.mark.parametrize(("name", "notes", "length_ms"), [("study-3", 1938, 51_000), ("tombeau-1", 4320, 786_625)])
def test_moritz_scores_play_whole(corpus, name, notes, length_ms):
    rig = Rig(compile_layer(open_score_file(corpus / "moritz" / f"{name}.svg").layer(None))).play_out()
    assert (len(rig.ons), rig.now_ms) == (notes, length_ms)
    rig.assert_silent()
