from dataclasses import replace

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from lxml import etree

from ictus.formats.svg.check import check_score
from ictus.formats.svg.geometry import Geometry
from ictus.formats.svg.reader import open_score_file
from ictus.model import Chord, Composition, Ornament, Rest
from ictus.model.bars import Movement, Text
from ictus.model.score import Layer, Score, Symbol, Track
from ictus.model.timeline import messages_of, notes_of
from ictus.render.options import RenderOptions
from ictus.render.pipeline import render_file, render_piece
from ictus.render.proportional.drawer import draw
from support.commands import SCORES
from support.composing import SPACE, Sheet, scored, solo
from support.scores import melody

PROPORTIONAL = RenderOptions(notation="proportional")


def sheet_of(piece, **options):
    return Sheet(draw(piece if isinstance(piece, Score) else scored(piece), RenderOptions(**options), pytest.fail))


def test_space_is_time():
    sheet = sheet_of(solo(Chord("G4", 300), Chord("A4", 900), Chord("B4", 600), Chord("C5", 300)))
    first, second, third, fourth = (sheet.head(f"e{number}").left for number in range(1, 5))
    assert third - second == pytest.approx(3 * (second - first), abs=4)
    assert fourth - third == pytest.approx(2 * (second - first), abs=4)


def test_a_line_lasts_as_long_as_the_key_is_down():
    sheet = sheet_of(solo(Chord("G4", 1000, hold=0.5), Chord("A4", 1000)))
    line = sheet.box(sheet.all("duration", within=sheet.by_id["e1"])[0])
    assert line.right == pytest.approx((sheet.head("e1").left + sheet.head("e2").left) / 2, abs=SPACE / 2)


@pytest.mark.parametrize(
    ("keys", "line_from_top"), [("F5", 0), ("B4", 2), ("E4", 4), ("C4", 5), ("A3 C3", 0), ("G2", 4), ("F#5", 0)]
)
def test_a_head_stands_on_its_line(keys, line_from_top):
    sheet = sheet_of(solo(*(Chord(key, 1000) for key in keys.split())))
    staff, head = sheet.box(sheet.all("staff")[0][0]), sheet.head("e1")
    assert (head.top + head.bottom) / 2 == pytest.approx(staff.top + line_from_top * SPACE, abs=3)


def test_a_natural_is_shown_soon_after_an_accidental_on_the_same_line():
    sheet = sheet_of(solo(*(Chord(key, 200) for key in ("F#4", "F#4", "F4", "F4", "G4", "D4", "A4", "B4"))))
    assert [len(sheet.all("accidental", within=sheet.by_id[f"e{n}"])) for n in range(1, 5)] == [1, 1, 1, 0]


chords = st.builds(
    Chord,
    st.one_of(st.sets(st.integers(58, 68), min_size=1), st.sets(st.integers(0, 127), min_size=1, max_size=5)),
    st.sampled_from([3, 20, 45, 110, 400, 1500]),
    velocity=st.integers(1, 127),
    hold=st.sampled_from([0.3, 1, 9]),
    envelopes=st.sampled_from([None, None, {"bend": [0, 4000]}, {"key_pressure": [0, 90], "pedal": 127}]),
)
events = st.one_of(
    chords, chords, st.builds(Rest, st.integers(1, 900)), st.builds(Ornament, st.lists(chords, min_size=1, max_size=4))
)


@settings(max_examples=25, phases=[Phase.generate])
@given(
    st.lists(
        st.tuples(st.sampled_from([1, 1, 2, 10]), st.lists(events, min_size=1, max_size=8)), min_size=1, max_size=3
    )
)
def test_every_note_is_drawn_and_nothing_collides(voices):
    piece = Composition()
    for channel, own in voices:
        voice = piece.add_voice("Bass clarinet in B flat", channel=channel)
        for event in own:
            voice.add(event)
    score = scored(piece)
    sheet = sheet_of(score)
    assert len(sheet.all("notehead")) == len(notes_of(score.layers[0]))
    assert sheet.collisions() == []


def test_all_keys_at_once_do_not_collide():
    assert sheet_of(solo(Chord(range(128), 500), Chord(range(40, 90), 500))).collisions() == []


@pytest.mark.parametrize("name", ["Chopin_op10_no3_p04", "Mozart_K331_1st-mov_p07"])
def test_human_playing_does_not_collide_and_shows_its_pedal(corpus, tmp_path, name):
    render_file(corpus / "vienna4x22" / "midi" / f"{name}.mid", tmp_path / "score.svg", PROPORTIONAL)
    file = open_score_file(tmp_path / "score.svg")
    sheet = Sheet(file.root)
    assert len(sheet.all("notehead")) == len(notes_of(file.layer()))
    assert sheet.collisions() == []
    assert "pedal" in sheet.words()


