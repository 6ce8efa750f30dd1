"""Small MEI documents, and ways to look at what is made of them."""

import io

import resvg_py
from PIL import Image

from ictus.formats.mei.normalise import normalise
from ictus.formats.mei.reading import parse_mei
from ictus.formats.mei.tree import NAMESPACE
from ictus.formats.svg.names import SVG
from ictus.formats.svg.reader import open_score_file
from ictus.model.timeline import notes_of
from ictus.render.options import RenderOptions
from ictus.render.pipeline import render_file

PREFIXES = {"m": NAMESPACE, "s": SVG}
STAFF = '<staffDef n="1" lines="5" clef.shape="G" clef.line="2"/>'


def notes(names, dur=4, octave=4):
    return "".join(f'<note pname="{name}" oct="{octave}" dur="{dur}"/>' for name in names)


def bar(*layers, marks="", attributes=""):
    staves = "".join(f'<staff n="{n}"><layer n="1">{events}</layer></staff>' for n, events in enumerate(layers, 1))
    return f"<measure {attributes}>{staves}{marks}</measure>"


def score(bars, staves=STAFF, tag="score"):
    definition = f'<scoreDef meter.count="4" meter.unit="4"><staffGrp>{staves}</staffGrp></scoreDef>'
    return f"<{tag}>{definition}<section>{bars}</section></{tag}>"


def document(music, version="5.1", head="<title>Air</title><composer>Anon.</composer>"):
    header = f"<meiHead><fileDesc><titleStmt>{head}</titleStmt></fileDesc></meiHead>"
    return f'<mei xmlns="{NAMESPACE}" meiversion="{version}">{header}<music>{music}</music></mei>'


def piece(bars, staves=STAFF, **more):
    return document(f"<body><mdiv>{score(bars, staves)}</mdiv></body>", **more)


def normalised(text, warnings=None, reading=None):
    warn = [].append if warnings is None else warnings.append
    return normalise(parse_mei(text.encode(), warn), warn, reading)


def query(root, path):
    return root.xpath(path, namespaces=PREFIXES)


def pitches(root):
    return "".join(query(root, "//m:note/@pname"))


def rendered(folder, text, name="source", warnings=None, **options):
    source = folder / name
    source.write_bytes(text if isinstance(text, bytes) else text.encode())
    render_file(
        source, folder / "score.svg", RenderOptions(**options), [].append if warnings is None else warnings.append
    )
    return open_score_file(folder / "score.svg")


def played(file):
    """The first layer's notes as onset and key."""
    return sorted((note.onset_ms, note.key) for note in notes_of(file.layer()))


def keys(file):
    return [key for _, key in played(file)]


def ink(path):
    """The score as resvg draws it with no font at all, in shades of grey."""
    picture = resvg_py.svg_to_bytes(svg_string=path.read_text("utf-8"), skip_system_fonts=True)
    return Image.open(io.BytesIO(picture)).convert("L")
