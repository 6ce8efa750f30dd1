"""Parsing an MEI file, whose DTD we never have."""

import re
from html.entities import name2codepoint

from ...model.errors import Warn
from ..decoding import decode
from ..xml import Element, parse_xml

_OUTSIDE_DTD = re.compile(r"<!(?:DOCTYPE|ENTITY\s+%)\s+\S+\s+(?:SYSTEM|PUBLIC)\b")
_INCLUSION = re.compile(r"(?<=>)(\s*)%[\w.-]+;(?=\s*[%<\]])")
_DECLARED = re.compile(r"<!ENTITY\s+(\w+)")
_ENCODING = re.compile(r"""\A(\s*<\?xml[^>]*?)encoding\s*=\s*["'][^"']*["']""")
_ENTITY = re.compile(r"&([A-Za-z]\w*);")
_SIGNS = {"ferm": "𝄐", "flat": "♭", "sharp": "♯", "natur": "♮", "natural": "♮", "segno": "𝄋", "coda": "𝄌"}


def parse_mei(data: bytes, warn: Warn) -> Element:
    """The root of a file. The early DTDs had entities for musical signs, which are written out first."""
    text = decode(data)
    if not _OUTSIDE_DTD.search(text):
        return parse_xml(data)
    text = _INCLUSION.sub(r"\1", text)
    known = {"apos", *name2codepoint, *_DECLARED.findall(text)}

    def written_out(entity: re.Match[str]) -> str:
        if entity[1] in known:
            return entity[0]
        if entity[1] not in _SIGNS and entity[1] not in unknown:
            unknown.add(entity[1])
            line = text.count("\n", 0, entity.start()) + 1
            warn(f"line {line}: the DTD's entity {entity[0]} is not known, and is shown by its name")
        return _SIGNS.get(entity[1], f"[{entity[1]}]")

    unknown: set[str] = set()
    return parse_xml(_ENCODING.sub(r"\1", _ENTITY.sub(written_out, text)).encode(errors="replace"))
