"""MEI's names, and the small edits that every step of normalising needs."""

from collections.abc import Iterator

from lxml import etree

from ..xml import Element

NAMESPACE = "http://www.music-encoding.org/ns/mei"
MEI = f"{{{NAMESPACE}}}"
PREFIXES = {"m": NAMESPACE}

SYMBOLS = ("note", "chord", "rest", "mRest", "multiRest", "mRpt", "mRpt2", "multiRpt", "halfmRpt", "beatRpt")
SPACES = ("space", "mSpace")
POINTERS = ("startid", "endid", "plist", "sameas", "stem.sameas", "next", "prev")
"""The attributes by which one element of the music refers to others."""


def find_all(root: Element, *names: str) -> list[Element]:
    """The elements with these names, in document order, as a list that stays valid while the tree is edited."""
    return list(root.iter(*[MEI + name for name in names]))


def with_attribute(root: Element, name: str) -> list[Element]:
    """The elements below `root` that have this attribute."""
    found: list[Element] = root.xpath(f"descendant::*[@{name}]")
    return found


def children(parent: Element, *names: str) -> list[Element]:
    return list(parent.iterchildren(*[MEI + name for name in names]))


def enclosing(element: Element, *names: str) -> Element | None:
    return next(element.iterancestors(*[MEI + name for name in names]), None)


def new(name: str, attributes: dict[str, str] | None = None, text: str | None = None) -> Element:
    element = etree.Element(MEI + name, attributes, nsmap={None: NAMESPACE})
    element.text = text
    return element


def add(parent: Element, name: str, attributes: dict[str, str] | None = None, text: str | None = None) -> Element:
    element = etree.SubElement(parent, MEI + name, attributes)
    element.text = text
    return element


def remove(element: Element) -> None:
    """Take an element out, leaving the text that follows it."""
    parent = element.getparent()
    if parent is not None:
        _put_text_before(element, element.tail)
        element.tail = None
        parent.remove(element)


def unwrap(element: Element) -> None:
    """Put an element's content in its place."""
    _put_text_before(element, element.text)
    for child in list(element):
        element.addprevious(child)
    remove(element)


def wrap(elements: list[Element], name: str, attributes: dict[str, str] | None = None) -> Element:
    """Put siblings into a new element, in the place of the first."""
    wrapper = new(name, attributes)
    elements[0].addprevious(wrapper)
    wrapper.extend(elements)
    return wrapper


def rename_attribute(element: Element, old: str, name: str) -> None:
    if old in element.attrib:
        value = element.attrib.pop(old)
        element.set(name, element.get(name, value))


def targets(element: Element, attribute: str) -> Iterator[str]:
    """The ids that an attribute refers to."""
    return (reference.removeprefix("#") for reference in element.get(attribute, "").split())


def count_in(element: Element, attribute: str) -> int:
    """An attribute's whole number. 0 if it is absent or is no plausible count."""
    text = element.get(attribute, "").strip()
    return int(text) if text.isdecimal() and len(text) < 20 else 0


def place_of(element: Element) -> str:
    """Where an element is, for a warning."""
    measure = element if element.tag == MEI + "measure" else enclosing(element, "measure")
    if measure is not None and measure.get("n"):
        return f"bar {measure.get('n')}"
    return f"line {element.sourceline}" if element.sourceline else "the score"


def _put_text_before(element: Element, text: str | None) -> None:
    previous, parent = element.getprevious(), element.getparent()
    if text and previous is not None:
        previous.tail = (previous.tail or "") + text
    elif text and parent is not None:
        parent.text = (parent.text or "") + text
