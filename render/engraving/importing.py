"""Verovio's importers, which turn MusicXML and Humdrum into MEI."""

from contextlib import AbstractContextManager, ExitStack, suppress

from ...formats.musicxml.stretches import Stretch, cut, join
from ...formats.xml import Element, parse_xml
from ...model.errors import Warn
from .process import Job, verovio_job

_MOST_COMPLAINTS = 20
_FIRST_SEED = 100
_OPTIONS = {"breaks": "none", "mdivAll": True, "expandNever": True, "outputFormatRaw": True}


def to_mei(text: str, input_format: str, warn: Warn | None = None) -> Element:
    """The MEI for a document in `musicxml` or `humdrum`. The same text always gives the same ids.

    `warn` is told what the importer says that it left out.
    """
    with _import(text, input_format, _FIRST_SEED) as job:
        mei = _imported(job)
        if warn:
            for complaint in job.complaints()[:_MOST_COMPLAINTS]:
                warn(f"Verovio: {complaint}")
    return mei


def musicxml_to_mei(text: str) -> Element:
    """A long score is imported in stretches, side by side. If Verovio loses a bar at a cut, it is imported whole."""
    if len(stretches := cut(text)) > 1:
        with suppress(ValueError):
            return _stretches_to_mei(stretches)
    return to_mei(text, "musicxml")


def _stretches_to_mei(stretches: list[Stretch]) -> Element:
    with ExitStack() as stack:
        jobs = [
            stack.enter_context(_import(stretch.text, "musicxml", seed))
            for seed, stretch in enumerate(stretches, _FIRST_SEED)
        ]
        return join(stretches, [_imported(job) for job in jobs])


def _import(text: str, input_format: str, seed: int) -> AbstractContextManager[Job]:
    return verovio_job(text.encode(errors="replace"), input_format, "mei", {**_OPTIONS, "xmlIdSeed": seed})


def _imported(job: Job) -> Element:
    ((mei, _),) = job.results()
    return parse_xml(mei)
