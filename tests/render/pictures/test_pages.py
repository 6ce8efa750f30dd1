from hypothesis import given
from hypothesis import strategies as st

from ictus.formats.svg.geometry import Geometry
from ictus.formats.svg.names import SVG
from ictus.formats.xml import parse_xml
from ictus.render.pictures.pages import paginate


def pages_of(width, height, rectangles):
    body = "".join(
        f'<g class="system"><rect x="{x}" y="{y}" width="{w}" height="{h}"/></g>' for x, y, w, h in rectangles
    )
    geometry = Geometry(parse_xml(f'<svg xmlns="{SVG}" viewBox="0 0 {width} {height}">{body}</svg>'.encode()))
    return geometry.systems, paginate(geometry, 1.4)


@given(st.lists(st.integers(10, 200), min_size=1, max_size=20))
def test_each_system_lies_whole_on_one_page_in_order(heights):
    tops = [20 + sum(heights[:at]) + 5 * at for at in range(len(heights) + 1)]
    systems, pages = pages_of(100, tops[-1], [(5, top, 90, height) for top, height in zip(tops, heights, strict=False)])
    assert [system for page in pages for system in page.systems] == systems
    assert pages[0].box.top == 0
    for box, shown in pages:
        assert all(box.top <= system.box.top and system.box.bottom <= box.bottom for system in shown)
        assert box.height <= 140 or len(shown) == 1


def test_columns_that_run_from_right_to_left():
    systems, pages = pages_of(1000, 100, [(960 - 40 * at, 5, 30, 90) for at in range(24)])
    assert [system for page in pages for system in page.systems] == systems
    assert [len(page.systems) for page in pages] == [3] * 8
    assert pages[0].box.left > pages[1].box.left
