"""However a file was saved, it is read as the clean one is."""

import gzip
import io
import re
import struct
import zipfile
from copy import deepcopy

import pytest
from lxml import etree

from ictus.formats.decoding import decode
from ictus.formats.smf.reader import parse_smf
from ictus.model.errors import IctusError
from support.reading import content_of
from support.samples import LYRIC, PLAIN, TITLE, TOML, XML, midi_file, sample


def declared(text, encoding):
    return text.replace('"UTF-8"', f'"{encoding}"')


def undeclared(text):
    return re.sub(r"<\?xml.*\n", "", text)


def prefixed(text):
    """The default namespace gets a prefix, and the score's gets another."""
    if "xmlns=" in text:
        text = re.sub(r"<(/?)(?![\w-]+:)(?=\w)", r"<\1x:", text).replace("xmlns=", "xmlns:x=")
    return text.replace("score:", "s:").replace("xmlns:score", "xmlns:s")


def indented(text):
    root = etree.fromstring(text.encode())
    etree.indent(root, "\t")
    return etree.tostring(root)


def packed(data, name="é.xml"):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as members:
        manifest = f'<container><rootfiles><rootfile full-path="{name}"/></rootfiles></container>'
        members.writestr("META-INF/container.xml", manifest.encode("utf-16"))
        members.writestr(name, data)
    return archive.getvalue()


def timewise(text):
    root = etree.fromstring(text.encode())
    root.tag, part = "score-timewise", root.find("part")
    for measure in part:
        etree.SubElement(etree.SubElement(root, "measure", measure.attrib), "part", id="P1").extend(deepcopy(measure))
    root.remove(part)
    return etree.tostring(root)


ANY_TEXT = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: declared(text, "UTF-16").encode("utf-16"),
    "UTF-16, big-endian and unmarked": lambda text: text.encode("utf-16-be"),
    "Windows-1252, undeclared": lambda text: undeclared(text).encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank first line": lambda text: f"\n{text}".encode(),
    "no last line break": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
ANY_XML = {
    "Windows-1252": lambda text: declared(text, "windows-1252").encode("cp1252"),
    "Windows-1252, called Latin-1": lambda text: declared(text, "ISO-8859-1").encode("cp1252"),
    "Windows-1252, called UTF-8": lambda text: text.encode("cp1252"),
    "UTF-8, called UTF-16": lambda text: declared(text, "UTF-16").encode(),
    "character references": lambda text: text.encode("ascii", "xmlcharrefreplace"),
    "DOCTYPE": lambda text: text.replace("?>", '?><!DOCTYPE a PUBLIC "-//A" "http://example.invalid/a.dtd">').encode(),
    "comments": lambda text: text.replace("><", "><!-- <é> --><").encode(),
    "other prefixes": lambda text: prefixed(text).encode(),
    "indented": indented,
}
MUSICXML = {
    "timewise": timewise,
    ".mxl": lambda text: packed(text.encode()),
    "UTF-16 in .mxl": lambda text: packed(declared(text, "UTF-16").encode("utf-16")),
}


@pytest.mark.parametrize("name", [*XML, *PLAIN, *TOML])
def test_every_way_of_saving_reads_alike(tmp_path, name):
    clean = content_of(tmp_path, name, sample(name).encode())
    assert TITLE in clean
    assert LYRIC in clean or name in ("weights.toml", "show.toml", "bindings.toml")
    variants = ANY_TEXT | (ANY_XML if name in XML else {}) | (MUSICXML if name == "song.musicxml" else {})
    saved = {variant: content_of(tmp_path, name, save(sample(name))) for variant, save in variants.items()}
    assert [variant for variant, content in saved.items() if content != clean] == []


@pytest.mark.parametrize("name", ["song.mdml", "song.mei", "song.mml", "song.abc", "score.svg", "drawing.toml"])
@pytest.mark.parametrize("saved_as", ["Été à Köln.MID", "no extension"])
def test_a_file_is_known_by_its_content(tmp_path, name, saved_as):
    data = sample(name).encode()
    assert content_of(tmp_path, name, data, saved_as) == content_of(tmp_path, name, data)


def test_midi_may_be_wrapped_in_riff_and_have_western_text(tmp_path):
    data = midi_file(encoding="cp1252")
    wrapped = b"RIFF" + struct.pack("<I", len(data) + 12) + b"RMIDdata" + struct.pack("<I", len(data)) + data
    clean = content_of(tmp_path, "song.mid", midi_file())
    assert TITLE in clean
    assert content_of(tmp_path, "song.mid", wrapped + b"\0LIST\4\0\0\0INFO", "song.xml") == clean


def test_midi_text_in_an_unknown_code_page_gets_a_warning():
    warnings = []
    parse_smf(midi_file("さくら", "さ", "cp932"), warnings.append)
    assert ["neither UTF-8 nor Windows-1252" in each for each in warnings] == [True]


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("für Zoë".encode() + b" \xa9", "für Zoë ©"),
        ("Весна".encode() + b"\x92", "Весна\u2019"),
        ("„groß“".encode("cp1252"), "„groß“"),
        ("«\xa0été\xa0»".encode("cp1252"), "«\xa0été\xa0»"),
    ],
)
def test_a_stray_byte_does_not_spoil_the_rest(data, text):
    assert decode(data) == text


def test_abc_spells_letters_in_its_own_ways(tmp_path):
    spelled = sample("song.abc", r"St\"andchen \u201cf&uuml;r\u201d Zo\"e", r"\'et\'e")
    assert content_of(tmp_path, "song.abc", spelled.encode()) == content_of(
        tmp_path, "song.abc", sample("song.abc").encode()
    )


def test_a_curly_quote_in_toml_is_named(tmp_path):
    with pytest.raises(IctusError, match=r"line 2, column 9.*left double quotation mark"):
        content_of(tmp_path, "show.toml", "[[piece]]\nscore = “a.svg”".encode())


@pytest.mark.parametrize("name", [*XML, *PLAIN])
def test_any_script_survives_and_markup_stays_text(tmp_path, name):
    title, lyric = "春 Весна שלום 𝄞 </svg> & [red]", "花<&[b]"
    content = content_of(tmp_path, name, sample(name, f"{title}\x1b[2J", lyric).encode())
    assert f"{title}\ufffd[2J" in content
    assert lyric in content
