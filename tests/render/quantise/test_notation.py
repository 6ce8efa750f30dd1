import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.formats.mei.tree import MEI, find_all
from ictus.formats.svg.check import check_score
from ictus.formats.svg.reader import open_score_file
from ictus.formats.xml import XML_ID
from ictus.model.input_voice import InputChord, InputNote, InputVoice
from ictus.model.score import Layer, Score, Track
from ictus.model.timeline import notes_of
from ictus.model.track_builder import TrackBuilder
from ictus.render.interpret.interpreter import interpret
from ictus.render.pipeline import render_piece
from ictus.render.quantise.notation import notate
from support.scores import melody
from support.timed import ignored, line, message, meta, notes, pitches, read, smf_of, unexpected, written

THIRD = Fraction(1, 3)
COMMON_BARS = read("smf", smf_of(notes((0, 16, 60)))).layers[0].bars


def notated(*tracks):
    return notate(read("smf", smf_of(*tracks)), unexpected)


def metre(beats, unit):
    return meta(0, "time_signature", numerator=beats, denominator=unit)


@pytest.mark.parametrize(
    ("signature", "lengths", "expected"),
    [
        ((4, 4), [1.5, 0.5, 0.75, 0.25, 1], "4. 8 8. 16 4"),
        ((4, 4), [1, 2, 1, 3, 2, 3], "4 2 4 | 2. 4~ | 4 2."),
        ((4, 4), [0.5, 1, 1, 1, 0.5], "8 4 8~ 8 4 8"),
        ((4, 4), [THIRD] * 3 + [2 * THIRD, THIRD] + [2 * THIRD] * 3, "3(8 8 8) 3(4 8) 3(4 4 4)"),
        ((2, 4), [Fraction(1, 5)] * 5 + [0.5] + [THIRD / 2] * 3, "5(16 16 16 16 16) 8 3(16 16 16)"),
        ((2, 4), [Fraction(1, 7)] * 7 + [1], "7(16 16 16 16 16 16 16) 4"),
        ((3, 4), [1.5, 1.5, 1, 2], "4. 8~ 4 | 4 2"),
        ((6, 8), [1.5, 1.5, 1, 1, 1, 3], "4. 4. | 4 8~ 8 4 | 2."),
        ((2, 2), [2, 1, 1, 4], "2 4 4 | 1"),
        ((5, 8), [1, 1.5, 2.5], "4 4. | 2~ 8"),
    ],
)
@pytest.mark.parametrize("gate", [1, 0.9])
def test_rhythms_are_written_as_a_musician_writes_them(signature, lengths, expected, gate):
    played = [(onset, length * gate, key) for onset, length, key in line(lengths)]
    assert written(notated([metre(*signature), *notes(*played)]).mei) == expected


def test_rests_show_the_beats_and_an_empty_bar_has_one():
    assert written(notated(notes((0, 1, 72), (3, 1, 72), (10.5, 0.5, 72))).mei) == "4 r4 r4 4 | R | r2 r8 8 r4"


def test_short_notes_are_staccato_and_not_full_of_rests():
    mei = notated([metre(2, 4), *notes(*((at / 2, 0.15, 72) for at in range(4)))]).mei
    assert (written(mei), len(find_all(mei, "artic"))) == ("8 8 8 8", 4)


def test_a_crushed_note_is_a_grace_note_and_a_rolled_chord_is_a_chord():
    rolled = [(2 + step * 0.08, 2 - step * 0.08, key) for step, key in enumerate((60, 64, 67, 72))]
    steady = line([1] * 12, start=4)
    mei = notated(notes((0, 0.9, 72), (0.92, 0.08, 73), (1, 1, 74), *rolled, *steady)).mei
    assert written(mei).startswith("4 g 4 2 |")


