"""Users' text, made safe to store and to show."""

import re

_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a visible stand-in for each character that a terminal would obey or XML would refuse."""
    return _NOT_TEXT.sub("\ufffd", text.replace("\r\n", "\n"))


def one_line(text: str) -> str:
    """A title, name or syllable: printable, with runs of white space as single spaces."""
    return printable(" ".join(text.split()))


def clock_time(time_ms: float) -> str:
    """A time as minutes and seconds, such as `3:07`."""
    minutes, seconds = divmod(int(time_ms // 1000), 60)
    return f"{minutes}:{seconds:02}"
