import gzip
import subprocess
import sys
from dataclasses import replace

import pytest

from ictus.formats.svg.reader import open_score_file
from ictus.formats.xml import parse_xml
from ictus.model.definition import silence
from ictus.model.errors import IctusError
from ictus.model.score import Entry, Layer, Score, Track
from ictus.render.pieces import Drawn, Notated
from ictus.render.pipeline import render_file, render_piece
from support.engraving import bar, keys, normalised, notes, piece, query, rendered

AIR = piece(bar(notes("cdef")), head="<title>Rêverie</title>")
READY = Score("Ready", "", (Layer("played", (Track("Piano", (Entry("note-1", silence(123)),)),)),))


@pytest.mark.parametrize(
    "data",
    [
        AIR.encode("utf-16"),
        AIR.encode("cp1252"),
        gzip.compress(AIR.encode()),
        f'\r\n<?xml version="1.0"?><!DOCTYPE mei SYSTEM "http://localhost/mei.dtd">{AIR}'.encode("utf-8-sig"),
        AIR.replace("<", "<m:").replace("<m:/", "</m:").replace("xmlns", "xmlns:m").encode(),
    ],
    ids=["utf-16", "windows", "gzip", "doctype", "prefix"],
)
def test_a_source_is_known_by_its_content(tmp_path, data):
    file = rendered(tmp_path, data, "wrong name é.MID")
    assert (file.title, keys(file)) == ("Rêverie", [60, 62, 64, 65])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (AIR[:-20], "cut off"),
        ("Dear Clara", "not a source"),
        ("<html/>", "root <html>"),
        ("<svg/>", "SVG"),
        ("", "empty"),
    ],
)
def test_a_bad_source_is_named_and_the_old_score_stays(tmp_path, text, cause):
    (tmp_path / "score.svg").write_text("old")
    with pytest.raises(IctusError, match=cause) as raised:
        rendered(tmp_path, text)
    assert raised.value.path == tmp_path / "source"
    assert (tmp_path / "score.svg").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["score.svg", "source"]


def test_a_source_is_never_written_over(tmp_path):
    source = tmp_path / "air.mei"
    source.write_bytes(AIR.encode())
    with pytest.raises(IctusError, match="its own source"):
        render_file(source, source)


def test_an_svgz_is_compressed(tmp_path):
    render_piece(Notated(normalised(AIR)), tmp_path / "air.svgz")
    assert gzip.decompress((tmp_path / "air.svgz").read_bytes()).endswith(b"</svg>\n")


def test_a_piece_without_a_title_is_named_after_its_file(tmp_path):
    assert rendered(tmp_path, piece(bar(notes("c")), head=""), "Sketch 4.mei").title == "Sketch 4"


def test_mei_with_a_ready_score_is_only_engraved(tmp_path):
    render_piece(Notated(normalised(AIR), score=READY), tmp_path / "score.svg")
    file = open_score_file(tmp_path / "score.svg")
    assert file.score().layers == READY.layers
    assert len(query(file.root, "//s:g[@class='note']")) == 4


def test_layers_that_a_new_render_lacks_are_kept_in_a_copy(tmp_path):
    def draw(score):
        svg = parse_xml(b'<svg xmlns="http://www.w3.org/2000/svg"><circle id="note-1"/></svg>')
        render_piece(Drawn(svg, score), tmp_path / "score.svg", warn=warnings.append)

    warnings = []
    with_take = replace(READY, layers=(*READY.layers, replace(READY.layers[0], name="Clara's <take>")))
    for score in (with_take, READY, READY):
        draw(score)
    assert open_score_file(tmp_path / "score.old-1.svg").layer_names == ("played", "Clara's <take>")
    assert len(warnings) == 1
    assert "Clara's <take>" in warnings[0]


def test_a_script_needs_no_main_guard_and_never_loads_verovio(tmp_path):
    (tmp_path / "air.mei").write_bytes(AIR.encode())
    (tmp_path / "render.py").write_text(
        "import sys, pathlib, ictus.render.pipeline as pipeline\n"
        "pipeline.render_file(pathlib.Path('air.mei'), pathlib.Path('air.svg'))\n"
        "print('verovio' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "render.py"], cwd=tmp_path, text=True) == "False\n"
