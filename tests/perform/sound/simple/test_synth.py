import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ictus.model import midi
from ictus.perform.sound.simple.oscillators import MAX_OSCILLATORS
from ictus.perform.sound.simple.synth import SimpleSynth
from ictus.perform.sound.simple.timbres import DRUMS, KIT, PROGRAMS, TIMBRES
from support.audio import RATE, between, key_of, level

ORGAN, FLUTE = midi.program(0, 19), midi.program(0, 73)
ON, OFF = midi.note_on(0, 60, 100), midi.note_off(0, 60)


def play(*steps, synth=None):
    """Each step is a message, or a number of milliseconds to let pass."""
    synth = synth or SimpleSynth()
    blocks = []
    for step in steps:
        if isinstance(step, bytes):
            synth.send(0, step)
        else:
            blocks.append(synth.render(step * RATE // 1000))
    return np.concatenate(blocks)


def decibels(audio, reference):
    return 20 * np.log10(level(audio) / level(reference) + 1e-12)


def pedal(number, down):
    return midi.control(0, number, 127 if down else 0)


@pytest.mark.parametrize("timbre", TIMBRES)
def test_every_timbre_is_in_tune_and_ends(timbre):
    synth = SimpleSynth()
    audio = play(midi.program(0, PROGRAMS.index(timbre)), ON, 400, OFF, 2000, synth=synth)
    assert key_of(between(audio, 0, 400)) == pytest.approx(60, abs=0.02)
    assert len(synth.oscillators) == 0


@pytest.mark.parametrize("drum", DRUMS)
def test_a_drum_rings_past_its_note_off_and_ends_by_itself(drum):
    key, synth = KIT.index(drum), SimpleSynth()
    struck = play(midi.note_on(9, key, 100), 3300, synth=synth)
    released = play(midi.note_on(9, key, 100), midi.note_off(9, key), 100)
    assert level(released) == pytest.approx(level(between(struck, 0, 100)))
    assert level(released) > 0.005
    assert len(synth.oscillators) == 0


def test_a_harder_stroke_is_louder():
    soft, medium, hard = (level(play(midi.note_on(0, 60, velocity), 200)) for velocity in (30, 70, 120))
    assert 4 * soft < 2 * medium < hard


@pytest.mark.parametrize("controller", [midi.VOLUME, midi.EXPRESSION])
def test_halving_a_controller_takes_twelve_decibels(controller):
    full, half = (play(midi.control(0, controller, value), ON, 200) for value in (126, 63))
    assert decibels(half, full) == pytest.approx(-12.04, abs=0.1)


@pytest.mark.parametrize(("value", "near", "far"), [(0, 0, 1), (127, 1, 0)])
def test_pan_moves_the_sound(value, near, far):
    audio = play(midi.control(0, midi.PAN, value), ON, 200)
    assert decibels(audio[:, far], audio[:, near]) < -12


def test_the_sustain_pedal_holds_a_note_until_it_is_lifted():
    audio = play(ORGAN, pedal(midi.SUSTAIN, True), ON, 200, OFF, 1000, pedal(midi.SUSTAIN, False), 1000)
    assert decibels(between(audio, 1100, 1200), between(audio, 100, 200)) > -4
    assert decibels(between(audio, 2100, 2200), between(audio, 100, 200)) < -50


def test_sostenuto_holds_only_what_was_down():
    later = midi.note_on(0, 53, 100), 100, midi.note_off(0, 53)
    audio = play(ORGAN, ON, 100, pedal(midi.SOSTENUTO, True), OFF, *later, 1200)
    assert key_of(between(audio, 1000, 1400)) == pytest.approx(60, abs=0.02)


@pytest.mark.parametrize(
    "ending",
    [
        (midi.control(0, midi.ALL_SOUND_OFF, 0),),
        (midi.control(0, midi.ALL_NOTES_OFF, 0), midi.control(0, midi.ALL_CONTROLLERS_OFF, 0)),
        (midi.note_on(0, 60, 0), pedal(midi.SUSTAIN, False)),
    ],
)
def test_a_key_struck_twice_under_the_pedal_is_not_left_sounding(ending):
    synth = SimpleSynth()
    play(ORGAN, pedal(midi.SUSTAIN, True), ON, 20, ON, 20, *ending, 500, synth=synth)
    assert len(synth.oscillators) == 0


@pytest.mark.parametrize(
    "change",
    [ON, OFF, midi.control(0, midi.VOLUME, 0), midi.control(0, midi.PAN, 0), midi.bend(0, 0), midi.control(0, 120, 0)],
)
def test_no_change_clicks(change):
    """A click is a kink, which the second difference shows. That of a sine is its level times its step squared."""
    audio = play(FLUTE, ON, 203, change, 100)
    assert np.abs(np.diff(audio, 2, axis=0)).max() < np.abs(audio).max() * 0.02


def test_a_high_note_has_nothing_below_it():
    audio = between(play(midi.program(0, 40), midi.note_on(0, 105, 127), 700), 200, 700)[:, 0]
    spectrum = np.abs(np.fft.rfft(audio * np.hanning(len(audio))))
    assert spectrum[: 3300 // 2].max() < spectrum.max() / 1000


def test_polyphony_is_bounded_and_the_newest_note_sounds():
    synth = SimpleSynth()
    flood = [midi.note_on(channel, key, 20) for channel in range(8) for key in range(70, 120)]
    play(*flood, 100, synth=synth)
    assert len(synth.oscillators) <= MAX_OSCILLATORS
    assert key_of(play(midi.note_on(0, 40, 127), 400, synth=synth)) == pytest.approx(40, abs=0.05)


@settings(max_examples=10)
@given(
    st.lists(st.tuples(st.sampled_from([0x80, 0x90, 0x99, 0xB0, 0xC0, 0xE0]), *[st.integers(0, 127)] * 2), min_size=40)
)
def test_any_messages_give_finite_sound_that_a_reset_ends(rows):
    synth = SimpleSynth()
    widest = midi.control(0, midi.RPN, 0), midi.control(0, midi.DATA_ENTRY, 127)
    steps = [step for row in rows for step in (bytes(row[: midi.length_of(row[0])]), 1)]
    resets = [midi.control(channel, midi.ALL_SOUND_OFF, 0) for channel in (0, 9)]
    assert np.isfinite(play(*widest, *steps, *resets, 60, synth=synth)).all()
    assert len(synth.oscillators) == 0
