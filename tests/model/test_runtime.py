import gc
import subprocess

import pytest

from ictus.model.runtime.collector import collector_paused
from ictus.model.runtime.interpreter import python_command


def test_a_child_finds_what_its_parent_found_and_gives_its_status(tmp_path, monkeypatch):
    (tmp_path / "vendored.py").write_text("def main(*words):\n    print(words)\n    return 3")
    monkeypatch.syspath_prepend(tmp_path)
    result = subprocess.run(python_command("vendored", "a b", "-c"), capture_output=True, text=True)
    assert (result.stdout, result.returncode) == ("('a b', '-c')\n", 3)


def test_a_users_module_shadows_nothing_in_a_child(tmp_path, monkeypatch):
    (tmp_path / "colorsys.py").write_text("raise SystemExit(9)")
    (tmp_path / "vendored.py").write_text("import colorsys\ndef main(): pass")
    monkeypatch.syspath_prepend(tmp_path)
    assert subprocess.call(python_command("vendored"), cwd=tmp_path) == 0


def test_the_collector_resumes_after_the_outermost_pause_even_on_an_error():
    with pytest.raises(KeyError), collector_paused():
        with collector_paused():
            pass
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()
