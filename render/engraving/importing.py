"""Verovio's importers, which turn MusicXML, ABC and Humdrum into MEI."""

from ...formats.xml import Element, parse_xml
from .process import verovio_job

_OPTIONS = {"xmlIdSeed": 1, "breaks": "none", "mdivAll": True, "expandNever": True, "outputFormatRaw": True}


def to_mei(text: str, input_format: str) -> Element:
    """The MEI for a document in `musicxml`, `abc` or `humdrum`. The same text always gives the same ids."""
    with verovio_job(text.encode(errors="replace"), input_format, "mei", _OPTIONS) as job:
        ((mei, _),) = job.results()
    return parse_xml(mei)
