"""The one XML parser. It takes files as people save them, and never opens a DTD, an outside entity or a URL."""

import re
from collections.abc import Collection
from contextlib import suppress
from html.entities import name2codepoint
from itertools import count
from typing import Any, TypeAlias
from xml.parsers import expat

from lxml import etree

from ..model.errors import IctusError
from ..model.limits import MAX_SCORE_MARKUP, MAX_SOURCE_MARKUP, require_at_most
from .decoding import decode, says_utf8

Element: TypeAlias = etree._Element

XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
LAST_EXACT_LINE = 65_534

_SHORTEST_TAG = "<a>"
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")
_NAMED_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot);)(\w+);")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?i:[0-8bcef]|1[0-9a-f]));")
_ROOT = re.compile(r"<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.DOTALL)


def parse_xml(data: bytes, *, drawing: bool = False) -> Element:
    """The root of a document.

    Comments and processing instructions are dropped, so every child is an element. A `drawing` keeps them, since it
    will be saved again, and may hold embedded pictures of any size.
    """
    limit = MAX_SCORE_MARKUP if drawing else MAX_SOURCE_MARKUP
    if len(data) > limit * len(_SHORTEST_TAG):
        require_at_most(markup_count(data), limit, "tags and attributes")
    if says_utf8(data):
        try:
            return etree.fromstring(data, _parser(drawing))
        except etree.XMLSyntaxError:
            pass
    try:
        return etree.fromstring(_mended(decode(data)).encode(errors="replace"), _parser(drawing))
    except etree.XMLSyntaxError as error:
        raise _explained(error) from None


def markup_count(data: bytes) -> int:
    """About how many tags and attributes there are, and never too few."""
    return data.count(b"<") + data.count(b"=")


def root_name(data: bytes) -> str | None:
    """The local name of the first element, without parsing. None if the data does not begin like markup."""
    text = decode(data)
    if not text.lstrip().startswith("<"):
        return None
    return next((match[1] for match in _ROOT.finditer(text) if match[1]), None)


def local_name(element: Element) -> str:
    """An element's name without its namespace; empty for a comment or a processing instruction."""
    tag = element.tag
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def text_of(element: Element | None) -> str:
    """All the text within an element, on one line."""
    return "" if element is None else " ".join("".join(element.itertext()).split())


def exact_lines(data: bytes, root: Element, elements: Collection[Element]) -> dict[Element, int]:
    """The lines of some elements of `root`, which was parsed from `data`. lxml only guesses past `LAST_EXACT_LINE`."""
    wanted = {ordinal: element for ordinal, element in enumerate(root.iter("*")) if element in elements}
    lines = {}
    ordinals = count()
    parser = expat.ParserCreate()

    def note_line(*_: object) -> None:
        if (element := wanted.get(next(ordinals))) is not None:
            lines[element] = parser.CurrentLineNumber

    parser.StartElementHandler = note_line
    with suppress(expat.ExpatError):
        parser.Parse(_mended(decode(data)), True)
    return lines


class _NothingOutside(etree.Resolver):
    """Without this, libxml2 would open a document's DTD whenever it is told not to collect ids."""

    def resolve(self, system_url: str | None, public_id: str | None, context: object, /) -> Any:
        return self.resolve_string("", context)


def _parser(drawing: bool) -> etree.XMLParser:
    parser = etree.XMLParser(
        resolve_entities="internal",
        no_network=True,
        collect_ids=False,
        huge_tree=drawing,
        remove_comments=not drawing,
        remove_pis=not drawing,
    )
    parser.resolvers.add(_NothingOutside())
    return parser


def _mended(text: str) -> str:
    """The text as the parser will take it, with every line still at its own number."""
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    # Old DTDs define HTML's entities, and we never read a DTD.
    text = _NAMED_ENTITY.sub(lambda m: f"&#{name2codepoint[m[1]]};" if m[1] in name2codepoint else m[0], text)
    return _CONTROL.sub("\ufffd", text.rstrip("\0\x1a"))


def _explained(error: etree.XMLSyntaxError) -> IctusError:
    reason = re.sub(r", line \d+, column \d+$", "", error.msg).strip()
    line, column = error.position
    if "depth" in reason:
        problem, remedy = "elements are nested deeper than the limit", "Flatten the structure."
    elif "amplification" in reason or "entity reference loop" in reason:
        problem, remedy = "its entities expand past the limit", "Write their text out in place."
    elif reason.startswith("Entity"):
        problem, remedy = f"{reason}; outside entities and DTDs are never read", "Write its text out in place."
    elif "Premature end" in reason:
        problem, remedy = f"the XML is cut off ({reason})", "Export or copy the file again."
    else:
        problem, remedy = f"not well-formed XML, or cut off ({reason})", "Mend that place, or export the file again."
    return IctusError(problem, remedy, line=line, column=column)
