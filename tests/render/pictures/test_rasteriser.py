import base64
from contextlib import closing

import pytest
from PIL import Image

from ictus.formats.svg.names import SVG
from ictus.model.errors import IctusError
from ictus.render.pictures.rasteriser import Rasteriser

WHITE, RED = (255, 255, 255), (255, 0, 0)


@pytest.fixture(scope="module")
def rasteriser():
    with closing(Rasteriser()) as rasteriser:
        yield rasteriser


def colour_of(rasteriser, body):
    svg = f'<svg xmlns="{SVG}" xmlns:x="http://www.w3.org/1999/xlink" viewBox="0 0 10 10">{body}</svg>'
    return rasteriser.draw(svg.encode(), 20, 20).getpixel((10, 10))


def test_embedded_pictures_are_drawn_and_outside_files_are_not(rasteriser, tmp_path):
    path = tmp_path / "outside.png"
    Image.new("RGB", (4, 4), RED).save(path)
    embedded = f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}"
    assert colour_of(rasteriser, f'<image width="10" height="10" href="{embedded}"/>') == RED
    nested = f'<svg xmlns="{SVG}" viewBox="0 0 1 1"><image width="1" height="1" href="{path}"/></svg>'
    for link in (path, path.as_uri(), f"data:image/svg+xml;base64,{base64.b64encode(nested.encode()).decode()}"):
        for name in ("href", "x:href"):
            assert colour_of(rasteriser, f'<image width="10" height="10" {name}="{link}"/>') == WHITE
    filtered = f'<filter id="f"><feImage href="{path}"/></filter><rect width="10" height="10" filter="url(#f)"/>'
    assert colour_of(rasteriser, filtered) == WHITE


def test_a_crash_is_a_message_and_the_next_picture_is_drawn(rasteriser):
    square = '<rect width="10" height="10" fill="red"/>'
    assert colour_of(rasteriser, square) == RED
    rasteriser._process.kill()
    with pytest.raises(IctusError, match=r"cannot be drawn .* ended with status"):
        colour_of(rasteriser, square)
    assert colour_of(rasteriser, square) == RED


def test_a_library_that_fails_to_load_is_named(tmp_path, monkeypatch):
    (tmp_path / "resvg_py.py").write_text("raise ImportError('libresvg is missing')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with closing(Rasteriser()) as rasteriser, pytest.raises(IctusError, match="libresvg is missing"):
        colour_of(rasteriser, "")


def test_a_picture_that_takes_too_long_is_not_called_a_crash(monkeypatch):
    monkeypatch.setattr("ictus.render.pictures.rasteriser._PATIENCE_S", 0)
    with closing(Rasteriser()) as rasteriser, pytest.raises(IctusError, match="did not finish"):
        colour_of(rasteriser, "")
