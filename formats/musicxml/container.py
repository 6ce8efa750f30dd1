"""From the bytes of a .musicxml or .mxl file to one `score-partwise` tree without namespaces."""

import io
import zipfile
import zlib
from pathlib import Path

from lxml import etree

from ...model.errors import IctusError
from ...model.limits import MAX_SOURCE_BYTES, MEGABYTE
from ..files import read_packed
from ..xml import Element, local_name, parse_xml

_MANIFEST = "META-INF/container.xml"
_UNKNOWN_PACKING = "the archive is encrypted, or packed by another method than deflate"
_EXPORT_AGAIN = "Export the score as MusicXML again."


def partwise_score(data: bytes, path: Path) -> Element:
    root = parse_xml(_unpacked(data, path) if data.startswith(b"PK") else data)
    if root.tag != local_name(root):
        for element in root.iter(etree.Element):
            element.tag = local_name(element)
        etree.cleanup_namespaces(root)
    if root.tag == "score-timewise":
        _turn_partwise(root)
    if root.tag == "opus":
        raise IctusError("this is a MusicXML opus, which only lists other files", "Render the scores that it lists.")
    if root.tag != "score-partwise":
        raise IctusError(f"this is not a MusicXML score: it begins with <{local_name(root)}>", _EXPORT_AGAIN)
    if root.find("part/measure") is None:
        raise IctusError("the score holds no music: it has no bars", _EXPORT_AGAIN)
    return root


def _unpacked(data: bytes, path: Path) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # MusicXML allows no other method, and zipfile unpacks the others with no bound on their size.
            if any(each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in archive.infolist()):
                raise IctusError(_UNKNOWN_PACKING, _EXPORT_AGAIN)
            with archive.open(_score_name(archive, path)) as member:
                return read_packed(member, len(data), MAX_SOURCE_BYTES, path)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError):
        raise IctusError("the compressed file is cut off or damaged", _EXPORT_AGAIN) from None
    except RuntimeError:
        raise IctusError(_UNKNOWN_PACKING, _EXPORT_AGAIN) from None


def _score_name(archive: zipfile.ZipFile, path: Path) -> str:
    """The member that the manifest names, or else the first that looks like a score."""
    names = archive.namelist()
    if _MANIFEST in names:
        with archive.open(_MANIFEST) as manifest:
            for rootfile in parse_xml(read_packed(manifest, 0, MEGABYTE, path)).iter("{*}rootfile"):
                if (name := rootfile.get("full-path", "")) in names:
                    return name
    for name in names:
        if name.lower().endswith((".xml", ".musicxml")) and not name.startswith(("META-INF/", "__MACOSX/")):
            return name
    raise IctusError("the archive holds no MusicXML score", _EXPORT_AGAIN)


def _turn_partwise(root: Element) -> None:
    root.tag = "score-partwise"
    parts: dict[str, Element] = {}
    for measure in root.findall("measure"):
        for content in measure.findall("part"):
            part_id = content.attrib.pop("id", "")
            if part_id not in parts:
                parts[part_id] = etree.SubElement(root, "part", id=part_id)
            content.tag = "measure"
            content.attrib.update(measure.attrib)
            parts[part_id].append(content)
        root.remove(measure)
