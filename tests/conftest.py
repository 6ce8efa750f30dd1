import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        for program in marker.args:
            if shutil.which(program) is None:
                if os.environ.get("CI"):
                    pytest.fail(f"{program} is not installed, and CI may not skip")
                pytest.skip(f"{program} is not installed")


@pytest.fixture(scope="session")
def corpus():
    """The folder of public test files, which is not part of the project."""
    folder = Path(os.environ.get("ICTUS_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))
    if not folder.is_dir():
        pytest.skip("no corpus: set ICTUS_CORPUS to its folder")
    return folder


@pytest.fixture(autouse=True)
def private_surroundings(tmp_path_factory, monkeypatch):
    """Keeps every test away from the user's own settings, saved places and speakers."""
    monkeypatch.setenv("ICTUS_AUDIO", "null")
    home = tmp_path_factory.mktemp("home")
    for name in ("CONFIG", "STATE", "DATA"):
        monkeypatch.setenv(f"XDG_{name}_HOME", str(home / name.lower()))
