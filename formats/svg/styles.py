"""Enough of CSS to know how a drawing's text is set: attributes, `style`, and rules for one tag, class or id."""

import re
from collections.abc import Iterable
from itertools import chain

from ..xml import Element, local_name

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)


class Styles:
    def __init__(self, sheets: Iterable[Element]) -> None:
        self._rules: dict[str, dict[str, str]] = {}
        for sheet in sheets:
            for rule in _COMMENT.sub("", "".join(sheet.itertext())).split("}"):
                selectors, _, body = rule.rpartition("{")
                for selector in selectors.rpartition(";")[2].split(","):
                    self._rules.setdefault(selector.strip(), {}).update(_declarations(body))

    def own(self, element: Element, name: str) -> str | None:
        """A property as the element itself sets it."""
        if (style := element.get("style")) and (value := _declarations(style).get(name)):
            return value
        if self._rules:
            tag, classes = local_name(element), element.get("class", "").split()
            by_class = [f"{prefix}.{each}" for prefix in (tag, "") for each in classes]
            for selector in (f"#{element.get('id')}", *by_class, tag):
                if value := self._rules.get(selector, {}).get(name):
                    return value
        return element.get(name)

    def inherited(self, element: Element, name: str) -> str:
        values = (self.own(each, name) for each in chain([element], element.iterancestors()))
        return next((value for value in values if value and value != "inherit"), "")


def _declarations(text: str) -> dict[str, str]:
    pairs = (declaration.partition(":") for declaration in text.split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs}
