"""What a composer can choose about a render."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..model.errors import IctusError

Notation = Literal["staff", "proportional"]

PAGE_WIDTHS_MM = (80, 2000)
STAFF_SIZES_MM = (3, 20)


@dataclass(frozen=True, slots=True, kw_only=True)
class RenderOptions:
    """None leaves a choice to the source: its own kind of notation, a page that suits its staves, its first expansion.

    `staff_size_mm` is the height of five lines. `parts` and `movements` hold names, numbers from 1 or ranges such as
    `2-4`; empty means all. `reading` picks among an edition's variants or strophes.
    """

    notation: Notation | None = None
    page_width_mm: float | None = None
    staff_size_mm: float = 7.2
    parts: tuple[str, ...] = ()
    movements: tuple[str, ...] = ()
    reading: str | None = None
    expansion: str | None = None
    layers_file: Path | None = None

    def __post_init__(self) -> None:
        _require_within(self.page_width_mm, PAGE_WIDTHS_MM, "page width")
        _require_within(self.staff_size_mm, STAFF_SIZES_MM, "staff size")


def _require_within(size_mm: float | None, bounds: tuple[int, int], what: str) -> None:
    if size_mm is not None and not bounds[0] <= size_mm <= bounds[1]:
        raise IctusError(f"the {what} cannot be {size_mm:g} mm", f"Give {bounds[0]} to {bounds[1]} mm.")
