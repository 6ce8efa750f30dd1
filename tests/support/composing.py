"""Compositions as scores, and what a proportional page shows, measured from its outlines."""

from itertools import islice, takewhile

from ictus.formats.svg.boxes import view_box
from ictus.formats.svg.extents import Extents
from ictus.formats.svg.names import has_class
from ictus.formats.svg.styles import Styles
from ictus.model import Composition
from ictus.model.composing.composition import plan_of
from ictus.model.composing.scoring import score_of
from ictus.model.timeline import notes_of

SPACE = 180


def scored(composition):
    return score_of(plan_of(composition))


def solo(*events, voice=None, **options):
    piece = Composition(**options)
    own = piece.add_voice("Solo", **(voice or {}))
    for event in events:
        own.add(event)
    return piece


def spans(layer):
    return [(note.key, note.onset_ms, note.end_ms) for note in notes_of(layer)]


class Sheet:
    def __init__(self, root):
        self.root = root
        self.by_id = {element.get("id"): element for element in root.xpath("//*[@id]")}
        self.page = view_box(root.get("viewBox"))
        self.box = Extents(self.page, Styles([]), self.by_id.get).of

    def all(self, *classes, within=None):
        return [each for each in (self.root if within is None else within).iter("{*}*") if has_class(each, *classes)]

    def words(self, within=None):
        return [text.text for text in (self.root if within is None else within).iter("{*}text")]

    def head(self, event_id):
        return self.box(self.all("notehead", within=self.by_id[event_id])[0])

    def collisions(self):
        """Signs and words that overlap, or leave their system's strip. Heads in unison are one sign."""
        found = []
        for system in self.all("system"):
            boxes = sorted({box.grown(-4) for box in map(self.box, system.iter("{*}use")) if box})
            top, bottom = int(system.get("data-top")), int(system.get("data-bottom"))
            found += [b for b in boxes if b.top < top or b.bottom > bottom or b.left < 0 or b.right > self.page.right]
            for index, box in enumerate(boxes, 1):
                near = takewhile(lambda other, box=box: other.left < box.right, islice(boxes, index, None))
                found += [(box, other) for other in near if box.overlaps(other)]
        return found
