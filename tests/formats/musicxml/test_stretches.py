import re
from pathlib import Path

from lxml import etree

from ictus.formats.musicxml import read_musicxml
from ictus.formats.musicxml.stretches import cut
from ictus.render.engraving.importing import _stretches_to_mei, to_mei

CHANGES = {
    0: "<divisions>1</divisions><key><fifths>0</fifths></key><time><beats>2</beats><beat-type>4</beat-type></time>",
    3: "<clef><sign>F</sign><line>4</line></clef>",
    6: "<key><fifths>-2</fifths></key><time><beats>1</beats><beat-type>2</beat-type></time>",
    8: "<clef><sign>G</sign><line>2</line></clef>",
}


def text_with(notations):
    def measure(index):
        attributes = f"<attributes>{CHANGES[index]}</attributes>" if index in CHANGES else ""
        note = "<pitch><step>C</step><octave>4</octave></pitch><duration>2</duration><type>half</type>"
        marks = f"<notations>{notations.get(index, '')}</notations>"
        return f'<measure number="{index + 1}" id="bar{index + 1}">{attributes}<note>{note}{marks}</note></measure>'

    listing = '<part-list><score-part id="P1"><part-name>Viol</part-name></score-part></part-list>'
    text = f'<score-partwise>{listing}<part id="P1">{"".join(map(measure, range(12)))}</part></score-partwise>'
    return read_musicxml(text.encode(), Path("viol.xml"), print).for_verovio()


def music(mei):
    return re.sub(
        r'</?section[^>]*>|<expansion[^>]*>| xml:id="\w+"',
        "",
        etree.tostring(mei.find(".//{*}score"), encoding="unicode"),
    )


def test_stretches_import_as_the_whole_does():
    text = text_with({3: '<tied type="start"/>', 4: '<tied type="stop"/>'})
    stretches = cut(text, least_characters=1)
    assert [stretch.last for stretch in stretches] == ["bar2", "bar4", "bar6", "bar8", "bar10", None]
    assert music(_stretches_to_mei(stretches)) == music(to_mei(text, "musicxml"))


def test_no_cut_is_made_under_a_slur():
    text = text_with({1: '<slur type="start"/>', 8: '<slur type="stop"/>'})
    assert [stretch.last for stretch in cut(text, least_characters=1)] == ["bar9", "bar10", None]


def test_a_short_score_stays_whole():
    text = text_with({})
    assert [stretch.text for stretch in cut(text)] == [text]
