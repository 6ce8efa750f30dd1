"""Rendering, for a composer's own programs."""

import warnings
from os import PathLike
from typing import Literal, get_args

from ..model.composing import arguments
from ..model.composing.composition import Composition, plan_of
from ..model.composing.scoring import score_of
from ..model.tally import each_once
from .composed_sources import as_piece
from .options import PAGE_WIDTHS_MM, STAFF_SIZES_MM, Notation, RenderOptions
from .pipeline import render_file, render_piece


def render(
    source: Composition | str | PathLike[str],
    output: str | PathLike[str],
    *,
    notation: Literal["staff", "proportional"] | None = None,
    page_width_mm: float | None = None,
    staff_size_mm: float | None = None,
) -> None:
    """Save a composition, or any file that `ictus render` takes, as a score. If that fails, `output` is as it was.

    What is read but cannot be honoured is reported through `warnings`.
    """
    if notation is not None and notation not in get_args(Notation):
        arguments.refuse("the notation", notation, '"staff" or "proportional"')
    if page_width_mm is not None:
        page_width_mm = arguments.number("page_width_mm", page_width_mm, *PAGE_WIDTHS_MM)
    size_mm = RenderOptions().staff_size_mm if staff_size_mm is None else staff_size_mm
    size_mm = arguments.number("staff_size_mm", size_mm, *STAFF_SIZES_MM)
    options = RenderOptions(notation=notation, page_width_mm=page_width_mm, staff_size_mm=size_mm)
    path = arguments.path("the output", output)
    heard: list[str] = []
    warn = each_once(heard.append)
    if isinstance(source, Composition):
        piece = as_piece(score_of(plan_of(source)), options, warn)
        render_piece(piece, path, options, warn, untitled=path.stem)
    else:
        render_file(arguments.path("the source", source), path, options, warn)
    for warning in heard:
        warnings.warn(warning, stacklevel=2)
