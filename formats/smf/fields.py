"""The numbers and bytes of MIDI events, as MIDI XML and MDML spell them."""

import re

from ...model.errors import IctusError
from ..xml import Element, local_name, text_of

LAST_TICK = 10**12

_NUMBER = re.compile(r"[+-]?\d{1,18}(?:\.\d{0,30})?", re.ASCII)
_HEX_BYTES = re.compile(r"(?:0x)?([0-9a-f]|(?:[0-9a-f]{2})+)", re.IGNORECASE)


def fault(element: Element, problem: str, remedy: str) -> IctusError:
    return IctusError(problem, remedy, line=element.sourceline)


def place_of(element: Element) -> str:
    return f"line {element.sourceline}"


def decimal(element: Element, attribute: str | None, least: float, most: float) -> float:
    """An attribute's value or, without an attribute, the element's content."""
    text = text_of(element) if attribute is None else element.get(attribute)
    if text is not None and _NUMBER.fullmatch(text.strip()) and least <= float(text) <= most:
        return float(text)
    name, remedy = local_name(element), f"Give a number from {least} to {most}."
    if text is None:
        raise fault(element, f"<{name}> has no {attribute}", remedy)
    raise fault(element, f'<{name}> cannot have {f"{attribute}=" if attribute else ""}"{text:.40}"', remedy)


def integer(element: Element, attribute: str | None, least: int = 0, most: int = 127) -> int:
    value = decimal(element, attribute, least, most)
    if not value.is_integer():
        raise fault(element, f"<{local_name(element)}> cannot have the fraction {value}", "Give a whole number.")
    return int(value)


def hex_bytes(element: Element) -> bytes:
    data = bytearray()
    for word in text_of(element).replace(",", " ").split():
        if (digits := _HEX_BYTES.fullmatch(word)) is None:
            problem = f'"{word:.40}" in <{local_name(element)}> is not a byte'
            raise fault(element, problem, 'Write hexadecimal bytes with spaces between, like "F0 7E 7F 09 01 F7".')
        data += bytes.fromhex(digits[1].zfill(2))
    return bytes(data)
