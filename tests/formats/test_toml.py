from pathlib import Path

import pytest

from ictus.formats.toml import parse_toml
from ictus.model.errors import IctusError


def table(text):
    return parse_toml(text.encode("utf-8-sig"), Path("show.toml"))


def test_a_syntax_error_has_its_line():
    with pytest.raises(IctusError, match=r"show\.toml: line 2"):
        table("a = 1\nb = = 2")


def test_a_bad_value_is_named_with_its_place_and_range():
    with pytest.raises(IctusError, match=r"piece\[2\].speed cannot be nan. Give a number from 0.1 to 4"):
        table("[[piece]]\n[[piece]]\nspeed = nan").tables("piece")[1].number("speed", 0.1, 4)


def test_a_misspelt_key_gets_a_suggestion():
    with pytest.raises(IctusError, match='Did you mean "layer"'):
        table("layr = 1").allow("layer", "mode")


def test_a_later_version_is_refused():
    with pytest.raises(IctusError, match="Upgrade"):
        table("version = 2").require_version(1)


def test_a_number_in_quotes_is_told_to_drop_them():
    with pytest.raises(IctusError, match="without quotes"):
        table('version = "1"').require_version(1)