def test_a_notated_source_has_each_symbol_once_and_plays_as_on_staves(tmp_path):
    for notation in ("staff", "proportional"):
        render_file(SCORES / "fuer-elise.musicxml", tmp_path / f"{notation}.svg", RenderOptions(notation=notation))
    staff, file = open_score_file(tmp_path / "staff.svg"), open_score_file(tmp_path / "proportional.svg")
    sheet = Sheet(file.root)
    assert check_score(file) == []
    assert [messages_of(layer) for layer in file.score().layers] == [messages_of(each) for each in staff.score().layers]
    assert len(sheet.all("notehead")) == sum(note.pass_number == 1 for note in notes_of(file.layer()))
    assert sheet.collisions() == []
    geometry = Geometry(file.root)
    boxes = [geometry.symbol_boxes(index, file.inline) for index in range(len(geometry.systems))]
    assert sorted(event_id for each in boxes for event_id in each) == sorted(file.inline)


def test_a_first_ending_is_explained_and_the_ruler_leaps():
    piece = Composition()
    voice = piece.add_voice("Solo")
    ids = [voice.add(Chord(key, 1000)) for key in (60, 62, 64)]
    for event_id in ids[:2]:
        voice.repeat(event_id)
    voice.add(Chord(65, 1000))
    sheet = sheet_of(piece)
    assert "again from 0:00 to 0:02" in sheet.words()
    assert [each for each in sheet.words(sheet.all("ruler")[0]) if "." not in each] == [
        "0:00",
        "0:01",
        "0:02",
        "0:05",
        "0:06",
    ]
    assert len(sheet.all("repeat")) == 2


def test_an_ostinato_under_new_music_is_grey():
    piece = solo(*(Chord(72 + step, 500) for step in range(4)))
    bass = piece.add_voice("Bass")
    event_id = bass.add(Chord(40, 500))
    for _ in range(3):
        bass.repeat(event_id)
    sheet = sheet_of(piece)
    assert len(sheet.all("notehead", within=sheet.all("again")[0])) == 3
    assert len(sheet.all("notehead", within=sheet.by_id[event_id])) == 1


def test_an_ornaments_main_note_has_the_full_head():
    sheet = sheet_of(solo(Ornament([Chord(74, 90), Chord(71, 90), Chord(72, 900)])))
    first, second, main = (sheet.box(head).width for head in sheet.all("notehead"))
    assert first == pytest.approx(second) and main > 1.3 * first


def test_drums_input_voices_lyrics_and_switches_are_named():
    piece = Composition("<b> & 夜")
    drums, singer = piece.add_voice("Kit", channel=10), piece.add_voice("Alto")
    drums.add(Chord([38, 42], 500))
    singer.add(Chord(60, 500), lyric="a<b")
    singer.add(Chord(62, 500, program=20, sysex=b"\xf0\x7d\xf7", envelopes={3: [0, 99]}))
    piece.add_input_voice("Player").add(Chord(48, 1000), singer)
    piece.add_mark("Coda", 500)
    sheet = sheet_of(piece)
    wanted = {"<b> & 夜", "Snare", "Closed hi-hat", "Alto", "Player", "a<b", "sysex, program 20", "CC 3", "Coda"}
    assert wanted <= set(sheet.words())
    assert len(sheet.all("notehead", within=sheet.all("input-chord")[0])) == 1


def test_movements_texts_and_symbols_that_the_first_layer_lacks(tmp_path):
    first = replace(
        melody([60, 62, 64, 65]),
        movements=(Movement("Adagio", 0), Movement("Presto", 1000)),
        texts=(Text("cue", "lights", 500), Text("copyright", "Public domain", 0)),
    )
    score = Score("", "", (first, melody([60, 70], name="other", ids=["e1", "x"])), {"unplayed": Symbol()})
    warnings = []
    render_piece(score, tmp_path / "score.svg", warn=warnings.append)
    assert len(warnings) == 1 and '"unplayed"' in warnings[0]
    file = open_score_file(tmp_path / "score.svg")
    sheet = Sheet(file.root)
    assert check_score(file) == []
    assert [len(sheet.all("notehead", within=system)) for system in sheet.all("system")] == [2, 2, 1]
    assert {"Adagio", "Presto", "other", "lights", "Public domain"} <= set(sheet.words())


def test_a_score_without_notes_has_an_empty_staff():
    assert len(sheet_of(Score("", "", (Layer("empty", (Track("None", ()),)),))).all("staff")) == 1


def test_an_hour_of_silence_takes_a_few_systems():
    quick = [Chord(60 + step % 12, 60) for step in range(50)]
    assert len(sheet_of(solo(*quick, Rest(3_600_000), *quick)).all("system")) < 25


def test_the_page_grows_in_step_with_the_piece_and_is_the_same_each_time():
    def markup(count):
        return etree.tostring(sheet_of(solo(*(Chord(60 + step * 7 % 19, 150) for step in range(count)))).root)

    small, medium, large = markup(200), markup(400), markup(800)
    assert len(large) - len(medium) == pytest.approx(2 * (len(medium) - len(small)), rel=0.15)
    assert markup(200) == small


@pytest.mark.parametrize(("width_mm", "size_mm"), [(80, 20), (80, 7.2), (2000, 3)])
def test_any_page_holds_its_music(width_mm, size_mm):
    piece = solo(*(Chord([50 + step, 70 - step % 5], 200) for step in range(12)))
    piece.add_voice("A name that is far too long for any margin whatever").add(Chord(30, 900))
    assert sheet_of(piece, page_width_mm=width_mm, staff_size_mm=size_mm).collisions() == []
