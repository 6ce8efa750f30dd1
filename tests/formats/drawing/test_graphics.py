import subprocess

import pytest
from lxml import etree

from ictus.formats.svg.check import check_score
from ictus.formats.svg.geometry import Geometry
from ictus.formats.svg.names import SCORE, SVG
from ictus.formats.svg.reader import open_score_file
from ictus.model import IctusError
from ictus.render import render
from support.commands import SCORES

ART = """<!-- a note to self -->
<g transform="translate(100 0) rotate(90)"><rect id="a" x="10" y="20" width="30" height="5"/></g>
<text x="50" y="100" font-size="10" writing-mode="tb"><tspan id="b">古池</tspan><tspan id="c">や</tspan></text>
<text id="column" x="50" y="100" font-size="10" writing-mode="tb">古池や</text>"""


def piece(folder, art=ART, ids="abc"):
    (folder / "art.svg").write_text(f'<svg xmlns="{SVG}" viewBox="0 0 200 200">{art}</svg>', encoding="utf-8")
    symbols = "".join(f"{event_id} = {{ notes = 60, duration = 500 }}\n" for event_id in ids)
    (folder / "piece.toml").write_text(f"drawing = 'art.svg'\n[symbols]\n{symbols}")
    return folder / "piece.toml"


def test_the_graphics_stay_as_they_are(tmp_path):
    render(piece(tmp_path), tmp_path / "score.svg")
    score, art = (etree.parse(tmp_path / name) for name in ("score.svg", "art.svg"))
    etree.strip_elements(score, f"{{{SCORE}}}midi", with_tail=False)
    etree.strip_elements(score, f"{{{SCORE}}}temporal-information")
    assert etree.tostring(score, method="c14n", exclusive=True) == etree.tostring(art, method="c14n", exclusive=True)


def test_a_score_can_be_its_own_drawing(tmp_path):
    source = piece(tmp_path)
    render(source, tmp_path / "art.svg")
    once = (tmp_path / "art.svg").read_bytes()
    render(source, tmp_path / "art.svg")
    assert (tmp_path / "art.svg").read_bytes() == once


def test_the_cursor_follows_transforms_and_vertical_script(tmp_path):
    render(piece(tmp_path, ids=["a", "b", "c", "column"]), tmp_path / "score.svg")
    boxes = Geometry(open_score_file(tmp_path / "score.svg").root).symbol_boxes(0, {"a", "b", "c", "column"})
    assert boxes["a"] == pytest.approx((75, 10, 80, 40))
    assert boxes["b"] == pytest.approx((45, 100, 55, 120))
    assert boxes["c"] == pytest.approx((45, 120, 55, 130))
    assert boxes["column"] == pytest.approx((45, 100, 55, 130))


@pytest.mark.parametrize(
    ("art", "words"),
    [
        ('<g id="moons"/>', 'no element with the id "moon". Did you mean "moons"?'),
        ('<g id="moon"/><g id="moon"/>', '2 elements with the id "moon"'),
        ('<g id="g7" xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:label="moon"/>', 'whose id is "g7"'),
        ("<g>", "art.svg"),
    ],
)
def test_errors(tmp_path, art, words):
    with pytest.raises(IctusError) as caught:
        render(piece(tmp_path, art, ["moon"]), tmp_path / "score.svg")
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("art", "words"),
    [
        ('<defs><g id="a"/></defs>', "is a definition"),
        ('<g id="a"/><script/>', "has a script"),
        ('<image id="a" href="photo.png"/>', 'links to "photo.png"'),
    ],
)
def test_warnings(tmp_path, art, words):
    with pytest.warns(UserWarning, match=words):
        render(piece(tmp_path, art, "a"), tmp_path / "score.svg")


@pytest.mark.needs("inkscape")
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("source", "plain"), [("minuet.musicxml", False), ("changes.py", True), ("old-pond.toml", False)]
)
def test_a_score_that_was_annotated_in_inkscape_performs_the_same(tmp_path, source, plain):
    before, after = tmp_path / "before.svg", tmp_path / "after.svg"
    render(SCORES / source, before)
    tree = etree.parse(before)
    etree.SubElement(tree.getroot(), f"{{{SVG}}}circle", id="pencil", r="9")
    tree.write(before)
    symbol = next(iter(open_score_file(before).inline))
    actions = f"select-by-id:pencil;duplicate;select-clear;select-by-id:{symbol};transform-translate:3,3"
    command = ["inkscape", before, f"--actions={actions}", "-o", after, *["--export-plain-svg"] * plain]
    subprocess.run(command, check=True, capture_output=True)
    file = open_score_file(after)
    assert len(file.root.xpath("//*[@r='9']")) > len(tree.xpath("//*[@r='9']"))
    assert check_score(file) == []
    assert file.score() == open_score_file(before).score()
