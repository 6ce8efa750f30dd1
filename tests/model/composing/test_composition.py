from fractions import Fraction

import pytest

from ictus.model import Chord, Composition, IctusError, Ornament, Rest, midi
from ictus.model.timeline import messages_of, notes_of
from support.composing import scored, solo, spans


def sent(piece, status):
    return [
        (each.time_ms, *each.message[1:]) for each in messages_of(scored(piece).layers[0]) if each.message[0] == status
    ]


def test_durations_rests_and_holds_in_milliseconds():
    piece = solo(Chord(60, 500, hold=0.5), Rest(250), Chord(62, 100, hold=3), Chord(64, 100))
    assert spans(scored(piece).layers[0]) == [(60, 0, 250), (62, 750, 1050), (64, 850, 950)]


def test_a_key_is_let_go_before_it_is_struck_again():
    assert spans(scored(solo(Chord(60, 100, hold=9), Chord(60, 100))).layers[0]) == [(60, 0, 100), (60, 100, 200)]


def test_triplets_never_drift():
    notes = notes_of(scored(solo(*[Chord(60, 1 / 3)] * 901, tempo=70)).layers[0])
    assert notes[900].onset_ms == round(300 * 60_000 / 70)


def test_bars_and_beats_follow_the_tempo():
    piece = solo(*[Chord(60, 1.5)] * 4, tempo=60, metre="6/8")
    piece.set_tempo(120, 3)
    bars = scored(piece).layers[0].bars
    assert [(bar.number, bar.onset_ms, bar.duration_ms) for bar in bars] == [("1", 0, 3000), ("2", 3000, 1500)]
    assert [beat[:2] for beat in bars[1].beats] == [(3000, Fraction(3, 2)), (3750, Fraction(3, 2))]


@pytest.mark.parametrize(
    ("metre", "quarters"), [("6/4", [3, 3]), ("9/8", [1.5] * 3), ("3/8", [0.5] * 3), ("2/2", [2, 2])]
)
def test_beats_are_those_that_a_conductor_gives(metre, quarters):
    (bar,) = scored(solo(Chord(60, sum(quarters)), tempo=60, metre=metre)).layers[0].bars
    assert [beat.quarters for beat in bar.beats] == quarters


def test_an_ornament_is_one_symbol_with_inner_moments():
    ornament = Ornament([Chord(62, 50), Rest(20), Chord(60, 430)])
    entry = scored(solo(ornament)).layers[0].tracks[0].entries[0]
    assert [(each.duration_ms, len(each.note_ons)) for each in entry.definition.moments] == [(50, 1), (20, 0), (430, 1)]


def test_an_envelope_reaches_its_last_value_within_its_own_symbol():
    values = sent(solo(Chord(60, 1000, envelopes={"expression": [0, 100, 50]}), Chord(62, 1000)), midi.CONTROL)
    assert (values[0], values[-1]) == ((0, 11, 0), (999, 11, 50))
    assert (500, 11, 100) in values


def test_two_values_at_one_position_are_a_jump():
    piece = solo(Rest(1000, envelopes={"pedal": [(0, 127), (0.5, 127), (0.5, 0)]}))
    assert sent(piece, midi.CONTROL) == [(0, 64, 127), (500, 64, 0)]


def test_bend_and_key_pressure():
    piece = solo(Chord([60, 64], 10, envelopes={"bend": -8192, "key_pressure": 9}))
    assert sent(piece, midi.BEND) == [(0, 0, 0)]
    assert sent(piece, midi.KEY_PRESSURE) == [(0, 60, 9), (0, 64, 9)]


def test_a_reset_and_a_bank_come_before_the_program_and_the_note():
    reset = bytes.fromhex("F0 7E 7F 09 01 F7")
    piece = solo(Chord(60, 10, sysex=reset, envelopes={0: 8}), voice={"program": 5, "channel": 3})
    assert [each.message for each in messages_of(scored(piece).layers[0])][:4] == [
        reset,
        midi.control(2, midi.BANK, 8),
        midi.program(2, 4),
        midi.note_on(2, 60, 80),
    ]


def test_free_channels_avoid_the_drums_and_those_that_are_asked_for():
    piece = Composition()
    for channel in [None] * 14 + [1]:
        piece.add_voice("V", channel=channel).add(Chord(60, 10))
    assert [note.channel for note in notes_of(scored(piece).layers[0])] == [*range(1, 9), *range(10, 16), 0]
    piece.add_voice("One too many")
    with pytest.raises(IctusError, match='no free channel for the voice "One too many"'):
        scored(piece)


