import io
import re
import zipfile
from pathlib import Path

import pytest

from ictus.formats.musicxml import container, read_musicxml
from ictus.model.errors import IctusError
from support.notation import musicxml, xml_note

SCORE = musicxml(xml_note(), xml_note("D4"), header="<movement-title>Été</movement-title>")
MANIFEST = '<container><rootfiles><rootfile full-path="music/b.xml"/></rootfiles></container>'


def packed(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def read(data):
    return read_musicxml(data, Path("piece.mxl"), print).for_verovio()


def timewise(text):
    text = text.replace("score-partwise", "score-timewise").replace('<part id="P1">', "").replace("</part>", "")
    return re.sub("(<measure .*?>)(.*?)</measure>", r'\1<part id="P1">\2</part></measure>', text)


@pytest.mark.parametrize(
    "data",
    [
        SCORE.encode("utf-16"),
        SCORE.encode("cp1252"),
        timewise(SCORE).encode(),
        SCORE.replace("<score-partwise", '<score-partwise xmlns="urn:music"').encode(),
        packed({"a.xml": "<other/>", "META-INF/container.xml": MANIFEST, "music/b.xml": SCORE.encode("utf-16")}),
        packed({"__MACOSX/a.xml": "", "Score.MusicXML": SCORE}),
    ],
    ids=["utf-16", "cp1252", "timewise", "namespace", "manifest", "no manifest"],
)
def test_every_way_of_saving_gives_the_same_score(data):
    assert read(data) == read(SCORE.encode())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (packed({"a.xml": SCORE})[:-30], "cut off"),
        (packed({"a.txt": "hello"}), "no MusicXML"),
        (b"<opus/>", "opus"),
        (b"<html/>", "not a MusicXML score"),
        (b"<score-partwise/>", "no music"),
        (musicxml("<attributes><staves>99999</staves></attributes>").encode(), "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name(data, message):
    with pytest.raises(IctusError, match=f"piece.mxl.*{message}"):
        read(data)


def test_an_archive_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(container, "MAX_SOURCE_BYTES", 1 << 20)
    with pytest.raises(IctusError, match="limit"):
        read(packed({"a.xml": " " * (2 << 20)}))
