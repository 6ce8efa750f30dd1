import pytest

from ictus.model.errors import IctusError
from ictus.render.engraving import process
from ictus.render.engraving.importing import to_mei
from support.engraving import bar, notes, piece, pitches

TUNE = "X:1\nL:1/4\nK:C\nCDEF|\n"


def test_a_crash_becomes_a_message():
    with process.verovio_job(piece(bar(notes("c"))).encode(), "mei", "svg", {}) as job:
        job.process.kill()
        with pytest.raises(IctusError, match="Verovio, failed"):
            list(job.results())


def test_a_hang_becomes_a_message(monkeypatch):
    monkeypatch.setattr(process, "_PATIENCE_S", 0.001)
    monkeypatch.setattr(process, "_PATIENCE_S_PER_MEGABYTE", 0)
    with pytest.raises(IctusError, match="did not finish"):
        to_mei(piece(bar(notes("cdef")) * 2000), "mei")


def test_what_verovio_cannot_read_is_refused():
    with pytest.raises(IctusError, match="Verovio"):
        to_mei("<mei/>", "mei")


def test_leaving_early_stops_the_child_and_removes_its_files():
    with process.verovio_job(piece(bar(notes("cdef")) * 2000).encode(), "mei", "svg", {}) as job:
        pass
    assert job.process.returncode != 0
    assert not job.folder.exists()


def test_a_composers_own_modules_do_not_shadow_the_childs(tmp_path, monkeypatch):
    for name in ("verovio", "json", "ictus"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(9)")
    monkeypatch.chdir(tmp_path)
    assert pitches(to_mei(TUNE, "abc")) == "cdef"
