import gzip
from dataclasses import replace
from fractions import Fraction

import pytest
from lxml import etree

from ictus.formats.svg.check import SCHEMA_PATH, check_score
from ictus.formats.svg.names import SCORE, score_elements
from ictus.formats.svg.reader import open_score_file
from ictus.model.bars import Bar, Beat, Mark, Metre, Movement, Text
from ictus.model.errors import IctusError
from ictus.model.input_voice import Controls, Cue, InputChord, InputNote, InputVoice, Run
from ictus.model.score import Notehead, Score, Symbol
from ictus.model.timeline import notes_of
from support.scores import inline, melody, moment, write_score, write_svg

BEATS = (Beat(0, Fraction(3, 2)), Beat(500, Fraction(3, 2), fermata=True))
FIRST = replace(
    melody([60, 62, 60, 62], ids="abab"),
    bars=(Bar("1", 0, 1, 0, 1000, Metre(6, 8), BEATS, -2, True), Bar("1", 0, 2, 1000, 1000)),
    marks=(Mark("A", 0),),
    movements=(Movement("I. <Grave> & 序", 0),),
    texts=(Text("lyric", " la\n", 5),),
)
NOTE = InputNote(60, Cue((Run(0, 2, "scaled", 10, "holdAll", 1.5, "fade"),)), Cue(stops=(0,)))
FULL = Score(
    'Title "[b]&',
    "Fauré",
    (FIRST, melody([60, 62], ids="ab", name="slow", note_ms=700)),
    {"a": Symbol((Notehead("n1", 60),), "Al-"), "unplayed": Symbol()},
    (InputVoice("Keys", (InputChord("a", 0, 500, (NOTE,), {0: Controls("expression", None, "speed")}),)),),
)


@pytest.fixture
def path(tmp_path):
    return write_score(tmp_path / "score.svg", FULL)


def test_everything_in_a_score_comes_back(path):
    assert open_score_file(path).score() == FULL


def test_what_we_write_passes_the_schema_and_the_check(path):
    schema = etree.XMLSchema(file=str(SCHEMA_PATH))
    elements = list(score_elements(open_score_file(path).root, "midi", "temporal-information"))
    assert len(elements) == 1 + 3 * 2
    for element in elements:
        schema.assertValid(element)
    assert check_score(open_score_file(path)) == []


def test_another_format_can_take_the_types_into_its_own_namespace():
    schema = etree.XMLSchema(
        etree.fromstring(
            f"""<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:x" xmlns="urn:x">
            <xs:include schemaLocation="{SCHEMA_PATH.with_name("types.xsd").as_uri()}"/>
            <xs:element name="midi" type="Definition"/></xs:schema>"""
        )
    )
    assert schema.validate(etree.fromstring(f'<midi xmlns="urn:x"><moments>{moment(5)}</moments></midi>'))
    assert not schema.validate(etree.fromstring(f'<midi xmlns="urn:x"><moments>{moment(0)}</moments></midi>'))


def test_only_a_pass_that_differs_has_its_own_definition(path):
    root = etree.parse(path).getroot()
    assert [child.tag.rpartition("}")[2] for child in root[:2]] == ["defs", "temporal-information"]
    assert root.nsmap["score"] == SCORE
    # The second "a" also ends the note before it; the second "b" is as the first.
    assert [len(entry) for entry in root[1][0][0]] == [0, 0, 1, 0, 1]


@pytest.mark.parametrize(
    "resave",
    [
        gzip.compress,
        lambda data: data.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda data: b"\r\n" + data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"score:", b"s:").replace(b"xmlns:score", b"xmlns:s"),
        lambda data: data.replace(b"><", b">\n  <!-- a remark -->\n  <"),
        lambda data: data.replace(b"<moments>", b'<moments xmlns="urn:other" id="moments7">'),
    ],
)
def test_a_score_saved_by_another_tool_is_the_same_score(path, resave):
    path.write_bytes(resave(path.read_bytes()))
    assert open_score_file(path).score() == FULL
    assert check_score(open_score_file(path)) == []


def test_a_layer_is_chosen_by_name_or_number(path):
    file = open_score_file(path)
    assert [file.layer(name).name for name in (None, "SLOW", "2")] == ["metronomic", "slow", "slow"]
    with pytest.raises(IctusError, match="metronomic, slow"):
        file.layer("fast")


def test_temporal_information_alone_is_enough(tmp_path):
    entry = f'<midi-msgs event-id="a"><moments>{moment(40, on=[61])}</moments></midi-msgs>'
    body = f"<score:temporal-information><performance><track>{entry}</track></performance></score:temporal-information>"
    file = open_score_file(write_svg(tmp_path / "a.svg", body + '<circle id="a"/>'))
    assert [(note.key, note.event_id) for note in notes_of(file.layer())] == [(61, "a")]


def test_inline_timing_alone_plays_in_document_order(tmp_path):
    body = "".join(f"<g>{inline(moment(10, on=[key]))}{inline(moment(30, on=[key]))}</g>" for key in (60, 62))
    file = open_score_file(write_svg(tmp_path / "a.svg", body))
    assert [[note.onset_ms for note in notes_of(layer)] for layer in file.score().layers] == [[0, 10], [0, 30]]


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda data: data[: len(data) // 2], "cut off"),
        (lambda data: b"", "empty"),
        (lambda data: b"MThd\0\0\0\6\xff\xfe", "not an SVG score"),
        (lambda data: b"<score-partwise/>", "ictus render"),
        (lambda data: b"<svg><g/></svg>", "graphics only"),
        (lambda data: data.replace(b'version="1" ', b'version="2" '), "Upgrade"),
        (lambda data: data.replace(b'<g id="b"', b'<g id="c"'), 'no symbol with the id "b"'),
    ],
)
def test_a_bad_file_is_refused_by_name(path, spoil, complaint):
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(IctusError, match=complaint) as caught:
        open_score_file(path).score()
    assert caught.value.path == path
