"""Keeping a voice that crosses between staves in one piece."""

from collections import Counter

from .. import hints
from ..mei.tree import MEI
from ..xml import Element


def mark_home_staves(body: Element) -> None:
    """Verovio files a voice under the staff on which it begins each bar, which may give it to the other hand."""
    layers = {
        (measure, staff.get("n"), layer.get("n")): layer
        for measure in body.iter(f"{MEI}measure")
        for staff in measure.iterchildren(f"{MEI}staff")
        for layer in staff.iterchildren(f"{MEI}layer")
    }
    bars = Counter((staff, voice) for _, staff, voice in layers)
    for (measure, staff, voice), layer in layers.items():
        if (crossing := layer.find(".//*[@staff]")) is not None:
            other = crossing.get("staff", "")
            if (measure, other, voice) not in layers and bars[other, voice] > bars[staff, voice]:
                layer.set(hints.HOME_STAFF, other)
