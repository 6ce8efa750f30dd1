"""Reading the TOML files that users write, with errors that name the key and what it may hold."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import NoReturn

from ..model.errors import IctusError
from ..model.limits import MAX_NESTING, require_text_size
from .decoding import decode
from .files import read_bytes

_POSITION = re.compile(r" \(at line (\d+), column (\d+)\)$")
# tomllib takes quadratic time and memory over the parts of a dotted key.
_DEEP_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{MAX_NESTING}}}""")


class Table:
    """One table of a TOML file. Each getter checks its value, and one without a default requires the key."""

    def __init__(self, values: dict[str, object], path: Path, place: str = "") -> None:
        self.values = values
        self.path = path
        self.place = place

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def fail(self, key: str, problem: str, remedy: str) -> NoReturn:
        raise IctusError(f"{self._place_of(key)} {problem}", remedy, self.path)

    def allow(self, *keys: str) -> None:
        """Refuse any other key, since a misspelt one would silently do nothing."""
        for key in self.values:
            if key not in keys:
                close = get_close_matches(key, keys, 1)
                self.fail(key, "is not known", f'Did you mean "{close[0]}"?' if close else f"Use {', '.join(keys)}.")

    def require_version(self, newest: int) -> None:
        """Refuse a file from a later release. A file that gives no version is version 1."""
        if self.integer("version", 1, 1_000_000, default=1) > newest:
            self.fail("version", f"is newer than this release reads ({newest})", "Upgrade Ictus.")

    def text(self, key: str, default: str | None = None, choices: Collection[str] = ()) -> str:
        value = self.values.get(key, default)
        if not isinstance(value, str) or (choices and key in self and value not in choices):
            self._expected(key, f"one of {', '.join(choices)}" if choices else "text in quotes")
        return value

    def flag(self, key: str, default: bool = False) -> bool:
        value = self.values.get(key, default)
        if not isinstance(value, bool):
            self._expected(key, "true or false")
        return value

    def integer(self, key: str, low: int, high: int, default: int | None = None) -> int:
        value = self.values.get(key, default)
        if type(value) is not int or not low <= value <= high:
            self._expected_number(key, f"a whole number from {low} to {high}")
        return value

    def number(self, key: str, low: float, high: float, default: float | None = None) -> float:
        value = self.values.get(key, default)
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            self._expected_number(key, f"a number from {low:g} to {high:g}")
        return float(value)

    def array(self, key: str) -> list[object]:
        """A list, empty if the key is absent. A lone value stands for a list of one."""
        value = self.values.get(key, [])
        return value if isinstance(value, list) else [value]

    def table(self, key: str) -> "Table":
        """An inner table, empty if the key is absent."""
        value = self.values.get(key, {})
        if not isinstance(value, dict):
            self._expected(key, "a table")
        return Table(value, self.path, self._place_of(key))

    def tables(self, key: str) -> list["Table"]:
        """The tables written as `[[key]]`."""
        tables = []
        for number, value in enumerate(self.array(key), 1):
            if not isinstance(value, dict):
                self._expected(key, f"tables, each headed [[{key}]]")
            tables.append(Table(value, self.path, f"{self._place_of(key)}[{number}]"))
        return tables

    def _place_of(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key

    def _expected(self, key: str, what: str) -> NoReturn:
        self.fail(key, f"cannot be {self.values[key]!r:.60}" if key in self else "is missing", f"Give {what}.")

    def _expected_number(self, key: str, what: str) -> NoReturn:
        self._expected(key, f"{what}, without quotes" if isinstance(self.values.get(key), str) else what)


def read_toml(path: Path) -> Table:
    return parse_toml(read_bytes(path), path)


def parse_toml(data: bytes, path: Path) -> Table:
    try:
        require_text_size(data)
        text = decode(data)
        if _DEEP_KEY.search(text):
            raise _too_deep(path)
        return Table(tomllib.loads(text), path)
    except IctusError as error:
        raise error.within(path) from None
    except RecursionError:
        raise _too_deep(path) from None
    except ValueError as error:
        position = _POSITION.search(str(error))
        line, column = map(int, position.groups()) if position else (None, None)
        problem = f"not valid TOML ({_POSITION.sub('', str(error))})"
        found = text.split("\n")[line - 1][column - 1 : column] if line and column else ""
        raise IctusError(problem, _remedy_for(found), path, line, column) from None


def _too_deep(path: Path) -> IctusError:
    return IctusError("values are nested deeper than the limit", "Flatten them.", path)


def _remedy_for(character: str) -> str:
    """Word processors and web pages put in quotes and spaces that look like the plain ones."""
    if character.isascii():
        return "Mend that place."
    return f"It has a {unicodedata.name(character, 'special character').lower()} there: use plain quotes and spaces."
