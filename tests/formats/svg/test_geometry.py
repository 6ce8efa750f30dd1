import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictus.formats.svg.boxes import Box
from ictus.formats.svg.geometry import Geometry
from ictus.formats.svg.names import SVG
from ictus.formats.svg.reader import open_score_file
from ictus.formats.xml import parse_xml

SQUARE = '<rect width="10" height="10"/>'


def geometry_of(body, frame='viewBox="0 0 100 100"'):
    return Geometry(parse_xml(f'<svg xmlns="{SVG}" {frame}>{body}</svg>'.encode(), drawing=True))


@pytest.mark.parametrize(
    ("body", "box"),
    [
        (f'<g transform="translate(5,7) scale(2 3)"><g id="a">{SQUARE}</g></g>', (5, 7, 25, 37)),
        (f'<g id="a" transform="rotate(90 10 10)">{SQUARE}</g>', (10, 0, 20, 10)),
        (f'<g id="a" transform="matrix(-1 0 0 1 50 1e1)skewX(45)">{SQUARE}</g>', (30, 10, 50, 20)),
        ('<circle id="a" r="5" transform="translate(20 20) rotate(45)"/>', (15, 15, 25, 25)),
        ('<path id="a" d="m10 20 a10 10 0 0 1 20 0"/>', (10, 10, 30, 20)),
        ('<path id="a" d="M0 0 Q10 20 20 0 L"/>', (0, 0, 20, 10)),
        ('<polygon id="a" points="1,2 9,4 5-3"/>', (1, -3, 9, 4)),
        ('<line id="a" x1="1in" x2="48" y2="12pt"/>', (48, 0, 96, 16)),
        (f'<defs><g id="s" transform="scale(2)">{SQUARE}</g></defs><use id="a" href="#s" x="5"/>', (5, 0, 25, 20)),
        (
            f'<symbol id="s" viewBox="0 0 10 10">{SQUARE}</symbol><use id="a" href="#s" width="40" height="20"/>',
            (10, 0, 30, 20),
        ),
        (f'<svg x="50" width="50" height="50" viewBox="0 0 500 500"><g id="a">{SQUARE}</g></svg>', (50, 0, 51, 1)),
        (f'<g id="a">{SQUARE}<use href="#a"/><circle r="90" style="display:none"/></g>', (0, 0, 10, 10)),
        (f'<g id="a">{SQUARE}<g class="verse"><text y="80">la</text></g></g>', (0, 0, 10, 10)),
        (
            "<style>.v {writing-mode: vertical-rl; font-size: 10px}</style>"
            '<text id="a" class="v" x="50" y="20"><tspan>さくら</tspan></text>',
            (45, 20, 55, 50),
        ),
        ('<text x="50" y="20" font-size="10" writing-mode="tb">古池<tspan id="a">や</tspan></text>', (45, 40, 55, 50)),
    ],
)
def test_a_symbol_is_found_through_its_transforms(body, box):
    assert geometry_of(body).symbol_boxes(0, {"a"})["a"] == pytest.approx(box, abs=0.01)


@pytest.mark.parametrize(
    ("frame", "page", "pixels_per_unit"),
    [
        ('width="25.4mm" viewBox="10 0 48 20"', (10, 0, 58, 20), 2),
        ('width="300" height="200"', (0, 0, 300, 200), 1),
        ('width="100%" viewBox="0 0 7940 9000"', (0, 0, 7940, 9000), 0.1),
        ("", (-10, -10, 20, 20), 8),
    ],
)
def test_the_page(frame, page, pixels_per_unit):
    geometry = geometry_of(SQUARE, frame)
    assert (geometry.page, geometry.pixels_per_unit) == (page, pytest.approx(pixels_per_unit))


def test_a_cut_out_keeps_one_system_with_its_ancestors_and_what_it_clones():
    first = f'<g class="system"><g id="a">{SQUARE}</g><g id="other"/></g>'
    second = '<g class="x system"><use id="b" href="#a" y="30"/></g>'
    geometry = geometry_of(f'<!-- c --><g transform="scale(2)" fill="red">{first}{second}</g><text id="t">Title</text>')
    assert (geometry.system_of["a"], geometry.system_of["b"]) == (0, 1)
    system = geometry.systems[1]
    assert system.box == pytest.approx((0, 60, 20, 80), abs=1)
    cut_out = parse_xml(geometry.cut_out(system.box, [system]))
    assert sorted(cut_out.xpath("//@id")) == ["a", "b", "t"]
    assert cut_out.xpath("//*[@id='b']/ancestor::*/@fill") == ["red"]
    assert Geometry(cut_out).page == pytest.approx(system.box)


@pytest.mark.parametrize(("frame", "axis"), [("0 0 100 1000", "y"), ("0 0 1000 100", "x")])
def test_a_long_drawing_without_systems_is_cut_between_its_symbols(frame, axis):
    body = "".join(f'<rect id="n{n}" {axis}="{n * 40}" width="35" height="35"/>' for n in range(25))
    geometry = geometry_of(body, f'viewBox="{frame}"')
    ids = {f"n{n}" for n in range(25)}
    shown = [(system.box, geometry.symbol_boxes(index, ids)) for index, system in enumerate(geometry.systems)]
    assert len(shown) > 5
    assert sum(len(boxes) for _, boxes in shown) == 25
    for band, boxes in shown:
        assert all(
            band[:2] <= box[:2] and box.right <= band.right and box.bottom <= band.bottom for box in boxes.values()
        )


def test_moritz_symbols_stand_where_their_alignment_says(corpus):
    file = open_score_file(corpus / "moritz" / "study-3.svg")
    geometry = Geometry(file.root)
    alignments = {
        each.get("id"): float(each.xpath("string(@*[local-name() = 'alignment'])"))
        for each in file.root.xpath("//*[@class = 'chord']")
    }
    boxes = {key: box for index in range(3) for key, box in geometry.symbol_boxes(index, alignments).items()}
    assert len(geometry.systems) == 3
    assert all(boxes[event_id].left < x < boxes[event_id].right for event_id, x in alignments.items())


_VALUES = st.lists(
    st.sampled_from(
        [
            *[
                "0",
                "1",
                "-1",
                ".",
                "e",
                "1e999",
                "1e-999",
                "%",
                "mm",
                ",",
                "(",
                ")",
                "scale(",
                "rotate(",
                "M",
                "A",
                "z",
                "#a",
            ],
            " ",
        ]
    ),
    max_size=9,
)


@given(
    st.sampled_from(["g", "svg", "use", "path", "text", "rect", "ellipse", "polyline"]),
    st.dictionaries(
        st.sampled_from(["transform", "viewBox", "d", "x", "width", "height", "r", "points", "href", "font-size"]),
        _VALUES.map("".join),
    ),
)
def test_any_attribute_gives_finite_boxes(name, attributes):
    written = " ".join(f'{key}="{value}"' for key, value in attributes.items())
    geometry = geometry_of(f'<{name} id="a" {written}>x{SQUARE}</{name}>', written)
    boxes = [*(system.box for system in geometry.systems), *geometry.symbol_boxes(0, {"a"}).values()]
    assert all(isinstance(box, Box) and all(map(math.isfinite, box)) for box in boxes)
    assert parse_xml(geometry.cut_out(geometry.page, geometry.systems)) is not None
