"""Scores for the browser's tests, and what a test can see of a page."""

from lxml import etree

from ictus.formats.svg.writer import attach_timing, serialize
from ictus.model.score import Score
from support.scores import melody

PIXEL = "data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw=="
ODD_TITLE = "</title><script>ran=1</script> & {夜}"


def active_content(url):
    """Each way in which a drawing may run a script or fetch from `url`."""
    return f"""
    <script>window.ran = 1</script><script href="{url}/script"/>
    <style>@import url({url}/import); @import "{url}/string"; @font-face {{ font-family: F; src: url('{url}/font') }}
      text {{ font-family: F }} rect {{ cursor: u\\72l({url}/escaped), auto; mask: image-set("{url}/set" 1x) }}
      /* &lt;/style>&lt;img src="{url}/raw"> */ </style>
    <desc><image href="{url}/desc"/></desc>
    <image href="{url}/image" width="9" height="9" onerror="ran=1"/>
    <image HREF="{url}/upper" width="9" height="9" ONERROR="ran=1"/>
    <use xlink:href="{url}/use#a"/>
    <a href="javascript:ran=1"><set attributeName="href" to="{url}/set"/><rect id="link" width="30" height="30"/></a>
    <rect width="9" height="9" fill="URL( {url}/fill#a)" style="filter: url({url}/filter#a)" onclick="ran=1"/>
    <foreignObject><iframe xmlns="http://www.w3.org/1999/xhtml" src="{url}/frame"/></foreignObject>
    <svg onload="ran=1"/><text y="60">words</text>"""


def svg(body, attributes='viewBox="0 0 800 400"'):
    namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return etree.fromstring(f"<svg {namespaces} {attributes}>{body}</svg>")


def save(path, root, *layers, title="Study"):
    path.write_bytes(serialize(attach_timing(root, Score(title, "Anon", layers))))
    return path


def turned_drawing(path, *layers, extra="", title="Study"):
    """Three shapes, e1 to e3, with no systems, under transforms. Their centres are `TURNED_CENTRES`."""
    body = """<defs/><g transform="translate(100 100) scale(2)"><circle id="e1" r="10"/>
      <g transform="rotate(90)"><rect id="e2" x="40" y="-110" width="20" height="20"/></g>
      <svg x="200" width="100" height="100" viewBox="0 0 10 10"><circle id="e3" cx="5" cy="5" r="1"/></svg></g>"""
    layers = layers or (melody((69, 72, 76), note_ms=60_000),)
    return save(path, svg(body + extra, 'width="800" height="400"'), *layers, title=title)


TURNED_CENTRES = {"e1": (100, 100), "e2": (300, 200), "e3": (600, 200)}


def many_systems(path, count=40):
    """A system of 200 units for each symbol, marked as Ictus marks its own."""
    systems = (
        f'<g class="system" data-top="{n * 200}" data-bottom="{n * 200 + 200}" transform="translate(0 {n * 200})">'
        f'<circle id="e{n + 1}" cx="100" cy="100" r="8"/></g>'
        for n in range(count)
    )
    root = svg("<defs/>" + "".join(systems), f'viewBox="0 0 800 {count * 200}"')
    return save(path, root, melody([60] * count, note_ms=60_000), title="Long")


def centre_on_the_page(tab, selector, page_width=800):
    """In the drawing's own units."""
    box, page = tab.box(selector), tab.box(".ictus-sheet > svg")
    scale = page_width / page["width"]
    return tuple((box[at] + box[size] / 2 - page[at]) * scale for at, size in (("x", "width"), ("y", "height")))


def is_in_view(tab, selector):
    """A symbol far from the window is not in the page at all."""
    if not tab.value(f"document.querySelector({selector!r}) !== null"):
        return False
    box, stand = tab.box(selector), tab.box(".ictus-stand")
    return box["height"] > 0 and stand["top"] <= box["top"] and box["bottom"] <= stand["bottom"]
