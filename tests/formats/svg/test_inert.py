import pytest
from lxml import etree

from ictus.formats.svg.inert import inert
from ictus.formats.svg.reader import open_score_file
from support.pages import PIXEL, active_content, svg, turned_drawing


def markup(body):
    return etree.tostring(inert(svg(body)), encoding="unicode").partition(">")[2].removesuffix("</svg>")


def test_no_script_or_link_is_left():
    left = markup(active_content("outside")).lower()
    for word in ("script", "ran", "href", "import", "url(", "image-set", "iframe", "<a", "<set", "<img"):
        assert word not in left
    assert '<g><rect id="link" width="30" height="30"/></g>' in left


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0 0H9" fill="url(#shade)" style="clip-path:url(\'#edge\');stroke:rgb(1,2,3)"/>',
        f'<image href="{PIXEL}"/>',
        '<text xml:space="preserve">a <tspan>&lt;b&gt;</tspan> c</text>',
        "<style>g &gt; .a { fill: red } @font-face { src: url(data:font/woff2;base64,AAAA) }</style>",
        '<filter id="f"><feGaussianBlur stdDeviation="2"/></filter>',
    ],
)
def test_drawing_is_kept_as_it_is(body):
    assert markup(body) == body


def test_words_round_a_link_or_a_comment_stay_in_order():
    assert markup('<text>a<!--x-->b<a href="x">c</a>d<set/>e</text>') == "<text>ab<tspan>c</tspan>de</text>"


def test_prefixes_go_since_html_knows_none():
    assert markup('<s:use xmlns:s="http://www.w3.org/2000/svg" xlink:href="#a"/>') == '<use href="#a"/>'


def test_timing_is_left_out_of_the_copy_and_in_the_score(tmp_path):
    root = open_score_file(turned_drawing(tmp_path / "score.svg")).root
    before = etree.tostring(root)
    assert b"moment" not in etree.tostring(inert(root))
    assert etree.tostring(root) == before
