"""From bytes to text, however the file was saved."""

import codecs
import re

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
_FOREIGN_WORD = re.compile(rb"([\xa1-\xff])(?!\1)[\x81-\xff][\xa1-\xff][\x81-\xff]")
_WESTERN = {"ascii", "cp1252", "iso8859-1"}
_UNICODE = {"utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32"}
_WINDOWS_1252 = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)}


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
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1").translate(_WINDOWS_1252)


def _foreign_run(data: bytes) -> int | None:
    """Where text that is not UTF-8 shows itself not to be Western either, by a whole word of bytes above 127."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return match.start() if (match := _FOREIGN_WORD.search(data)) else None
    return None


def _decode_unstated(data: bytes) -> str:
    if (offset := _foreign_run(data)) is not None:
        raise IctusError(
            "the text is neither UTF-8 nor Windows-1252, and the file does not name its code page",
            "Save it again as UTF-8.",
            line=data.count(b"\n", 0, offset) + 1,
        )
    return decode_western(data)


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
