"""Small scores for tests, as models and as files."""

from lxml import etree

from ictus.formats.svg.names import SCORE, SVG
from ictus.formats.svg.writer import attach_timing, serialize
from ictus.model.score import Layer, Track
from ictus.model.track_builder import TrackBuilder


def melody(keys, *, name="metronomic", note_ms=500, ids=None):
    """A layer of one track that plays these keys legato, as the symbols e1, e2, ..."""
    builder = TrackBuilder()
    for index, key in enumerate(keys):
        builder.symbol(ids[index] if ids else f"e{index + 1}", index * note_ms, (index + 1) * note_ms)
        builder.note(index * note_ms, (index + 1) * note_ms, 0, key, 80)
    return Layer(name, (Track("Flute", builder.entries()),))


def write_score(path, score):
    """Saves a score with an empty group for each symbol."""
    entries = (entry for layer in score.layers for track in layer.tracks for entry in track.entries)
    root = etree.Element(f"{{{SVG}}}svg", nsmap={None: SVG})
    etree.SubElement(root, f"{{{SVG}}}defs")
    for event_id in dict.fromkeys([*(entry.event_id for entry in entries), *score.symbols]):
        if event_id:
            etree.SubElement(root, f"{{{SVG}}}g", id=event_id).tail = "\n"
    path.write_bytes(serialize(attach_timing(root, score)))
    return path


def write_svg(path, body, namespace=SCORE):
    """Saves hand-written markup, whose first line is line 2 of the file."""
    path.write_text(f'<svg xmlns="{SVG}" xmlns:score="{namespace}">\n{body}\n</svg>', encoding="utf-8")
    return path


def inline(*moments, envs=""):
    return f"<score:midi><moments>{''.join(moments)}</moments>{envs and f'<envs>{envs}</envs>'}</score:midi>"


def moment(duration_ms, *, off=(), switch=(), on=(), channel=0):
    groups = {
        "noteOffs": [f"0x8{channel} {key} 64" for key in off],
        "switches": switch,
        "noteOns": [f"0x9{channel} {key} 80" for key in on],
    }
    content = "".join(
        f"<{name}>" + "".join(f'<msg m="{text}"/>' for text in texts) + f"</{name}>"
        for name, texts in groups.items()
        if texts
    )
    return f'<moment msDuration="{duration_ms}">{content}</moment>'
