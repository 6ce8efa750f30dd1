"""The title and the composer."""

from lxml import etree

from ..mei.tree import MEI, add
from ..xml import Element, text_of
from .numbers import whole

_PLACEHOLDERS = {"title", "untitled score", "composer", "composer / arranger"}


def title_of(root: Element) -> str:
    work, movement = (_given(root.find(path)) for path in ("work/work-title", "movement-title"))
    if work and movement and work not in movement and movement not in work:
        return f"{work}: {movement}"
    return max(work, movement, key=len) or _credit(root, "title") or _largest_credit(root)


def composer_of(root: Element) -> str:
    names = [_given(creator) for creator in root.iterfind("identification/creator[@type='composer']")]
    return ", ".join(filter(None, names)) or _credit(root, "composer")


def write_header(mei: Element, title: str, composer: str) -> None:
    for statement in mei.iterfind(f"{MEI}meiHead/{MEI}fileDesc/{MEI}titleStmt"):
        etree.strip_elements(statement, f"{MEI}title")
        statement.insert(0, add(statement, "title", text=title))
        for people in statement.iterfind(f"{MEI}respStmt"):
            for person in people.findall("*[@role='composer']"):
                people.remove(person)
        if composer:
            statement.insert(1, add(statement, "composer", text=composer))


def _given(element: Element | None) -> str:
    """An element's text, unless it is what a notation program puts in an empty field."""
    text = text_of(element)
    return "" if text.lower() in _PLACEHOLDERS else text


def _credit(root: Element, kind: str) -> str:
    credits = (credit for credit in root.iterfind("credit") if text_of(credit.find("credit-type")) == kind)
    return next((" ".join(map(_given, credit.iterfind("credit-words"))).strip() for credit in credits), "")


def _largest_credit(root: Element) -> str:
    centred = [
        words
        for credit in root.iterfind("credit")
        if credit.get("page", "1") == "1" and credit.find("credit-type") is None
        for words in credit.iterfind("credit-words")
        if "center" in (words.get("justify"), words.get("halign")) and words.get("valign") != "bottom"
    ]
    return _given(max(centred, key=lambda words: whole(words.get("font-size")), default=None))
