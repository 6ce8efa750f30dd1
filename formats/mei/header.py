"""The titles and the authors of an MEI document."""

from typing import NamedTuple

from ...model.text import one_line
from ..xml import Element, local_name, text_of
from .tree import MEI, PREFIXES, add, children, new

_TITLES = ("m:fileDesc/m:titleStmt/m:title", ".//m:work/m:title", ".//m:work/m:titleStmt/m:title")
_SUBTITLES = {"subordinate", "subtitle", "sub"}
_LESSER_TITLES = {*_SUBTITLES, "number", "alternative", "translated", "abbreviated", "desc"}
_COMPOSERS = (
    "{}//m:composer",
    "{}//*[@role='composer' or @role='Composer' or @role='cmp']",
    "{}//m:resp[contains(., 'ompos')]/following-sibling::*[1][not(self::m:resp)]",
    "{}//*[@role='creator']",
)
_LYRICISTS = ("{}//m:lyricist", "{}//*[@role='lyricist' or @role='poet']")
_STATEMENTS = ("m:fileDesc/m:titleStmt", "(.//m:work)[1]", "m:fileDesc/m:sourceDesc")


class Credits(NamedTuple):
    """What stands above the first system."""

    title: str
    subtitle: str = ""
    composer: str = ""
    lyricist: str = ""


def title_of(root: Element) -> str:
    """The main title, without its subtitles."""
    for head in _heads(root):
        for path in _TITLES:
            titles = sorted(head.findall(path, PREFIXES), key=lambda title: title.get("type") in _LESSER_TITLES)
            if found := next(filter(None, map(_main_words, titles)), ""):
                return found
    return ""


def composer_of(root: Element) -> str:
    return _people(root, _COMPOSERS)


def credits_of(root: Element) -> Credits:
    return Credits(title_of(root), _subtitle_of(root), composer_of(root), _people(root, _LYRICISTS))


def new_header(credits: Credits) -> Element:
    head = new("meiHead")
    description = add(head, "fileDesc")
    statement = add(description, "titleStmt")
    add(statement, "title", text=credits.title)
    if credits.subtitle:
        add(statement, "title", {"type": "subordinate"}, credits.subtitle)
    for role, names in (("composer", credits.composer), ("lyricist", credits.lyricist)):
        if names:
            add(statement, role, text=names)
    add(description, "pubStmt")
    return head


def _subtitle_of(root: Element) -> str:
    """A bare number, as Verovio makes of a MusicXML movement's, says nothing under a title."""
    for head in _heads(root):
        for title in head.iterfind("m:fileDesc/m:titleStmt/m:title", PREFIXES):
            words = _main_words(title)
            if title.get("type") in _SUBTITLES and not words.isdecimal() and words != title_of(root):
                return words
    return ""


def _people(root: Element, paths: tuple[str, ...]) -> str:
    for head in _heads(root):
        for path in paths:
            for statement in _STATEMENTS:
                people = head.xpath(path.format(statement), namespaces=PREFIXES)
                if names := dict.fromkeys(filter(None, map(text_of, people))):
                    return one_line(", ".join(names))
    return ""


def _heads(root: Element) -> list[Element]:
    return [root] if root.tag == MEI + "meiHead" else children(root, "meiHead")


def _main_words(title: Element) -> str:
    words = [title.text or ""]
    for child in title:
        if local_name(child) not in ("titlePart", "title") or child.get("type") == "main":
            words.append(" " if local_name(child) == "lb" else "".join(child.itertext()))
        words.append(child.tail or "")
    return one_line("".join(words)) or one_line(text_of(title))
