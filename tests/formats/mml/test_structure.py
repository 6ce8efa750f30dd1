import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.formats.mml.documents import read_album
from ictus.model.errors import IctusError
from ictus.model.timeline import messages_of
from support.commands import SCORES, run
from support.mml import Played


def bars_with_notes(played):
    return sorted({int(bar.number) for bar in played.layer.bars if bar.onset_ms in played.onsets})


def test_nested_repetition_in_a_tag():
    assert Played("<div (bar (note 2D:4)4)5>").keys == [38] * 20


@pytest.mark.parametrize(
    ("tag", "bars"),
    [
        ("<div (bar)5>", [1, 2, 3, 4, 5]),
        ("<div (bar(range 6:10)5>", [6, 7, 8, 9, 10]),
        ("<div (bar(range 6:10 exclude 7)5>", [6, 8, 9, 10]),
        ("<div (bar(range 16:24 exclude 20:22)9>", [16, 17, 18, 19, 23, 24]),
        ('<div range="2:4" exclude="3">', [2, 4]),
    ],
)
@pytest.mark.parametrize("content", ["C:1", "C:1</div>", "<bar>C:1</bar></div>"])
def test_ranges_of_bars(tag, bars, content):
    assert bars_with_notes(Played(tag + content)) == bars


def test_an_excluded_bar_can_be_written_afterwards():
    assert Played("<div (bar(range 1:3 exclude 2)3>C:1 <bar 2>D:1 <bar>E:1").keys == [60, 62, 60, 64]


def test_a_declared_span_repeats_exactly():
    played = Played(
        '<bar 2>D:2 B:4 <span declare id="one"><bind><slur>5(B An):8</slur></bind></span></bar> <octave>2'
        '<bar 3>D:2 <beat 4 repeat id="one"></bar>'
    )
    assert list(zip(played.onsets, played.keys, strict=True))[-3:] == [(2000, 38), (3500, 83), (3750, 81)]
    assert (len(played.drawn("slur")), len(played.drawn("beam"))) == (2, 2)


def test_a_repeated_division_follows_on():
    assert bars_with_notes(Played('<div declare id="a"><bar 1>C:1<bar 2>D:1</div><div repeat id="a">')) == [1, 2, 3, 4]


def test_a_slur_can_begin_on_a_named_note_and_end_in_a_later_bar():
    played = Played('<bar 6>F G (A F C):16 G <beat 3:2><slur id="5" begin> <bar 7>D <slur id="5" end>B:4</slur> C')
    ids = [f"#{note.event_id}" for note in played.notes]
    assert [(slur.get("startid"), slur.get("endid")) for slur in played.drawn("slur")] == [(ids[3], ids[7])]


def test_instruments_share_bars_and_accents_shape_a_roll():
    played = Played(
        "<bar 5>... <div> :8 <ins>snare\n<octave>3 <bar 6 (:16)8>D <accent> 65 70 75 80 85 90 95 100</accent>"
        "<bar 7>... <ins>crash\n<bar 6>(R:4)3 Fs </div>"
    )
    roll, crash = played.notes[:8], played.notes[8]
    assert [note.onset_ms - roll[0].onset_ms for note in played.notes] == [*range(0, 1000, 125), 1500]
    assert [note.velocity / roll[-1].velocity for note in roll] == pytest.approx(
        [n / 100 for n in range(65, 101, 5)], 0.01
    )
    assert (roll[0].channel, crash.channel, crash.track != roll[0].track) == (9, 9, True)


def test_beats_without_an_accent_take_the_average():
    first, second, third, fourth = (note.velocity for note in Played("<accent> 2:10 4:20 </accent><bar>(C)4").notes)
    assert (first, third, 2 * second) == (0.75 * fourth, 0.75 * fourth, fourth)


def test_classes_clefs_and_staves():
    played = Played(
        "<head><classes>.basic {\nkey Fs Cs Gs Ds;\ntime 3:4 }</classes></head>"
        "<song><staff.basic>1</staff><bar 1:4>F <staff.basic>2</staff><clef>bass <bar 1>3C</song>"
    )
    assert (played.keys, played.onsets, str(played.layer.bars[0].metre)) == ([49, 66], [0, 0], "3/4")
    assert [each.get("clef.shape") for each in played.drawn("staffDef")] == ["G", "F"]


def test_the_xml_form():
    played = Played(
        '<?xml version="1.0"?><m:mml xmlns:m="http://www.musicmarkup.info/dtd">'
        "<m:head><m:title>A &amp; B</m:title></m:head>"
        '<m:song time="2:4" octave="5" note="8"><m:div tempo="60"><m:instrument type="piccolo"><m:upbeat>G</m:upbeat>'
        '<m:bar barid="pic-1">C:2</m:bar></m:instrument><m:instrument type="cello"/><m:bar barid="vc-1">3C:2</m:bar>'
        "</m:div></m:song></m:mml>"
    )
    assert (played.score.title, played.keys, played.onsets) == ("A & B", [79, 48, 72], [0, 500, 500])
    assert {each.message[1] for each in messages_of(played.layer) if each.message[0] & 0xF0 == 0xC0} == {72, 42}
    assert played.warnings == []


@pytest.mark.parametrize(
    ("lyric", "sung"),
    [
        ("Once up-on <stretch 3>time </stretch> there", ["Once", "up-", "on", "time", "", "", "there", ""]),
        ("Three <squash 2>up on </squash> a", ["Three", "up on", "a", "", "", "", "", ""]),
        ("one two | three", ["one", "two", "", "", "three", "", "", ""]),
        ("one | | two || three", ["one", "", "two", "", "three", "", "", ""]),
    ],
)
def test_lyrics(lyric, sung):
    played = Played(f'<bar 1>(C)4 <lyric verse="1">{lyric}</lyric><lyric verse "2">la</lyric> <bar 2>(D)4')
    symbols = played.score.symbols
    assert [symbols[note.event_id].lyric if note.event_id in symbols else "" for note in played.notes] == sung
    assert [each[0].text for each in played.drawn("verse") if each.get("n") == "2"] == ["la"]


