"""The score on pages, as vector PDF. Typst turns each page's SVG into PDF, and embeds the fonts that its text needs."""

from pathlib import Path
from tempfile import TemporaryDirectory

import typst
from lxml import etree

from ...formats.files import write_bytes
from ...formats.svg.geometry import Geometry
from ...formats.svg.reader import ScoreFile
from ...model.errors import IctusError
from .pages import Page, paginate
from .standalone import standalone

PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
"""Width and height in mm."""

_SIDE_MARGIN_MM = 5
_TOP_MARGIN_MM = 8
_BOTTOM_MARGIN_MM = 14
_MM_PER_PIXEL = 25.4 / 96

# Users' text comes in through `sys.inputs`, as strings, and is never part of the program.
_PROGRAM = """
#set document(title: sys.inputs.title, author: sys.inputs.composer, date: none)
#set page(
  width: {width}mm, height: {height}mm, margin: (x: {side}mm, top: {top}mm, bottom: {bottom}mm),
  footer: context if counter(page).final().first() > 1 {{ align(center, text(9pt, counter(page).display())) }},
)
#for number in range({pages}) {{
  page(flipped: {flipped}, layout(room => {{
    let drawing = image(str(number) + ".svg", width: room.width)
    let fits = measure(drawing).height <= room.height
    place(top + center, if fits {{ drawing }} else {{ image(str(number) + ".svg", height: room.height) }})
  }}))
}}
"""


def export_pdf(file: ScoreFile, path: Path, paper: str = "a4") -> None:
    """A system that is too high for the paper is made smaller. A drawing that runs sideways turns the paper."""
    if paper.lower() not in PAPERS:
        raise IctusError(f'there is no paper "{paper}"', f"Choose one of: {', '.join(PAPERS)}.")
    width, height = PAPERS[paper.lower()]
    geometry = Geometry(file.root)
    pages = paginate(geometry, (height - _TOP_MARGIN_MM - _BOTTOM_MARGIN_MM) / (width - 2 * _SIDE_MARGIN_MM))
    program = _PROGRAM.format(
        width=width,
        height=height,
        side=_SIDE_MARGIN_MM,
        top=_TOP_MARGIN_MM,
        bottom=_BOTTOM_MARGIN_MM,
        pages=len(pages),
        flipped=str(_runs_sideways(geometry, pages[0], width)).lower(),
    )
    try:
        with TemporaryDirectory(prefix="ictus-") as name:
            folder = Path(name)
            for number, page in enumerate(pages):
                (folder / f"{number}.svg").write_bytes(etree.tostring(standalone(geometry.cut_out(*page))))
            (folder / "score.typ").write_text(program)
            inputs = {"title": file.title, "composer": file.composer}
            document = typst.compile(folder / "score.typ", root=folder, sys_inputs=inputs, pdf_tags=False)
    except OSError as error:
        raise IctusError(
            f"cannot be printed ({error.strerror})", "Make room in the temporary folder.", file.path
        ) from None
    except typst.TypstError as error:
        raise IctusError(f"cannot be printed ({error})", "Check the drawing in a browser.", file.path) from None
    write_bytes(path, document)


def _runs_sideways(geometry: Geometry, first: Page, paper_width_mm: float) -> bool:
    """A short piece, whose only system was set for upright paper, is wider than high and yet does not."""
    sheet, systems = geometry.page, geometry.systems
    if sheet.width <= sheet.height:
        return False
    if len(systems) > 1:
        return first.box.width < sheet.width
    return systems[0].element is None or sheet.width * geometry.pixels_per_unit * _MM_PER_PIXEL > paper_width_mm + 1
