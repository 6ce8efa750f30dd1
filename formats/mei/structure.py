"""Any arrangement of corpus, group, movements and parts, laid out as one row of movements that each hold a score."""

from ...model.errors import IctusError, Warn
from ..xml import XML_ID, Element, local_name, text_of
from .header import Credits, credits_of, new_header, title_of
from .parts import score_from_parts
from .tree import MEI, NAMESPACE, SYMBOLS, add, children, enclosing, find_all, new

_HOLDERS = ("mdiv", "music", "mei")


def flatten(root: Element, warn: Warn) -> Element:
    """Rebuild a document as mei > music > body > mdiv > score. In place: lxml is slow to move much to another tree."""
    root = _fit_root(root)
    scores = _scores(root)
    played = [score for score in scores if _has_music(score)]
    if not played:
        raise IctusError("holds no music: there are no notes or rests", "Choose a file with a score in it.")
    chosen = [score for score in played if enclosing(score, "incip") is None]
    if not chosen:
        warn("there is no music but the header's incipit, so that is used")
        chosen = played[:1]
    elif empty := sum(enclosing(score, "incip") is None for score in scores) - len(chosen):
        warn(f"{empty} of the movements hold no music and are left out")
    first = enclosing(chosen[0], "mei")
    described = [root] if first is None else [root, first]
    credits = Credits(*(next(filter(None, found), "") for found in zip(*map(credits_of, described), strict=True)))
    credits = credits._replace(title=credits.title or text_of(chosen[0].find(f".//{MEI}pgHead//{MEI}title")))
    labels = [_label(score, root) for score in chosen]
    old_count = len(root)
    root.append(new_header(credits))
    body = add(add(root, "music"), "body")
    for number, (score, label) in enumerate(zip(chosen, labels, strict=True), 1):
        holder = score.getparent()
        kept = {} if holder is None else {key: value for key, value in holder.items() if key in (XML_ID, "attacca")}
        movement = add(body, "mdiv", {**kept, "n": str(number), **({"label": label} if label else {})})
        movement.append(score_from_parts(score, warn) if local_name(score) == "parts" else score)
    del root[:old_count]
    root.tag = MEI + "mei"
    return root


def _fit_root(root: Element) -> Element:
    """A root that is not part of the music, and under which MEI has no prefix, since Verovio knows none."""
    prefixes = [prefix for prefix, namespace in root.nsmap.items() if namespace == NAMESPACE]
    fragment = local_name(root) in ("score", "parts", "mdiv")
    if prefixes == [None] and not fragment:
        return root
    fit = new("mei", {"meiversion": root.get("meiversion", "")})
    fit.extend([root] if fragment or local_name(root) == "meiHead" else root)
    return fit


def _scores(root: Element) -> list[Element]:
    """Each score, and each set of parts that has no score beside it."""
    return [
        found
        for found in find_all(root, "score", "parts")
        if enclosing(found, "front", "back", "score", "parts") is None
        and (found.tag == MEI + "score" or not _beside_a_score(found))
    ]


def _beside_a_score(parts: Element) -> bool:
    holder = parts.getparent()
    return holder is not None and any(map(_has_music, children(holder, "score")))


def _has_music(score: Element) -> bool:
    return next(score.iter(*[MEI + name for name in SYMBOLS]), None) is not None


def _label(score: Element, root: Element) -> str:
    """The names of all that holds a score, outermost first, such as `Act 1: Scene 2`."""
    names = []
    for holder in score.iterancestors(*[MEI + name for name in _HOLDERS]):
        if holder is not root:
            heading = text_of(next(iter(children(holder, "head", "label")), None))
            names.append(holder.get("label") or heading or title_of(holder))
    return ": ".join(dict.fromkeys(filter(None, reversed(names))))
