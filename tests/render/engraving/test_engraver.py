import subprocess
from itertools import pairwise

import pytest
from PIL import Image, ImageChops, ImageFilter

from ictus.formats.svg.reader import open_score_file
from support.engraving import bar, document, ink, notes, piece, query, rendered, score

MARKS = (
    '<tempo staff="1" tstamp="1" mm="60" mm.unit="4"/><dynam xml:id="soft" staff="1" tstamp="1">sempre pp</dynam>'
    '<slur xml:id="long" staff="1" startid="#first" tstamp2="23m+1"/>'
)
FIRST = '<note xml:id="first" pname="c" oct="5" dur="2"><verse><syl>&lt;g id="x"&gt;&amp;</syl></verse></note>'
CHORD = f'<chord dur="4">{notes("ce")}</chord><rest dur="4"/>'
MUSIC = piece(bar(FIRST + CHORD, marks=MARKS) + bar(notes("cdef")) * 23, head="<title>Соната &lt;B♭&gt;</title>")


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return rendered(tmp_path_factory.mktemp("engraved"), MUSIC)


def test_every_symbol_is_drawn_once_with_a_definition_for_each_layer(file):
    ids = query(file.root, "//@id")
    assert len(ids) == len(set(ids))
    assert {"first", "soft", "long"} <= set(ids)
    symbols = query(
        file.root, "//s:g[@class='note' or @class='chord' or @class='rest'][not(parent::*[@class='chord'])]"
    )
    assert [len(file.inline[symbol.get("id")]) for symbol in symbols] == [2] * (3 + 23 * 4)


def test_the_page_refers_to_nothing_outside_itself(file):
    references = query(file.root, "//@*[local-name() = 'href']")
    assert {reference.removeprefix("#") for reference in references} <= set(query(file.root, "//s:defs/*/@id"))
    assert not query(file.root, "//s:style | //s:script | //s:image | //s:text[not(@opacity = 0)]")


def test_users_text_stays_text(file):
    assert {"Соната <B♭>", '<g id="x">&'} <= set(query(file.root, "//s:text/text()"))


def test_systems_follow_one_another_within_the_page(file):
    edges = [int(edge) for edge in query(file.root, "//@data-top | //@data-bottom")]
    assert len(edges) >= 4
    assert all(upper <= lower for upper, lower in pairwise([0, *edges, int(file.root.get("viewBox").split()[3])]))


def test_the_title_and_the_note_in_a_tempo_mark_are_drawn_without_any_font(file):
    picture = ink(file.path)
    title_height = int(query(file.root, "//@data-top")[0]) * picture.width // 21000
    assert picture.crop((0, 0, picture.width, title_height)).getextrema()[0] < 50
    shapes = [use.values()[0][1:] for use in query(file.root, "//s:g[@class='tempo']/s:use")]
    assert len(shapes) == 2
    assert all(query(file.root, f"//s:defs/s:g[@id='{shape}']/s:use") for shape in shapes)


@pytest.mark.needs("chromium")
def test_chromium_and_resvg_draw_the_same_picture(file, tmp_path):
    expected = ink(file.path)
    size = f"--window-size={expected.width + 100},{expected.height + 300}"
    flags = ["--headless", "--no-sandbox", f"--user-data-dir={tmp_path}", f"--screenshot={tmp_path / 'seen.png'}", size]
    subprocess.run(["chromium", *flags, file.path.as_uri()], check=True, capture_output=True)
    seen = Image.open(tmp_path / "seen.png").convert("L").crop((0, 0, *expected.size))
    blur = ImageFilter.BoxBlur(3)
    assert ImageChops.difference(seen.filter(blur), expected.filter(blur)).getextrema()[1] < 60


@pytest.mark.needs("inkscape")
def test_a_score_saved_by_inkscape_looks_and_plays_the_same(file, tmp_path):
    saved = tmp_path / "saved.svg"
    subprocess.run(["inkscape", file.path, "-o", saved], check=True, capture_output=True)
    assert open_score_file(saved).score() == file.score()
    assert ImageChops.difference(ink(saved), ink(file.path)).getextrema()[1] < 10


def test_the_same_source_gives_the_same_bytes(file, tmp_path):
    assert rendered(tmp_path, MUSIC).path.read_bytes() == file.path.read_bytes()


def test_page_width_and_staff_size_are_in_millimetres(tmp_path):
    root = rendered(tmp_path, piece(bar(notes("c"))), page_width_mm=254, staff_size_mm=10).root
    assert root.get("width") == "960"
    lines = query(root, "//s:g[@class='staff']/s:path/@d")[0].split()
    mm_per_unit = 254 / int(root.get("viewBox").split()[2])
    assert (int(lines[-1]) - int(lines[1])) * mm_per_unit == pytest.approx(10, abs=0.01)


def test_movements_have_headings_and_repeats_stay_folded(tmp_path):
    music = score(bar(notes("cdef"), attributes='right="rptend"'))
    body = "".join(f'<mdiv label="{name}">{music}</mdiv>' for name in ("Largo", "Presto"))
    root = rendered(tmp_path, document(f"<body>{body}</body>")).root
    assert query(root, "//s:g[@class='movement']/s:text/text()") == ["Largo", "Presto"]
    assert len(query(root, "//s:g[@class='note']")) == 8


def test_a_hidden_staff_still_plays(tmp_path):
    text = piece(bar(notes("c"), notes("e"))).replace('<staff n="2">', '<staff n="2" visible="false">')
    assert len(rendered(tmp_path, text).inline) == 2


def test_other_scripts_stay_visible_text_and_pictures_are_left_out(tmp_path):
    picture = '<dir staff="1" tstamp="1"><fig><svg xmlns="http://www.w3.org/2000/svg"><script/></svg></fig></dir>'
    warnings = []
    file = rendered(tmp_path, piece(bar(notes("c"), marks=picture), head="<title>さくら</title>"), warnings=warnings)
    assert query(file.root, "//s:text[not(@opacity)]/text()") == ["さくら"]
    assert not query(file.root, "//s:script")
    assert "bar 1: a picture is left out" in warnings
