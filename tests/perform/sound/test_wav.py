from pathlib import Path

import numpy as np
import pytest

from ictus.model import midi
from ictus.model.errors import IctusError
from ictus.model.score import Score
from ictus.perform.sound import choice
from ictus.perform.sound.soundfonts import NO_SOUNDFONT
from ictus.perform.sound.wav import export_wav
from support.audio import between, key_of, layer, level, onsets_ms, read_wav, track
from support.commands import run
from support.scores import write_score

SMALL_FONT = Path("/usr/share/sounds/sf2/TimGM6mb.sf2")
FLUTE = midi.program(0, 73)


@pytest.fixture(params=["simple", pytest.param("fluid", marks=pytest.mark.needs("fluidsynth"))])
def sound_of(request, tmp_path):
    if request.param == "fluid" and not SMALL_FONT.exists():
        pytest.skip("timgm6mb-soundfont is not installed")

    def exported(*tracks):
        font = SMALL_FONT if request.param == "fluid" else NO_SOUNDFONT
        export_wav(layer(*tracks), tmp_path / "out.wav", font, pytest.fail)
        return read_wav(tmp_path / "out.wav")

    return exported


def test_notes_have_their_pitch_and_onset(sound_of):
    notes = [(250, 550, 57, 90), (1333, 1633, 64, 90), (2401, 2701, 69, 90), (3500, 3800, 76, 90)]
    audio = sound_of(track(notes))
    assert onsets_ms(audio) == pytest.approx([note[0] for note in notes], abs=8)
    assert [key_of(between(audio, *note[:2])) for note in notes] == pytest.approx([57, 64, 69, 76], abs=0.15)


@pytest.mark.parametrize(
    ("selection", "semitones"), [((), 1), ((midi.RPN, midi.RPN_FINE), 6), ((midi.RPN,), 6)], ids=["2", "12", "Moritz"]
)
def test_half_a_bend_is_half_of_its_range(sound_of, selection, semitones):
    setting = [*(midi.control(0, number, 0) for number in selection), midi.control(0, midi.DATA_ENTRY, 12)]
    messages = [(0, message) for message in (FLUTE, *setting)] + [(500, midi.bend(0, 12288))]
    audio = sound_of(track([(0, 1500, 69, 90)], messages))
    assert key_of(between(audio, 800, 1500)) == pytest.approx(69 + semitones, abs=0.2)


def test_each_port_has_its_own_channels(sound_of):
    bent = track([(0, 300, 60, 90)], [(0, midi.bend(0, 0))])
    audio = sound_of(bent, track([(1500, 1900, 69, 90)], port=1))
    assert key_of(between(audio, 0, 300)) == pytest.approx(58, abs=0.15)
    assert key_of(between(audio, 1500, 1900)) == pytest.approx(69, abs=0.15)


def test_channel_ten_is_drums_on_every_port(sound_of):
    # As a pitch, this key would be 92 Hz. It is the closed hi-hat.
    audio = between(sound_of(track([(0, 100, 42, 100)], channel=9, port=2)), 0, 100).mean(axis=1)
    power = np.abs(np.fft.rfft(audio)) ** 2
    assert power[300:].sum() > power[:300].sum()


def test_a_general_midi_reset_undoes_the_bend_of_its_own_port_alone(sound_of):
    reset = track([(100, 500, 60, 90)], [(0, midi.bend(0, 0)), (50, bytes.fromhex("F07E7F0901F7"))])
    audio = sound_of(reset, track([(1500, 1900, 69, 90)], [(0, midi.bend(0, 0))], port=1))
    assert key_of(between(audio, 100, 500)) == pytest.approx(60, abs=0.15)
    assert key_of(between(audio, 1500, 1900)) == pytest.approx(67, abs=0.15)


def test_a_tutti_is_turned_down_instead_of_clipped(sound_of):
    chord = [(0, 400, key, 127) for key in range(48, 80, 4)]
    audio = sound_of(*(track(chord, channel=channel) for channel in range(7)))
    assert np.abs(audio).max() == pytest.approx(10 ** (-1 / 20), abs=0.01)
    assert np.count_nonzero(np.abs(audio) > np.abs(audio).max() - 0.0001) < 5


def test_the_last_note_dies_away(sound_of):
    audio = sound_of(track([(0, 500, 69, 100)], [(0, FLUTE)]))
    assert level(between(audio, 502, 520)) > level(between(audio, 400, 500)) / 4
    assert np.abs(audio[-100:]).max() < 0.001


def test_a_muted_track_is_left_out(sound_of):
    audio = sound_of(track([(0, 200, 60, 90)], muted=True), track([(700, 900, 64, 90)], channel=1))
    assert onsets_ms(audio) == pytest.approx([700], abs=8)


def test_without_fluidsynth_a_sound_font_gives_way_to_the_simple_synth(tmp_path, monkeypatch):
    monkeypatch.setattr(choice, "fluidsynth_library", lambda: None)
    (font := tmp_path / "font.sf2").write_bytes(b"RIFF\4\0\0\0sfbk")
    warnings = []
    for soundfont in (None, font):
        export_wav(layer(track([(0, 300, 69, 90)])), tmp_path / "out.wav", soundfont, warnings.append)
        assert key_of(read_wav(tmp_path / "out.wav")) == pytest.approx(69, abs=0.05)
    assert len(warnings) == 1
    assert "needs FluidSynth" in warnings[0]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (None, "cannot be read"),
        (b"words", "not a sound font"),
        (b"RIFF\0\0\1\0sfbk", "cut off"),
        pytest.param(b"RIFF\4\0\0\0sfbk", "cannot load", marks=pytest.mark.needs("fluidsynth")),
    ],
)
def test_a_bad_sound_font_is_named_and_the_old_file_is_kept(tmp_path, content, problem):
    score = write_score(tmp_path / "score.svg", Score("", "", (layer(track([(0, 100, 60, 90)])),)))
    if content:
        (tmp_path / "font.sf2").write_bytes(content)
    (tmp_path / "out.wav").write_bytes(b"old")
    result = run("ictus", "export", score, "-o", tmp_path / "out.wav", "--soundfont", tmp_path / "font.sf2")
    assert result.returncode == 1
    assert "font.sf2" in result.stderr
    assert problem in result.stderr
    assert (tmp_path / "out.wav").read_bytes() == b"old"


def test_a_piece_too_long_for_the_format_is_refused_at_once(tmp_path):
    with pytest.raises(IctusError, match="6 hours"):
        export_wav(layer(track([(0, 7 * 3_600_000, 60, 90)])), tmp_path / "out.wav", NO_SOUNDFONT, pytest.fail)
    assert not list(tmp_path.iterdir())