def test_a_layer_has_its_own_speed_loudness_and_symbols_and_its_marks_follow():
    piece = Composition(tempo=60)
    piece.add_layer("free", speed=2, loudness=2)
    voice = piece.add_voice("Solo")
    voice.add(Chord(60, 4, velocity=30), layers={"free": Chord(48, 6, velocity=100)})
    piece.add_mark("A", voice.time)
    voice.add(Chord(62, 4, velocity=30))
    layer = scored(piece).layers[1]
    assert [(note.key, note.onset_ms, note.velocity) for note in notes_of(layer)] == [(48, 0, 127), (62, 3000, 60)]
    assert (layer.marks[0].onset_ms, layer.bars[1].onset_ms) == (3000, 3000)


def test_a_repeat_is_another_pass_through_its_symbol_and_its_bar():
    piece = Composition(tempo=60)
    voice = piece.add_voice("Solo")
    first = voice.add(Chord(60, 4), id="e2")
    voice.repeat(first, Chord(72, 4))
    assert voice.add(Chord(62, 4)) != first
    layer = scored(piece).layers[0]
    assert [(note.key, note.event_id, note.pass_number) for note in notes_of(layer)][:2] == [
        (60, "e2", 1),
        (72, "e2", 2),
    ]
    assert [(bar.number, bar.pass_number) for bar in layer.bars] == [("1", 1), ("1", 2), ("2", 1)]


def test_each_key_of_an_input_voice_starts_what_lies_under_it():
    piece = Composition()
    upper, lower = piece.add_voice("Upper"), piece.add_voice("Lower")
    for event in (Chord(72, 100), Rest(100), Chord(74, 100), Chord(76, 100)):
        upper.add(event)
    lower.add(Chord(40, 400))
    piece.add_input_voice("Player").add(Chord([60, 48], 300), upper, lower)
    notes = scored(piece).input_voices[0].chords[0].notes
    runs = [(note.key, run.track, run.count, note.release.stops) for note in notes for run in note.press.starts]
    assert runs == [(60, 0, 3, (0,)), (48, 1, 1, (1,))]


def late_key(piece, voice):
    player = piece.add_input_voice("Player")
    player.add(Rest(50))
    player.add(Chord(60, 50), voice)


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda piece, voice: Composition(metre="3/4"), "needs a tempo"),
        (lambda piece, voice: Composition(tempo=60, metre="3/5"), "1, 2, 4, 8, 16 or 32"),
        (lambda piece, voice: Composition(tempo=0), "from 1 to 2,000"),
        (lambda piece, voice: scored(Composition()), "no symbols"),
        (lambda piece, voice: piece.add_voice("V", channel=0), "from 1 to 16"),
        (lambda piece, voice: piece.add_layer("written"), "already a layer"),
        (lambda piece, voice: piece.set_tempo(60, 0), "in milliseconds"),
        (lambda piece, voice: piece.add_mark("Z", 100), "past the music"),
        (lambda piece, voice: voice.add(60), "a Chord, a Rest or an Ornament"),
        (lambda piece, voice: voice.add(Rest(1), id="a b"), "an id cannot be"),
        (lambda piece, voice: voice.add(Rest(1), id="e1"), "is taken"),
        (lambda piece, voice: voice.add(Rest(1), layers={"x": Rest(1)}), "there is none yet"),
        (lambda piece, voice: voice.add(Chord(60, 0.25)), "Without a tempo, durations are in milliseconds"),
        (lambda piece, voice: voice.add(Rest(86_400_000)), "24 hours"),
        (lambda piece, voice: voice.repeat("x"), "an id that add has returned"),
        (lambda piece, voice: voice.repeat(voice.add(Rest(9)), Chord(60, 9)), "a rest cannot strike"),
        (lambda piece, voice: piece.add_input_voice("P").add(Chord(60, 9)), "cannot start 0 voices"),
        (lambda piece, voice: Composition().add_input_voice("P").add(Chord(60, 9), voice), "of this composition"),
        (late_key, "has no symbol there"),
    ],
)
def test_errors(act, words):
    piece = Composition()
    voice = piece.add_voice("Solo")
    voice.add(Chord(60, 100))
    with pytest.raises(IctusError) as caught:
        act(piece, voice)
        scored(piece)
    assert words in str(caught.value)
