import gzip

import pytest

from ictus.formats.files import beside, read_bytes, replacing, write_bytes
from ictus.model.errors import IctusError


def test_gzip_is_unpacked_up_to_the_limit(tmp_path):
    path = tmp_path / "score.svgz"
    path.write_bytes(gzip.compress(b"x" * 2000))
    assert read_bytes(path, 2000) == b"x" * 2000
    with pytest.raises(IctusError, match="limit"):
        read_bytes(path, 1999)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "score.svg"
    path.write_text("old")
    with pytest.raises(IctusError, match="No space left"), replacing(path) as stream:
        stream.write(b"new")
        raise OSError(28, "No space left on device")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_write_goes_through_a_link_and_keeps_the_permissions(tmp_path):
    path, link = tmp_path / "score.svg", tmp_path / "link.svg"
    path.touch(0o640)
    link.symlink_to(path)
    write_bytes(link, b"new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o640, True)


@pytest.mark.parametrize("reference", ["../other.tun", "/other.tun", "http://example.invalid/a.tun", "link/a.tun"])
def test_a_source_cannot_refer_outside_its_folder(tmp_path, reference):
    (tmp_path / "link").symlink_to(tmp_path.parent)
    with pytest.raises(IctusError, match="outside"):
        beside(tmp_path / "song.mml", reference)


def test_a_loop_of_links_is_a_message(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(IctusError, match="cannot be read"):
        read_bytes(beside(tmp_path / "song.mml", "loop"))
