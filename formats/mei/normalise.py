"""The one form of MEI that Verovio and the interpreter are both given."""

from ...model.errors import Warn
from ...model.limits import MAX_BARS, MAX_EVENTS, require_at_most
from ..xml import Element
from .copies import expand_copies
from .early import is_early, modernise_early
from .editorial import choose_readings
from .identifiers import identify
from .omissions import fill_omissions
from .repair import number_streams, repair
from .shorthand import write_out_shorthand
from .structure import flatten
from .tree import MEI, find_all
from .upgrade import upgrade


def normalise(root: Element, warn: Warn, reading: str | None = None) -> Element:
    """MEI 5 as mei > music > body > mdiv > score, with readings chosen, copies written out and an id on everything.

    The header holds only the credits. `root` is rebuilt in the process.
    """
    _require_within_limits(root)
    early = is_early(root)
    if early:
        modernise_early(root, warn)
    elif MEI not in str(root.tag):
        for element in root.iter("{}*"):
            element.tag = f"{MEI}{element.tag!s}"
    upgrade(root)
    expand_copies(root, warn)
    choose_readings(root, reading)
    number_streams(root)
    document = flatten(root, warn)
    scores = find_all(document, "score")
    for score in scores:
        repair(score, warn)
        fill_omissions(score, early)
    identify(document, warn)
    # Shorthand refers to notes by their ids, and writing it out makes elements that need ids in turn.
    for score in scores:
        write_out_shorthand(score)
    identify(document, warn)
    return document


def _require_within_limits(root: Element) -> None:
    """As written, in MEI of any age. Repeats are counted when they are unfolded."""
    require_at_most(sum(1 for _ in root.iter("{*}note", "{*}rest")), MAX_EVENTS, "notes and rests")
    for holder in root.iter("{*}score", "{*}part"):
        require_at_most(sum(1 for _ in holder.iter("{*}measure", "{*}bar")), MAX_BARS, "bars")
