"""Where Ictus keeps things for its user."""

from pathlib import Path

import platformdirs

_NAME = "ictus"


def config_folder() -> Path:
    return platformdirs.user_config_path(_NAME, appauthor=False)


def state_folder() -> Path:
    return platformdirs.user_state_path(_NAME, appauthor=False)
