"""A small file that asks for too much is refused by name, and the output stays as it was."""

import gzip
import io
import zipfile

import pytest

from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.model.limits import ALWAYS_UNPACKED_BYTES, MAX_SOURCE_MARKUP, MAX_TEXT_BYTES
from ictus.render.pipeline import render_file
from support.samples import TITLE, sample
from support.scores import inline, moment, write_svg

HUGE = "999999999"
ENTITIES = "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(10))


def changed(name, old, new):
    return sample(name).replace(old, new)


def mdml(parts):
    return f'<mdml><tempomap ppq="48"/><track>{parts}</track></mdml>'


def zipped(data, method=zipfile.ZIP_DEFLATED):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", method) as members:
        members.writestr("score.xml", data)
    return archive.getvalue()


SOURCES = {
    "repeats": (lambda: changed("song.musicxml", 'times="2"', f'times="{HUGE}"'), "20,000 bars"),
    "groups": (lambda: "<mml>(((C)9999)9999)9999</mml>", "500,000 notes"),
    "cycle": (lambda: mdml('<part id="a"><partref ref="b"/></part><part id="b"><partref ref="a"/></part>'), "itself"),
    "nesting": (lambda: mdml("<part>" * 50_000 + "</part>" * 50_000), "nested deeper"),
    "takes": (lambda: mdml(f"<part>{'<take/>' * 257}</part>"), "256 takes"),
    "ticks": (lambda: changed("song.midixml", ">384<", f">{HUGE}<"), "24 hours"),
    "rest": (lambda: changed("song.mei", 'num="2"', f'num="{HUGE}"'), "20,000 bars"),
    "entities": (
        lambda: changed("song.mdml", TITLE, "&a10;").replace("?>", f'?><!DOCTYPE a [<!ENTITY a0 "a">{ENTITIES}]>'),
        "entities expand",
    ),
    "zip": (lambda: zipped(b" " * (ALWAYS_UNPACKED_BYTES + 1)), "250 times its size"),
    "gzip": (lambda: gzip.compress(b" " * (ALWAYS_UNPACKED_BYTES + 1)), "250 times its size"),
    "bzip2": (lambda: zipped(b"<a/>", zipfile.ZIP_BZIP2), "deflate"),
    "tags": (lambda: f"<score-partwise>{'<a/>' * MAX_SOURCE_MARKUP}</score-partwise>", "tags and attributes"),
    "ABC bars": (lambda: "X:1\nK:C\n" + "C|" * 20_001, "20,000 bars"),
    "ABC length": (lambda: f"X:1\nK:C\nC{HUGE}", "1,000 quarter notes"),
    "Humdrum notes": (lambda: "**kern\n" + "4c\n" * 500_001, "500,000 notes"),
    "MEI bars": (lambda: changed("song.mei", "<section>", "<section>" + "<measure/>" * 20_001), "20,000 bars"),
    "TOML keys": (lambda: 'drawing = "a.svg"\n' + "a." * 50_000 + "a = 1", "nested deeper"),
    "text": (lambda: "X:1\nK:C\n" + "C" * MAX_TEXT_BYTES, "8 MB"),
}


@pytest.mark.parametrize("name", SOURCES)
def test_a_source_past_a_limit(tmp_path, name):
    make, cause = SOURCES[name]
    source, output, content = tmp_path / "source", tmp_path / "score.svg", make()
    source.write_bytes(content if isinstance(content, bytes) else content.encode())
    output.write_text("old")
    with pytest.raises(IctusError, match=cause) as refusal:
        render_file(source, output)
    assert (refusal.value.path, output.read_text()) == (source, "old")


@pytest.mark.parametrize(
    "order",
    [
        "<score:temporal-information><performance><track>"
        + '<midi-msgs event-id="a"/>' * 3000
        + "</track></performance></score:temporal-information>",
        "<score:scoreData>" + '<regionDef startMsPosInScore="0" endMsPosInScore="9"/>' * 3000 + "</score:scoreData>",
    ],
    ids=["entries", "regions"],
)
def test_a_large_symbol_that_is_played_very_often(tmp_path, order):
    path = write_svg(tmp_path / "score.svg", f'{order}<g id="a">{inline(moment(9, on=[60] * 2000))}</g>')
    with pytest.raises(IctusError, match=r"score\.svg.*5,000,000 messages"):
        open_score_file(path).layer()
