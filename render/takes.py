"""Rendering again must not lose the performances that were recorded into the score before."""

import re
from itertools import count
from pathlib import Path
from xml.sax.saxutils import unescape

from ..formats.files import read_bytes
from ..formats.svg.output import write_score
from ..model.errors import IctusError, Warn
from ..model.limits import MAX_SCORE_BYTES
from ..model.score import Score

_LAYER_NAME = re.compile(rb"""<(?:\w+:)?performance\s[^>]*?\bname=(?:"([^"]*)"|'([^']*)')""")


def keep_other_layers(output: Path, score: Score, warn: Warn) -> None:
    """If the file that is about to be replaced has layers that `score` has not, copy it aside."""
    try:
        old = read_bytes(output, MAX_SCORE_BYTES) if output.is_file() else b""
    except IctusError:
        return
    names = [unescape(b"".join(found).decode(errors="replace"), {"&quot;": '"'}) for found in _LAYER_NAME.findall(old)]
    if lost := [name for name in names if all(name != layer.name for layer in score.layers)]:
        copies = (output.with_name(f"{output.stem}.old-{number}{output.suffix}") for number in count(1))
        copy = next(path for path in copies if not path.exists())
        write_score(copy, old)
        warn(f"{output.name} had layers that this render does not make ({', '.join(lost)}); it is kept as {copy.name}")