def test_three_against_two_is_written_so():
    mei = notated([metre(1, 4), *notes(*line([THIRD] * 3, [72, 74, 76]), *line([0.5] * 2, [43, 48]))]).mei
    assert (written(mei), written(mei, 2)) == ("3(8 8 8)", "8 8")


def test_a_held_note_has_a_voice_of_its_own():
    piece = notated(notes((0, 4, 64), *line([1] * 4, [72, 74, 76, 77])))
    assert (written(piece.mei), written(piece.mei, layer=2)) == ("4 4 4 4", "1")
    assert [(track.name, track.staff) for track in piece.score.layers[0].tracks] == [("Piano", 1), ("Piano voice 2", 1)]


def test_the_hands_are_not_simply_parted_at_middle_c():
    piece = notated(notes(*line([0.5] * 8, [48, 55, 60, 64, 62, 60, 55, 48]), *line([2, 2], [79, 76])))
    assert (pitches(piece.mei), pitches(piece.mei, 2)) == ("g5 e5", "c3 g3 c4 e4 d4 c4 g3 c3")
    assert [track.name for track in piece.score.layers[0].tracks] == ["Piano upper", "Piano lower"]
    assert [clef.get("shape") for clef in find_all(piece.mei, "clef")] == ["G", "F"]


@pytest.mark.parametrize(
    ("keys", "signature", "expected"),
    [
        ([64, 66, 68, 69, 71, 73, 75, 76], "4s", "e4 f#4 g#4 a4 b4 c#5 d#5 e5"),
        ([63, 65, 67, 68, 70, 72, 74, 75], "3f", "eb4 f4 g4 ab4 bb4 c5 d5 eb5"),
        ([62, 65, 69, 70, 69, 61, 62, 62], "1f", "d4 f4 a4 bb4 a4 c[#]4 d4 d4"),
    ],
)
def test_the_key_is_found_from_the_notes(keys, signature, expected):
    mei = notated(notes(*line([1] * 8, keys))).mei
    assert (find_all(mei, "keySig")[0].get("sig"), pitches(mei)) == (signature, expected)


def test_an_accidental_lasts_for_its_bar():
    played = notes(*line([1] * 8, [65, 65, 66, 67, 65, 64, 62, 67]))
    assert pitches(notated([meta(0, "key_signature", key="G"), *played]).mei) == "f[n]4 f4 f[#]4 g4 f[n]4 e4 d4 g4"


def test_drums_have_their_staff_with_the_feet_below():
    mei = notated([metre(2, 4), *notes((0, 0.1, 36), *((at / 2, 0.1, 42) for at in range(4)), channel=9)]).mei
    assert (find_all(mei, "clef")[0].get("shape"), written(mei), written(mei, layer=2)) == ("perc", "8 8 8 8", "4 s4")
    assert [note.get("head.shape") for note in find_all(mei, "note")] == ["x"] * 4 + [None]


def test_words_and_signs_are_on_the_page():
    events = [meta(0, "lyrics", text="Hal"), meta(1, "lyrics", text="lo "), meta(1, "marker", text="A")]
    events += [meta(0, "set_tempo", tempo=600_000), message(0, "control_change", control=64, value=127)]
    piece = notated([*events, *notes(*line([1, 3]), velocity=50)])
    texts = {
        name: ["".join(e.itertext()) for e in find_all(piece.mei, name)] for name in ("syl", "reh", "dynam", "tempo")
    }
    assert texts == {"syl": ["Hal", "lo"], "reh": ["A"], "dynam": ["p"], "tempo": ["\ueca5 = 100"]}
    assert [symbol.lyric for symbol in piece.score.symbols.values()] == ["Hal-", "lo"]
    assert len(find_all(piece.mei, "pedal")) == 1


