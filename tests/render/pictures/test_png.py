import pytest
from PIL import Image

from ictus.formats.svg.reader import open_score_file
from ictus.model.errors import IctusError
from ictus.render.pictures import png
from support.screen import write_song


def test_every_system_is_in_the_picture_and_strips_leave_no_seam(tmp_path, monkeypatch):
    file = open_score_file(write_song(tmp_path / "song.svg"))
    file.root.set("width", "400")
    monkeypatch.setattr(png, "_STRIP_PIXELS", 800 * 260)
    png.export_png(file, tmp_path / "song.png")
    picture = Image.open(tmp_path / "song.png")
    assert picture.size == (800, 800)
    black = [y for y in range(800) if picture.getpixel((42, y)) == (0, 0, 0) and y % 200 < 100]
    assert black == [200 * system + y for system in range(4) for y in range(50, 70)]


def test_an_endless_page_is_refused_and_the_old_file_stays(tmp_path):
    file = open_score_file(write_song(tmp_path / "song.svg"))
    file.root.set("viewBox", "0 0 800 80000000")
    (tmp_path / "song.png").write_text("old")
    with pytest.raises(IctusError, match=r"song\.svg: the score is too long"):
        png.export_png(file, tmp_path / "song.png")
    assert (tmp_path / "song.png").read_text() == "old"
