"""Letters outside ASCII, which ABC spells as in TeX, as in HTML, or by their number."""

import re
import unicodedata
from html.entities import html5

from ...model.text import one_line

_ACCENTS = dict(zip("`'^~\"cuvH", "\u0300\u0301\u0302\u0303\u0308\u0327\u0306\u030c\u030b", strict=True))
_LIGATURES = {"ss": "ß", "AE": "Æ", "ae": "æ", "OE": "Œ", "oe": "œ", "AA": "Å", "aa": "å", "/O": "Ø", "/o": "ø"}
_SPELLED_LETTER = re.compile(
    rf"\\u(?P<code>(?i:[0-9a-f]{{4}}))|\\(?P<ligature>{'|'.join(_LIGATURES)})"
    rf"|\\(?P<accent>[{''.join(_ACCENTS)}])(?P<letter>[A-Za-z])|&(?P<entity>[A-Za-z]+;)"
)


def spelt_out(text: str) -> str:
    return one_line(_SPELLED_LETTER.sub(_letter, text))


def _letter(spelled: re.Match[str]) -> str:
    if spelled["accent"]:
        return unicodedata.normalize("NFC", spelled["letter"] + _ACCENTS[spelled["accent"]])
    if spelled["code"]:
        return chr(int(spelled["code"], 16))
    return _LIGATURES.get(spelled["ligature"]) or html5.get(spelled["entity"], spelled[0])
