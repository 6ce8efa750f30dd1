import subprocess

import pytest
from lxml import etree
from PIL import Image

from ictus.formats.svg.names import SVG
from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.render.pictures.pdf import export_pdf
from support.commands import FIXTURES
from support.screen import song, write_song

TITLE = '#read("x") Ωδή "Радость"'


def poppler(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


@pytest.fixture
def file(tmp_path):
    """Four systems, two of which fill a page, and a link to a picture beside the score."""
    file = open_score_file(write_song(tmp_path / "song.svg", song(TITLE)))
    file.root.set("viewBox", "0 0 400 800")
    etree.SubElement(file.root, f"{{{SVG}}}text", x="20", y="30").text = "Ωδή Радость"
    Image.new("RGB", (4, 4)).save(tmp_path / "outside.png")
    etree.SubElement(file.root, f"{{{SVG}}}image", width="9", height="9", href=str(tmp_path / "outside.png"))
    return file


@pytest.mark.needs("pdfinfo", "pdfimages", "pdftotext", "pdftoppm")
@pytest.mark.parametrize(("paper", "size"), [("a4", "(A4)"), ("Letter", "612 x 792")])
def test_pages_are_vector_with_real_text(file, tmp_path, paper, size):
    path = tmp_path / "song.pdf"
    export_pdf(file, path, paper)
    facts = dict(line.split(":", 1) for line in poppler("pdfinfo", "-enc", "UTF-8", path).splitlines())
    assert (facts["Pages"].strip(), facts["Title"].strip()) == ("2", TITLE)
    assert size in facts["Page size"]
    assert "image" not in poppler("pdfimages", "-list", path)
    assert "Ωδή Радость" in poppler("pdftotext", "-enc", "UTF-8", path, "-")
    poppler("pdftoppm", "-gray", "-r", "40", "-f", "2", "-singlefile", path, tmp_path / "page")
    page = Image.open(tmp_path / "page.pgm")
    column = "".join("#" if page.getpixel((page.width * 14 // 100, y)) < 128 else " " for y in range(page.height))
    assert len(column.split()) == 4


@pytest.mark.needs("pdfinfo")
@pytest.mark.parametrize(("width", "size"), [("210mm", "595.276 x 841.89"), ("297mm", "841.89 x 595.276")])
def test_a_single_system_turns_the_paper_only_if_it_is_too_wide_for_it(tmp_path, width, size):
    file = open_score_file(FIXTURES / "v1" / "score.svg")
    file.root.set("width", width)
    export_pdf(file, tmp_path / "echo.pdf")
    assert size in poppler("pdfinfo", tmp_path / "echo.pdf")


def test_an_unknown_paper_is_refused(file, tmp_path):
    with pytest.raises(IctusError, match="a4, letter"):
        export_pdf(file, tmp_path / "song.pdf", "quarto")
