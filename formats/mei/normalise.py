"""The one form of MEI that Verovio and the interpreter are both given."""

from ...model.errors import Warn
from ..xml import Element
from .copies import expand_copies
from .editorial import choose_readings
from .identifiers import identify
from .structure import flatten
from .upgrade import upgrade


def normalise(root: Element, warn: Warn) -> Element:
    """MEI 5 as mei > music > body > mdiv > score, with readings chosen, copies written out and an id on everything.

    The header holds only the credits. `root` is taken apart in the process.
    """
    upgrade(root)
    expand_copies(root, warn)
    choose_readings(root)
    document = flatten(root, warn)
    identify(document, warn)
    return document
