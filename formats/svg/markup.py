"""Writing timing as text. A symphony has millions of elements, and lxml parses them faster than Python builds them."""

import re

from lxml import etree

from ...model.text import printable
from ..xml import Element
from .names import SCORE, SVG

# xml.sax.saxutils does this too, but loads urllib and ssl, which would delay every performance.
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\t": "&#9;"})
_PLAIN = re.compile(r"[\w./-]*")


def tag(name: str, attributes: dict[str, object], content: str = "") -> str:
    """One element. Attributes that are None or False are left out; `content` is markup, not text."""
    listed = ""
    for key, value in attributes.items():
        if value is not None and value is not False:
            listed += f' {key}="{value if type(value) is int else _escaped(value)}"'
    return f"<{name}{listed}>{content}</{name}>" if content else f"<{name}{listed}/>"


def block(name: str, attributes: dict[str, object], lines: list[str]) -> str:
    """An element with each child on a line of its own, so that a line number points at something."""
    return tag(name, attributes, "\n".join(["", *lines, ""]) if lines else "")


def parse_markup(markup: str, namespace: str = SCORE) -> list[Element]:
    """The elements in `markup`, in which the prefix `score` is bound and all else is in SVG's namespace."""
    parser = etree.XMLParser(huge_tree=True, collect_ids=False)
    return list(etree.fromstring(f'<g xmlns="{SVG}" xmlns:score="{namespace}">{markup}</g>', parser))


def parse_block(markup: str, namespace: str = SCORE) -> Element:
    """One large element that has attributes, followed by a line break.

    It declares its namespaces itself: otherwise lxml takes quadratic time to move it into another document.
    """
    return parse_markup(markup.replace(" ", f' xmlns="{SVG}" xmlns:score="{namespace}" ', 1) + "\n", namespace)[0]


def _escaped(value: object) -> str:
    text = "true" if value is True else str(value)
    return text if _PLAIN.fullmatch(text) else printable(text).translate(_ESCAPES)
