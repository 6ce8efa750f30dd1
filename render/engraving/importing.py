"""Verovio's importers, which turn MusicXML, ABC and Humdrum into MEI."""

from ...formats.xml import Element, parse_xml
from ...model.errors import Warn
from .process import verovio_job

_MOST_COMPLAINTS = 20
_OPTIONS = {"xmlIdSeed": 1, "breaks": "none", "mdivAll": True, "expandNever": True, "outputFormatRaw": True}


def to_mei(text: str, input_format: str, warn: Warn | None = None) -> Element:
    """The MEI for a document in `musicxml`, `abc` or `humdrum`. The same text always gives the same ids.

    `warn` is told what the importer says that it left out.
    """
    with verovio_job(text.encode(errors="replace"), input_format, "mei", _OPTIONS) as job:
        ((mei, _),) = job.results()
        if warn:
            for complaint in job.complaints()[:_MOST_COMPLAINTS]:
                warn(f"Verovio: {complaint}")
    return parse_xml(mei)
