import codecs

import pytest

from ictus.formats.xml import parse_xml, root_name
from ictus.model.errors import IctusError

BODY = "<a>Fauré’s €</a>"


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{BODY}'


@pytest.mark.parametrize(
    "data",
    [
        BODY.encode(),
        codecs.BOM_UTF8 + declared("UTF-8").encode(),
        declared("UTF-16").encode("utf-16"),
        declared("UTF-16").encode("utf-16-be"),
        declared("UTF-8").encode("utf-16"),
        declared("UTF-16").encode(),
        declared("ISO-8859-1").encode("cp1252"),
        declared("ISO-8859-1").encode(),
        declared("UTF-8").encode("cp1252"),
        BODY.encode("cp1252"),
        ("\r\n" + declared("UTF-8").replace("\n", "\r\n")).encode(),
        ('<!DOCTYPE a SYSTEM "http://example.invalid/a.dtd">' + BODY.replace("é", "&eacute;")).encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(data):
    assert parse_xml(data).text == "Fauré’s €"
    assert root_name(data) == "a"


def test_a_declared_code_page_is_believed():
    assert parse_xml('<?xml version="1.0" encoding="Shift_JIS"?><a>越後獅子</a>'.encode("sjis")).text == "越後獅子"


@pytest.mark.parametrize(("title", "encoding"), [("Щелкунчик", "cp1251"), ("茉莉花", "gbk"), ("아리랑", "cp949")])
def test_another_code_page_that_is_not_declared_is_refused_rather_than_misread(title, encoding):
    with pytest.raises(IctusError, match=r"line 2: .* code page"):
        parse_xml(f"<a>\n{title}</a>".encode(encoding))


def test_lines_keep_their_numbers_when_a_file_is_mended():
    with pytest.raises(IctusError) as caught:
        parse_xml(b'\n\n<?xml version="1.0"?>\n<a>\n</b>')
    assert caught.value.line == 5


def test_a_dtd_is_not_read(tmp_path):
    (tmp_path / "a.dtd").write_text("not a DTD, so reading it would be an error")
    assert parse_xml(f'<!DOCTYPE a SYSTEM "{tmp_path}/a.dtd"><a>text</a>'.encode()).text == "text"


def test_an_outside_entity_is_not_read(tmp_path):
    (tmp_path / "other.txt").write_text("private")
    with pytest.raises(IctusError, match="never read"):
        parse_xml(f'<!DOCTYPE a [<!ENTITY x SYSTEM "{tmp_path}/other.txt">]><a>&x;</a>'.encode())


@pytest.mark.parametrize("drawing", [False, True])
def test_entity_expansion_is_refused(drawing):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    with pytest.raises(IctusError, match="limit"):
        parse_xml(f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e10;</a>'.encode(), drawing=drawing)


@pytest.mark.parametrize("drawing", [False, True])
def test_deep_nesting_is_refused(drawing):
    with pytest.raises(IctusError, match="nested deeper"):
        parse_xml(b"<a>" * 50_000 + b"</a>" * 50_000, drawing=drawing)


def test_the_root_is_found_past_comments_and_prefixes():
    assert root_name(b'<?xml version="1.0"?><!-- <b> --><!DOCTYPE x><m:mei xmlns:m="u"/>') == "mei"
    assert root_name(b"X:1\nK:C") is None
