import pytest

from support.engine import Rig, layer_of, run_of, scale, voice

PULSE, START, CONTINUE, STOP = b"\xf8", b"\xfa", b"\xfb", b"\xfc"


def pulses(rig):
    return [sent.time_ms for sent in rig.sent if sent.message == PULSE]


def transport(rig):
    return [sent.message for sent in rig.sent if sent.message[0] > 0xF0 and sent.message != PULSE]


def test_there_are_24_pulses_to_the_quarter_between_start_and_stop():
    rig = Rig(scale(), clock_ports=(0,), end="3", speed=2).play_out()
    assert pulses(rig) == pytest.approx([n * 250 / 24 for n in range(96)])
    assert transport(rig) == [START, STOP]


def test_a_jump_or_loop_gives_the_song_position_in_sixteenths():
    rig = Rig(scale(), clock_ports=(0,), start="2").do(10, "loop 2..3").until(1000)
    assert transport(rig) == [b"\xf2\x08\x00", CONTINUE, STOP, b"\xf2\x08\x00", CONTINUE]


def test_the_clock_follows_the_taps_and_never_loses_count():
    rig = Rig(scale(), mode="conduct", clock_ports=(0,)).pad(0, 400, 800, 3000).play_out()
    assert pulses(rig)[::24] == [0, 400, 800, 3000]
    assert pulses(rig)[48:72] == pytest.approx([800 + n * 400 / 24 for n in range(24)])


def test_music_without_beats_is_clocked_at_120():
    assert len(pulses(Rig(layer_of(voice("a", run_of(4))), clock_ports=(0,)).until(999))) == 48


def test_in_step_mode_the_clock_follows_the_hits():
    rig = Rig(scale(), mode="step", clock_ports=(0,)).pad(0, 400, 800, 1200).play_out()
    assert pulses(rig)[24:96] == pytest.approx([400 + n * 400 / 24 for n in range(72)])