def test_a_waltz_played_freely_finds_its_own_bars():
    chance, now, played = random.Random(2), 0.3, []
    for beat in range(36):
        pace = 1.23 + 0.006 * beat + chance.uniform(-0.05, 0.05)
        chord = [(2.7, 76), (0.9, 36)] if beat % 3 == 0 else [(0.5, 52), (0.5, 55)]
        played += [(now + chance.uniform(0, 0.03), length * pace, key) for length, key in chord]
        now += pace
    piece = notated(notes(*played))
    assert written(piece.mei) == " | ".join(["2."] * 12)
    layer = piece.score.layers[0]
    basses_ms = [note.onset_ms for note in notes_of(layer) if note.key == 36]
    assert [bar.onset_ms for bar in layer.bars] == pytest.approx(basses_ms, abs=20)


@given(
    st.sampled_from([(4, 4), (3, 4), (6, 8), (7, 8), (3, 2), (12, 16)]),
    st.lists(st.tuples(st.integers(0, 96), st.integers(1, 40), st.integers(21, 108)), min_size=1, max_size=25),
)
def test_the_page_says_what_is_played(signature, played):
    played = {key: (Fraction(onset, 12), Fraction(length, 12), key) for onset, length, key in played}
    piece = notated([metre(*signature), *notes(*played.values())])
    read_back = notes_of(interpret(piece.mei, ignored).layers[0])
    assert sorted(note.key for note in read_back) == sorted(played)
    heads = {each.get(XML_ID): each for each in find_all(piece.mei, "note", "chord")}
    assert all(note.event_id in heads for note in notes_of(piece.score.layers[0]))
    for measure in find_all(piece.mei, "measure"):
        assert len({sum(map(quarters, layer)) for layer in find_all(measure, "layer")} - {0}) <= 1


def quarters(element):
    if element.get("dur"):
        plain = Fraction(8) if element.get("dur") == "breve" else Fraction(4, int(element.get("dur")))
        return 0 if element.get("grace") else plain * (Fraction(3, 2) if element.get("dots") else 1)
    return sum(map(quarters, element)) * Fraction(int(element.get("numbase", 1)), int(element.get("num", 1)))


def test_given_voices_keep_their_layers_and_a_repeat_gets_its_sign(tmp_path):
    layer = replace(melody([60, 62, 60, 62, 64], note_ms=1000, ids=["a", "b", "a", "b", "c"]), bars=COMMON_BARS)
    cues = InputVoice("Player", (InputChord("cue", 0, 1000, (InputNote(72),)),))
    piece = notate(Score("", "", (layer,), input_voices=(cues,)), unexpected, keep_voices=True)
    assert piece.score.layers == (layer,)
    assert (written(piece.mei), written(piece.mei, 2)) == ("2 r2 | R", "2 2 | 2 r2")
    assert [measure.get("right") for measure in piece.mei.iter(MEI + "measure")] == ["rptend", "end"]
    render_piece(piece, tmp_path / "a.svg", warn=unexpected)
    assert check_score(open_score_file(tmp_path / "a.svg")) == []
    assert b"undrawn" not in (tmp_path / "a.svg").read_bytes()


@given(st.lists(st.tuples(st.integers(1, 1500), st.booleans()), min_size=1, max_size=12), st.booleans())
def test_every_given_chord_is_drawn_under_its_id(symbols, with_bars):
    builder, now_ms = TrackBuilder(), 0
    for index, (length_ms, rest) in enumerate(symbols):
        builder.symbol(f"note-{index}", now_ms, now_ms + length_ms, rest=rest)
        if not rest:
            builder.note(now_ms, now_ms + length_ms, 0, 60 + index, 80)
        now_ms += length_ms
    layer = Layer("a", (Track("A", builder.entries()),), COMMON_BARS[:1] if with_bars else ())
    piece = notate(Score("", "", (layer,)), unexpected, keep_voices=True)
    drawn = {note.get(XML_ID) for note in find_all(piece.mei, "note")}
    assert drawn >= {f"note-{index}" for index, (_, rest) in enumerate(symbols) if not rest}
    assert piece.score.layers[0].tracks == layer.tracks
