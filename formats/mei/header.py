"""The title and composer of an MEI document."""

from ...model.text import one_line
from ..xml import Element, local_name, text_of
from .tree import MEI, NAMESPACE, add, children, new

_PREFIXES = {"m": NAMESPACE}
_TITLES = ("m:fileDesc/m:titleStmt/m:title", ".//m:work/m:title", ".//m:work/m:titleStmt/m:title")
_LESSER_TITLES = {"subordinate", "subtitle", "sub", "number", "alternative", "translated", "abbreviated", "desc"}
_COMPOSERS = (
    "{}//m:composer",
    "{}//*[@role='composer' or @role='Composer' or @role='cmp']",
    "{}//m:resp[contains(., 'ompos')]/following-sibling::*[1][not(self::m:resp)]",
    "{}//*[@role='creator']",
)
_STATEMENTS = ("m:fileDesc/m:titleStmt", "(.//m:work)[1]", "m:fileDesc/m:sourceDesc")


def title_of(root: Element) -> str:
    """The main title, without its subtitles."""
    for head in _heads(root):
        for path in _TITLES:
            titles = sorted(head.findall(path, _PREFIXES), key=lambda title: title.get("type") in _LESSER_TITLES)
            if found := next(filter(None, map(_main_words, titles)), ""):
                return found
    return ""


def composer_of(root: Element) -> str:
    for head in _heads(root):
        for path in _COMPOSERS:
            for statement in _STATEMENTS:
                people = head.xpath(path.format(statement), namespaces=_PREFIXES)
                if names := dict.fromkeys(filter(None, map(text_of, people))):
                    return one_line(", ".join(names))
    return ""


def new_header(title: str, composer: str) -> Element:
    head = new("meiHead")
    description = add(head, "fileDesc")
    statement = add(description, "titleStmt")
    add(statement, "title", text=title)
    if composer:
        add(statement, "composer", text=composer)
    add(description, "pubStmt")
    return head


def _heads(root: Element) -> list[Element]:
    return [root] if root.tag == MEI + "meiHead" else children(root, "meiHead")


def _main_words(title: Element) -> str:
    words = [title.text or ""]
    for child in title:
        if local_name(child) not in ("titlePart", "title") or child.get("type") == "main":
            words.append(" " if local_name(child) == "lb" else "".join(child.itertext()))
        words.append(child.tail or "")
    return one_line("".join(words)) or one_line(text_of(title))