def test_text_bookmarks_and_what_cannot_be_played():
    played = Played(
        '<!ENTITY one SYSTEM "http://example.invalid/wow.wav"><song><text lang="it">Flauto &lt;III&gt;</text>'
        '<bar>C:1<bar><nameloc id="chorus">D:1<clink linkend="chorus">Follow</clink><adsr><wobble></song>'
    )
    assert played.layer.marks == (("chorus", 2000),)
    assert played.drawn("dir")[0].text == "Flauto <III>"
    assert [warning.split()[2] for warning in played.warnings[:4]] == ["<entity>", "<clink>", "<adsr>", "<wobble>"]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "oneday.mml").write_text("<song><bar>C:1</song>")
    (tmp_path / "rabbit.mml").write_text("<mml><head><title>Rabbit</title></head><song><bar>D:1</song></mml>")
    (tmp_path / "script.py").write_text("raise SystemExit")
    return tmp_path


ALBUM = '<album><song src="oneday.mml" id="1"><song src="rabbit.mml" id="2">{}</album>'


def test_an_album_is_a_movement_for_each_song_that_can_be_played(folder):
    passed_over = '<device type="CD" program="5"><song src="lost.mml"><song src="../x.mml"><song src="script.py">'
    played = Played(ALBUM.format(passed_over), folder / "a.alb")
    assert (played.keys, [each.title for each in played.layer.movements]) == ([60, 62], ["oneday", "Rabbit"])
    assert len(played.warnings) == 4


@pytest.mark.parametrize(
    "playlist",
    [
        ALBUM.format("") + '<playlist><song id="2"><song id="1"></playlist>',
        '<playlist>Mine <album href="b.alb"><song id="2"></album><album href="b.alb"><song src="oneday.mml"></album>',
    ],
)
def test_a_playlist_sets_the_order(folder, playlist):
    (folder / "b.alb").write_text(ALBUM.format(""))
    (folder / "a.pla").write_text(playlist)
    assert [path.name for path in read_album(folder / "a.pla", pytest.fail)] == ["rabbit.mml", "oneday.mml"]


def test_an_album_is_performed_as_a_set_list(folder):
    (folder / "a.alb").write_text(ALBUM.format(""))
    result = run("perform", folder / "a.alb", "--headless", "--clock", "virtual", "--out", "null")
    summary = result.stdout + result.stderr
    assert (result.returncode, summary.index("oneday") < summary.index("Rabbit")) == (0, True)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("<bar>\nA  H", 'line 2, column 4: "H" is not a note'),
        ("<bar>A (B", "line 1, column 8: this bracket is never closed"),
        ("<bar>A]", "column 7: this bracket closes nothing"),
        ("<song>(A <song>B)", "column 17: this group began in another song"),
        ("<bar>A <key", "column 8: this tag or comment is not finished"),
        ("<tempo>fast <bar>A", "column 1: <tempo> cannot have"),
        ('<span repeat id="x">', 'nothing is declared as "x"'),
        ("<bar>A:0", "not a length"),
        ("<bar>9B", "out of range"),
        ("<song></song>", "no music"),
        ("<bar>(((C)9999)9999)9999", "limit"),
        ("<bar>((()9999)9999)9999", "limit"),
        ("<bar>" + "(" * 50_000, "limit"),
        ("<div (bar)999999999>C", "limit"),
        ("<bar 1>C<bar 999999999>C", "limit"),
        ("<bar>C:999999999ms", "limit"),
        (
            '<span declare id="0">C</span>'
            + "".join(f'<span declare id="{n + 1}">' + f'<span repeat id="{n}"/>' * 9 + "</span>" for n in range(20)),
            "limit",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_errors_give_their_place(text, complaint):
    with pytest.raises(IctusError, match=complaint):
        Played(text)


PIECES = """
<bar> </bar> <bar|3:8> <bar|0> <beat|2> <beat|1:2> </beat> <div|(bar)2> <div|(bar(range|2:3|exclude|2:3)2> </div>
<div> <span|declare|id="a"> </span> <span|repeat|id="a"> <ins>harp <staff>2</staff> <slur> </slur> <tie> </tie>
<bind> </bind> <slur|end> <triplet> </triplet> <tempo>90 <time>3:8 <key>Efmaj <accent>0|0</accent>
<lyric>a|b</lyric> <stretch|2> <text>p</text> <upbeat> <song> <tick|5> <clef>alto A B:8. 3Cs R 100Hz C:70ms ( )2 )0
[ ] [A|C:2] (D|E)2 ... :16 <tempo|60|gradual="90"|target="3">
""".split()  # noqa: SIM905


@given(st.lists(st.sampled_from(PIECES), max_size=14))
def test_any_order_of_elements_plays_or_is_refused(pieces):
    with contextlib.suppress(IctusError):
        played = Played(" ".join(["<song>", *pieces, "C"]).replace("|", " "))
        assert all(length > 0 for length in played.lengths)


def test_the_example_is_a_round(tmp_path):
    result = run("ictus", "render", SCORES / "frere-jacques.mml", "-o", tmp_path / "a.svg")
    assert (result.returncode, "warning" in result.stderr) == (0, False)
    assert run("ictus", "check", tmp_path / "a.svg").returncode == 0
    notes = Played((SCORES / "frere-jacques.mml").read_text("utf-8")).notes
    flute, oboe = ([note.key for note in notes if note.track == track][:32] for track in (0, 1))
    assert flute == oboe
