"""The rasteriser's process. It answers each request on its standard input, and ends when that does."""

import os
import pickle
import sys


def rasterise(svg: bytes, width: int, height: int) -> bytes:
    # Imported here, so that a library that fails to load is named in the answer.
    import resvg_py
    from lxml import etree

    from .standalone import standalone

    root = standalone(svg)
    root.attrib.update({"width": str(width), "height": str(height)})
    for hidden in root.xpath("//*[local-name() = 'text'][@opacity = '0']"):
        hidden.clear(keep_tail=True)
    has_text = any("".join(text.itertext()).strip() for text in root.iter("{*}text"))
    markup = etree.tostring(root, encoding="unicode")
    return resvg_py.svg_to_bytes(markup, background="white", skip_system_fonts=not has_text, dpi=96)


def main() -> None:
    if sys.platform != "win32":
        os.nice(3)
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            answer: bytes | str = rasterise(*request)
        except ValueError as error:
            answer = str(error)
        except BaseException as fault:
            # A panic in resvg is no Exception.
            answer = f"{type(fault).__name__}: {fault}"
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()
