"""The one error that users are meant to see, and the channel for warnings."""

from collections.abc import Callable
from os import PathLike

Warn = Callable[[str], None]
"""Takes one sentence about something that was read but could not be honoured, with its place."""


class IctusError(Exception):
    """A bad file, port or request: what is wrong, where, and what to do about it.

    Code that does not know which file it is working on leaves `path` out, and a caller fills it in with `within`.
    """

    def __init__(
        self,
        problem: str,
        remedy: str = "",
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(problem, remedy, path, line, column)
        self.problem = problem
        self.remedy = remedy
        self.path = path
        self.line = line
        self.column = column

    def within(self, path: str | PathLike[str]) -> "IctusError":
        """This error, placed in `path` unless it already names a file."""
        return IctusError(self.problem, self.remedy, self.path or path, self.line, self.column)

    def __str__(self) -> str:
        place = ", ".join(f"{word} {at}" for word, at in (("line", self.line), ("column", self.column)) if at)
        text = ": ".join(str(part) for part in (self.path, place, self.problem) if part)
        return f"{text}. {self.remedy}" if self.remedy else text
