"""From bytes to text, however the file was saved."""

import codecs
import re
from contextlib import suppress

from ..model.errors import IctusError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*?encoding\s*=\s*[\"']([\w.:-]+)")
# Four bytes above 127 in a row, not all alike: Western text has at most a few, but for rows of dashes or spaces.
# Shift JIS has a pattern of its own: kana in a row, which begin with 0x82 or 0x83.
_FOREIGN_WORD = re.compile(rb"([\xa1-\xff])(?!\1)[\x81-\xff][\xa1-\xff][\x81-\xff]|(?:[\x82\x83][\x40-\xfc]){2}")
_WESTERN = {"ascii", "cp1252", "iso8859-1"}
_UNICODE = {"utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32"}
_WESTERN_LETTER = re.compile("[À-ÿ]")
_WINDOWS_1252 = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x100)}
_STRAY_BYTES = {0xDC00 + code: _WINDOWS_1252[code] for code in range(0x80, 0x100)}


def decode(data: bytes) -> str:
    """A text file's content, with `\\n` line ends.

    A byte-order mark is believed first, then an XML declaration that names some other code page than the Western
    ones. Those and Unicode are often declared wrongly, so the bytes decide between UTF-8 and Windows-1252.
    """
    encoding = _wide_encoding(data) or _declared_code_page(data)
    try:
        text = data.decode(encoding) if encoding else _decode_unstated(data.removeprefix(codecs.BOM_UTF8))
    except (UnicodeError, LookupError):
        raise IctusError(f"the text is cut off, or is not {encoding} as it says", "Save it again as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode_western(data: bytes) -> str:
    """Text of no stated encoding: UTF-8 if it can be, else Windows-1252, which includes Latin-1's letters."""
    return _mostly_utf8(data) or _windows_1252(data)


def is_foreign(data: bytes) -> bool:
    """Whether text shows itself to be neither UTF-8 nor Western, so that `decode_western` makes nonsense of it."""
    return _mostly_utf8(data) is None and _FOREIGN_WORD.search(data) is not None


def _mostly_utf8(data: bytes) -> str | None:
    """A few bytes pasted in from Windows-1252 must not turn all the rest of a UTF-8 file into nonsense."""
    with suppress(UnicodeDecodeError):
        return data.decode()
    sound = data.decode(errors="ignore")
    stray = len(data) - len(sound.encode())
    # Other code pages make valid sequences by chance, but seldom those of Western letters.
    evidence = len(sound) - len(sound.encode("ascii", "ignore")) + 2 * len(_WESTERN_LETTER.findall(sound))
    return data.decode(errors="surrogateescape").translate(_STRAY_BYTES) if evidence >= 3 * stray else None


def _windows_1252(data: bytes) -> str:
    return data.decode("latin-1").translate(_WINDOWS_1252)


def _decode_unstated(data: bytes) -> str:
    if (text := _mostly_utf8(data)) is not None:
        return text
    # What holds a NUL is no text at all, and the caller can better say what it wanted instead.
    if b"\0" not in data.rstrip(b"\0") and (foreign := _FOREIGN_WORD.search(data)):
        raise IctusError(
            "the text is neither UTF-8 nor Windows-1252, and the file does not name its code page",
            "Save it again as UTF-8.",
            line=data.count(b"\n", 0, foreign.start()) + 1,
        )
    return _windows_1252(data)


def says_utf8(data: bytes) -> bool:
    """Whether nothing at the start of the data speaks against UTF-8."""
    declared = _DECLARED.match(data.removeprefix(codecs.BOM_UTF8)[:200])
    return _wide_encoding(data) is None and (declared is None or declared[1].lower() == b"utf-8")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 4 and data[0] and not data[1] and not data[3]:
        return "utf-16-le"
    if len(data) >= 4 and data[1] and not data[0] and not data[2]:
        return "utf-16-be"
    return None


def _declared_code_page(data: bytes) -> str | None:
    declared = _DECLARED.match(data)
    if declared is None:
        return None
    try:
        encoding = codecs.lookup(declared[1].decode()).name
    except LookupError:
        raise IctusError(f'unknown encoding "{declared[1].decode()}"', "Save it again as UTF-8.", line=1) from None
    return None if encoding in _WESTERN | _UNICODE else encoding
