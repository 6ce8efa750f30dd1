"""The namespaces and names of the score file, and checked access to its attributes."""

from collections.abc import Iterator

from ...model.errors import IctusError
from ..xml import Element, local_name

SVG = "http://www.w3.org/2000/svg"
SCORE = "https://www.james-ingram-act-two.de/open-source/svgScoreExtensions.html"
SCORE_NAMESPACES = (
    SCORE,
    "http://www.james-ingram-act-two.de/open-source/svgScoreExtensions.html",
    "http://www.james-ingram-act-two.de/open-source/svgScoreNamespace.html",
)
FORMAT_VERSION = 1

_LARGEST = 10**9


class ElementError(IctusError):
    """A fault that remembers its element, so that its exact line can be found in a long file."""

    element: Element


def score_elements(root: Element, *names: str) -> Iterator[Element]:
    """The elements with these names in any generation's namespace, in document order."""
    return root.iter(*(f"{{{namespace}}}{name}" for namespace in SCORE_NAMESPACES for name in names))


def score_attribute(element: Element, name: str) -> str | None:
    values = (element.get(f"{{{namespace}}}{name}") for namespace in SCORE_NAMESPACES)
    return next((value for value in values if value is not None), None)


def children(element: Element | None, name: str) -> Iterator[Element]:
    """Inner elements are known by their local name, whatever namespace they have fallen into."""
    return iter(()) if element is None else element.iterchildren(f"{{*}}{name}")


def child(element: Element | None, name: str) -> Element | None:
    return next(children(element, name), None)


def has_class(element: Element, *names: str) -> bool:
    return any(name in names for name in element.get("class", "").split())


def fault(element: Element, problem: str, remedy: str) -> IctusError:
    error = ElementError(problem, remedy, line=element.sourceline)
    error.element = element
    return error


def integer(element: Element, name: str, low: int = 0, high: int = _LARGEST, default: int | None = None) -> int:
    """An attribute's value, which is required unless it has a default."""
    text = element.get(name)
    if text is None and default is not None:
        return default
    return parse_integer(element, name, text, low, high)


def parse_integer(element: Element, name: str, text: str | None, low: int = 0, high: int = _LARGEST) -> int:
    try:
        value = int(text or "", 16 if text and "x" in text.lower() else 10)
        if low <= value <= high:
            return value
    except ValueError:
        pass
    problem = f"has no {name}" if text is None else f'has {name}="{text:.40}"'
    span = f"of {low} or more" if high == _LARGEST else f"from {low} to {high}"
    raise fault(element, f"<{local_name(element)}> {problem}", f"Give a whole number {span}.")


def factor(element: Element, name: str, text: str | None) -> float:
    """A multiplier such as a speed, which is 1 when it is absent."""
    try:
        value = 1.0 if text is None else float(text)
        if 0.001 <= value <= 1000:
            return value
    except ValueError:
        pass
    raise fault(element, f'<{local_name(element)}> has {name}="{text:.40}"', "Give a number from 0.001 to 1000.")
