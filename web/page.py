"""What the live view and the exported file share: one page, with its style and scripts inside it."""

import base64
import hashlib
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import NamedTuple

from lxml import etree

from ..formats.svg.boxes import view_box
from ..formats.svg.geometry import Geometry
from ..formats.svg.inert import inert
from ..formats.svg.reader import ScoreFile


class Page(NamedTuple):
    """`policy` is the content security policy, which `html` also holds."""

    html: str
    policy: str


def asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text("utf-8")


def page(title: str, body: str, scripts: Sequence[str], *, connects: bool = False) -> Page:
    """Only these scripts can run, and nothing can be loaded, whatever has got into the body.

    The scripts are joined into one module, in which each sees the names of the others.
    """
    script = "\n".join(map(asset, scripts))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
        f"base-uri 'none'; form-action 'none'"
    ) + ("; connect-src 'self'" if connects else "")
    html = asset("page.html").format(
        policy=policy, title=escape(title), style=asset("page.css"), body=body, script=script
    )
    return Page(html, policy)


def drawing(file: ScoreFile) -> str:
    """The score as markup for a page, which can be shown at any size."""
    root = inert(file.root)
    if view_box(root.get("viewBox")) is None:
        box = Geometry(root).page
        root.set("viewBox", f"{box.left} {box.top} {box.width} {box.height}")
    return etree.tostring(root, encoding="unicode")
