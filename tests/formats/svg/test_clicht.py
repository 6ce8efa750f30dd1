import pytest

from ictus.formats.svg.clicht import _SIGNS, clicht_box, is_clicht, replace_clicht
from ictus.formats.svg.geometry import Geometry
from ictus.formats.svg.names import SVG
from ictus.formats.svg.reader import read_svg
from ictus.formats.svg.styles import Styles
from ictus.formats.xml import parse_xml


def test_a_notehead_becomes_an_outline_one_space_high_on_its_line():
    root = parse_xml(
        f'<svg xmlns="{SVG}" viewBox="0 0 999 999"><style>.a, .head {{font-family: CLicht}} .head {{font-size: 160px}}'
        '</style><text id="n" class="head" fill="red" x="100" y="500">œ</text><text>œuvre</text></svg>'.encode()
    )
    replace_clicht(root)
    assert [text.text for text in root.iter("{*}text")] == ["œuvre"]
    assert root.xpath("//*[@id = 'n']/@fill") == ["red"]
    assert Geometry(root).symbol_boxes(0, {"n"})["n"] == pytest.approx((100, 480, 147, 520), abs=2)


def test_our_fonts_have_every_sign():
    assert all(clicht_box(sign).width > 0 for sign in _SIGNS)


def test_no_clicht_is_left_in_real_scores(corpus):
    for name in ("pianola-music", "study-3-with-input", "erratum-musical"):
        root = read_svg(corpus / "moritz" / f"{name}.svg")
        replace_clicht(root)
        styles = Styles(root.iter("{*}style"))
        assert not [text.text for text in root.iter("{*}text") if is_clicht(text, styles)]
